import { countUpTo } from '../../base/collections.js';
import type { Comparison } from '../../diff/compare.js';
import type { NodeChange } from '../../diff/walk.js';
import { Bytes } from '../../platform/index.js';
import { LF } from '../../xml/bytes.js';
import { isBlank } from '../../xml/characters.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import { declaredPrefix } from '../../xml/scope.js';
import { TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { splitTag } from '../../xml/tree/written.js';
import { innerLines } from '../text.js';
import { plural } from '../view.js';
import { comparedWords } from '../word-diff.js';
import { Colours, escapeHtml, revealed } from './colours.js';
import type { PageChange } from './stops.js';

/** How many unchanged lines of a long text stay visible on each side of a fold. */
const CONTEXT_LINES = 3;

/** HTML to put at an offset of the source. */
interface Boundary {
  readonly at: number;
  readonly html: string;
  /** Orders the boundaries at one offset: closing tags before opening tags; outer marks open first and close last. */
  readonly rank: number;
  readonly change: PageChange;
  /** For an opening tag: HTML to show in place of the marked source. */
  readonly instead?: string;
}

interface Look {
  readonly open?: string;
  readonly close?: string;
  readonly instead?: string;
}

/** One document's source, with its side of each change marked. */
export class MarkedSource {
  private readonly boundaries: Boundary[] = [];
  private offsets: number[] | undefined;

  constructor(
    readonly tree: Tree,
    /** The HTML element that marks what only this side has. */
    private readonly tag: 'del' | 'ins',
  ) {}

  mark(
    start: number,
    stop: number,
    change: PageChange,
    { open = `<${this.tag}>`, close = `</${this.tag}>`, instead }: Look = {},
  ): void {
    if (start === stop) return;
    const rank = 1 / (stop - start) + this.boundaries.length * Number.EPSILON;
    this.boundaries.push(
      { at: start, html: open, rank, change, instead },
      { at: stop, html: close, rank: -rank, change },
    );
  }

  /** Marks a whole node. A multi-line node gets a bar at its side rather than an underline or strike-through. */
  markNode(node: number, change: PageChange): void {
    const [start, stop] = [this.tree.sourceStarts[node], this.tree.sourceEnds[node]];
    const isText = this.tree.kinds[node] === TEXT;
    const isBlock = !isText && this.tree.bytes.subarray(start, stop).includes(LF);
    const instead = isText ? revealed('', this.text(start, stop))[1] : undefined;
    this.mark(start, stop, change, { open: isBlock ? `<${this.tag} class="block">` : undefined, instead });
  }

  changesIn(start: number, stop: number): PageChange[] {
    return this.within(start, stop).flatMap(({ change }) =>
      change.kind.endsWith('-words') ? [{ ...change, kind: 'update' }, change] : change,
    );
  }

  html(start: number, stop: number): string {
    const colours = new Colours(this.tree.bytes, start, stop);
    let [html, from, depth, shown] = ['', start, 0, undefined as string | undefined];
    for (const { at, html: boundary, rank, instead } of this.within(start, stop)) {
      html += (shown ?? (depth === 0 ? this.folded(colours, from, at) : colours.html(from, at))) + boundary;
      depth += Math.sign(rank);
      [from, shown] = [at, instead];
    }
    return html + this.folded(colours, from, stop);
  }

  private folded(colours: Colours, start: number, stop: number): string {
    const starts = Array.from(
      this.tree.bytes.toString('latin1', start, stop).matchAll(/\n/g),
      ({ index }) => start + index + 1,
    );
    const hidden = starts.length - 1 - 2 * CONTEXT_LINES;
    if (hidden < CONTEXT_LINES) return colours.html(start, stop);
    const [from, to] = [starts[CONTEXT_LINES], starts[CONTEXT_LINES + hidden]];
    const fold = foldOf(plural(hidden, 'more line'), colours.html(from, to), [this.tree.source.lineAt(from)]);
    return colours.html(start, from) + fold + colours.html(to, stop);
  }

  text(start: number, stop: number): string {
    return this.tree.bytes.toString('utf8', start, stop);
  }

  /**
   * The boundaries in a span, except marks that close at its start or open at its stop: those belong to its neighbours.
   */
  private within(start: number, stop: number): Boundary[] {
    this.offsets ??= this.boundaries.sort((a, b) => a.at - b.at || a.rank - b.rank).map(({ at }) => at);
    const touching = this.boundaries.slice(countUpTo(this.offsets, start - 1), countUpTo(this.offsets, stop));
    return touching.filter(({ at, rank }) => (rank > 0 ? at < stop : at > start));
  }
}

/**
 * A closed fold around some lines. `firsts` has the number of the first line, or its old and its new number. A style
 * counts on from there, at each `<u>`.
 */
export function foldOf(label: string, html: string, firsts: readonly number[], depth?: number): string {
  const counters = `counter-reset:old ${firsts[0] - 1} new ${firsts[firsts.length - 1] - 1}`;
  const numbered = `<u></u>${html.replace(/\n(?!$)/g, '\n<u></u>')}`;
  const [style, body] =
    depth === undefined ? [counters, numbered] : [`${counters};--depth:${depth}`, `<pre>${numbered}</pre>`];
  return `<details class="fold${firsts.length > 1 ? ' paired' : ''}" style="${style}"><summary>${label}</summary>${body}</details>`;
}

/** Both sources with every change marked, except changes of indentation and of the DOCTYPE. */
export function markSources(comparison: Comparison, idPrefix: string): [MarkedSource, MarkedSource] {
  const { assignment, changes } = comparison;
  const [old, fresh] = [new MarkedSource(assignment.before, 'del'), new MarkedSource(assignment.after, 'ins')];
  for (const [number, change] of changes.entries()) {
    const { kind, x, y } = change;
    if (change.indentation || x === 0) continue;
    const counted = { kind, number };
    const inOld = innerLines(comparison, change, { without: '+' });
    if (inOld) {
      markInner(old, x, counted, inOld);
      markInner(fresh, y, counted, innerLines(comparison, change, { without: '-' }) ?? []);
    } else if (change.prefix !== undefined) markDeclarations(change, counted, old, fresh);
    else if (kind === 'insert') fresh.markNode(y, counted);
    else if (kind === 'delete') old.markNode(x, counted);
    else if (kind === 'update') markWords(old, x, fresh, y, number);
    else if (kind === 'rename') {
      markName(old, x, counted);
      markName(fresh, y, counted);
    } else {
      markMove(
        old,
        x,
        counted,
        `${idPrefix}from-${number}`,
        `${idPrefix}to-${number}`,
        `moved to line ${fresh.tree.line(y)}`,
      );
      markMove(
        fresh,
        y,
        counted,
        `${idPrefix}to-${number}`,
        `${idPrefix}from-${number}`,
        `moved from line ${old.tree.line(x)}`,
      );
    }
  }
  return [old, fresh];
}

/** Shows the changes inside a value in place of its source, which is hard to read when it is escaped. */
function markInner(source: MarkedSource, node: number, change: PageChange, lines: readonly string[]): void {
  const look = { open: '<span class="block">', close: '</span>', instead: escapeHtml(lines.join('\n')) };
  source.mark(source.tree.valueStart(node), source.tree.valueStop(node), change, look);
}

function markMove(
  source: MarkedSource,
  node: number,
  change: PageChange,
  id: string,
  other: string,
  label: string,
): void {
  const open = `<span class="moved"><a id="${id}" href="#${other}">${label}</a>`;
  source.mark(source.tree.sourceStarts[node], source.tree.sourceEnds[node], change, { open, close: '</span>' });
}

function markName(source: MarkedSource, node: number, change: PageChange): void {
  const { tree } = source;
  const { qname } = tree.name(node);
  const start = tree.bytes.indexOf(qname, tree.sourceStarts[node]);
  source.mark(start, start + Bytes.byteLength(qname), change);
}

function markDeclarations(
  { x, y, prefix }: NodeChange,
  change: PageChange,
  old: MarkedSource,
  fresh: MarkedSource,
): void {
  for (const [source, element] of [[old, x] as const, [fresh, y] as const]) {
    const { written, offsetOf } = splitTag(source.tree, element);
    const item = written.find(({ qname }) => declaredPrefix(qname) === prefix);
    if (item)
      source.mark(offsetOf(item), offsetOf(item) + Bytes.byteLength(item.qname + item.equals + item.quoted), change);
  }
}

function markWords(old: MarkedSource, x: number, fresh: MarkedSource, y: number, number: number): void {
  let [oldAt, newAt] = [old.tree.valueStart(x), fresh.tree.valueStart(y)];
  const [before, after] = [old.text(oldAt, old.tree.valueStop(x)), fresh.text(newAt, fresh.tree.valueStop(y))];
  // The same source can mean something else, if an entity has changed.
  const pieces = before === after ? [{ same: '', old: before, new: after }] : comparedWords(before, after);
  for (const piece of pieces) {
    const [same, removed, added] = [piece.same, piece.old, piece.new].map((text) => Bytes.byteLength(text));
    if (normalizeLineEnds(piece.old) !== normalizeLineEnds(piece.new) || before === after) {
      const [olds, news] = revealed(piece.old, piece.new);
      // Words that give way to others are an update and no more.
      const isOfWords = old.tree.kinds[x] === TEXT && isBlank(piece.old) !== isBlank(piece.new);
      const kind = !isOfWords ? 'update' : isBlank(piece.new) ? 'delete-words' : 'insert-words';
      old.mark(oldAt + same, oldAt + same + removed, { kind, number }, { instead: olds });
      fresh.mark(newAt + same, newAt + same + added, { kind, number }, { instead: news });
    }
    oldAt += same + removed;
    newAt += same + added;
  }
}
