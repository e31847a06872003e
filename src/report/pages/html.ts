import { NONE } from '../../diff/assignment.js';
import { lineOf } from '../../diff/changes.js';
import type { Comparison } from '../../diff/compare.js';
import { isProse, rowsOf } from '../../diff/walk.js';
import type { Bytes } from '../../platform/index.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import { ShortPaths } from '../short-paths.js';
import { dedent, indentationAt, plural, visible } from '../view.js';
import { Colours, escapeHtml } from './colours.js';
import { foldOf, type MarkedSource, markSources } from './marks.js';
import { type PageChange, stopAttributes } from './stops.js';

/** An element with running text is shown in one row up to this many bytes, and child by child if longer. */
const LONGEST_ROW = 2_000;
/** An unchanged neighbour up to this long is shown beside a change. */
const LONGEST_CONTEXT = 240;

/**
 * The rows follow the tree and not the lines, so that the sides line up however either file is laid out. `idPrefix` keeps
 * the links of one file's moves apart from another's.
 */
export function rowsFor(comparison: Comparison, idPrefix: string): string {
  const table = new Table(comparison, idPrefix);
  table.doctype();
  table.children(0, 0, 0);
  return table.rows.join('\n');
}

/** The row for a file that only one side has. */
export function rowForFile(text: Bytes, isAdded: boolean): string {
  const tag = isAdded ? 'ins' : 'del';
  const own = cell(
    1,
    `<${tag} class="block">${new Colours(text, 0, text.length).html(0, text.length).trimEnd()}</${tag}>`,
  );
  return row(isAdded ? EMPTY_CELL + own : own + EMPTY_CELL, 0, {
    changes: [{ kind: isAdded ? 'added' : 'deleted', number: 0 }],
    place: 'the whole file',
  });
}

/** The rows for the hunks of a unified diff. */
export function rowsForLines(lines: readonly string[]): string {
  const rows: string[] = [];
  let [old, fresh] = [1, 1];
  for (let at = 0; at < lines.length; ) {
    const take = (sign: string): string[] => {
      const taken: string[] = [];
      for (; lines[at]?.[0] === sign || lines[at]?.[0] === '\\'; at++)
        taken.push(escapeHtml(lines[at][0] === sign ? visible(lines[at].slice(1)) : lines[at]));
      return taken;
    };
    const header = /^@@ -(\d+),(\d+) \+(\d+),(\d+)/.exec(lines[at]);
    if (header) {
      // A side without lines is numbered by the line before.
      const [oldStart, newStart] = [1, 3].map((side) => Number(header[side]) + Number(header[side + 1] === '0'));
      if (oldStart > old) rows.push(`<div class="gap">⋯ ${plural(oldStart - old, 'unchanged line')}</div>`);
      [old, fresh, at] = [oldStart, newStart, at + 1];
    }
    for (const line of take(' ')) rows.push(row(cell(old++, line) + cell(fresh++, line), 0));
    const [olds, news] = [take('-'), take('+')];
    if (olds.length + news.length === 0) continue;
    const side = (own: string[], line: number, tag: string): string =>
      own.length === 0 ? EMPTY_CELL : cell(line, `<${tag} class="block">${own.join('\n')}</${tag}>`);
    const place = linesIn(olds.length > 0 ? old : undefined, news.length > 0 ? fresh : undefined);
    rows.push(
      row(side(olds, old, 'del') + side(news, fresh, 'ins'), 0, { changes: [{ kind: 'lines', number: at }], place }),
    );
    [old, fresh] = [old + olds.length, fresh + news.length];
  }
  return rows.join('\n');
}

type Span = readonly [start: number, stop: number];

class Table {
  readonly rows: string[] = [];
  private readonly old: MarkedSource;
  private readonly fresh: MarkedSource;
  private readonly paths: ShortPaths[];

  constructor(
    private readonly comparison: Comparison,
    idPrefix: string,
  ) {
    [this.old, this.fresh] = markSources(comparison, idPrefix);
    this.paths = [comparison.assignment.oldKeys, comparison.assignment.newKeys].map((keys) => new ShortPaths(keys));
  }

  doctype(): void {
    const { before, after } = this.comparison.assignment;
    if (before.doctype === after.doctype) return;
    const cells = [[before, 'del'] as const, [after, 'ins'] as const].map(([tree, tag]) =>
      tree.doctype === undefined ? EMPTY_CELL : cell(lineOf(tree, 0), `<${tag}>${escapeHtml(tree.doctype)}</${tag}>`),
    );
    this.rows.push(
      row(cells.join(''), 0, { changes: [{ kind: this.comparison.changes[0].kind, number: 0 }], place: 'DOCTYPE' }),
    );
  }

  children(x: number, y: number, depth: number): void {
    const { old, fresh } = this;
    let unchanged: (readonly [number, number])[] = [];
    for (const pair of rowsOf(this.comparison.assignment, x, y)) {
      const [left, right] = [spanOf(old, pair[0]), spanOf(fresh, pair[1])];
      if (this.changesIn(left, right).length > 0) {
        this.context(unchanged, depth);
        unchanged = [];
        this.changed(pair[0], pair[1], depth);
      } else if (left && right && !old.tree.isBlank(pair[0])) unchanged.push(pair);
    }
    this.context(unchanged, depth);
  }

  private changed(x: number, y: number, depth: number): void {
    const [before, after] = [this.old.tree, this.fresh.tree];
    const hasChildren =
      x !== NONE && y !== NONE && before.kinds[x] === ELEMENT && before.firstChild(x) < before.subtreeEnds[x];
    const isShort = hasChildren && Math.max(before.length(x), after.length(y)) <= LONGEST_ROW;
    if (
      !hasChildren ||
      (isShort && (isProse(before, x) || isProse(after, y) || after.firstChild(y) === after.subtreeEnds[y]))
    ) {
      this.add(spanOf(this.old, x), spanOf(this.fresh, y), depth, x, y);
      return;
    }
    this.add(
      [before.sourceStarts[x], before.contentStart(x)],
      [after.sourceStarts[y], after.contentStart(y)],
      depth,
      x,
      y,
    );
    this.children(x, y, depth + 1);
    this.add([before.contentStop(x), before.sourceEnds[x]], [after.contentStop(y), after.sourceEnds[y]], depth, x, y);
  }

  /**
   * Adds unchanged siblings: the first and last if short, and the rest in a closed fold, which the browser need not lay
   * out.
   */
  private context(pairs: (readonly [number, number])[], depth: number): void {
    const { old, fresh } = this;
    const isShort = (at: number): boolean =>
      at >= 0 && at < pairs.length && fresh.tree.length(pairs[at][1]) <= LONGEST_CONTEXT;
    const show = ([x, y]: readonly [number, number]): void => this.add(spanOf(old, x), spanOf(fresh, y), depth, x, y);
    const start = isShort(0) ? 1 : 0;
    const end = pairs.length > start && isShort(pairs.length - 1) ? pairs.length - 1 : pairs.length;
    pairs.slice(0, start).forEach(show);
    if (end - start === 1 && isShort(start)) show(pairs[start]);
    else if (end > start) this.fold(pairs.slice(start, end), depth);
    pairs.slice(end).forEach(show);
  }

  /** A fold shows the new source. It has the old numbers too if the old source has as many lines. */
  private fold(pairs: readonly (readonly [number, number])[], depth: number): void {
    const [old, fresh] = [this.old, this.fresh].map(({ tree }, side) => {
      const [start, stop] = [tree.sourceStarts[pairs[0][side]], tree.sourceEnds[pairs[pairs.length - 1][side]]];
      const line = tree.source.lineAt(start);
      return { start, stop, line, more: tree.source.lineAt(stop) - line };
    });
    const html = dedent(
      escapeHtml(this.fresh.text(fresh.start, fresh.stop)),
      indentationAt(this.fresh.tree, fresh.start),
    );
    this.rows.push(
      foldOf(this.foldLabel(pairs), html, old.more === fresh.more ? [old.line, fresh.line] : [fresh.line], depth),
    );
  }

  /** Counts lines if the folded nodes have lines of their own, and says so if their source is not quite the same. */
  private foldLabel(pairs: readonly (readonly [number, number])[]): string {
    const sourceOf = ({ tree }: MarkedSource, node: number): string =>
      normalizeLineEnds(
        tree.bytes.toString(
          'utf8',
          tree.sourceStarts[node] - (indentationAt(tree, tree.sourceStarts[node]) ?? 0),
          tree.sourceEnds[node],
        ),
      );
    const differing = pairs
      .map(([x, y]) => [sourceOf(this.old, x), sourceOf(this.fresh, y)])
      .filter(([old, fresh]) => old !== fresh);
    const { tree } = this.fresh;
    const [first, last] = [pairs[0][1], pairs[pairs.length - 1][1]];
    const hasLines = pairs.every(([, y]) => indentationAt(tree, tree.sourceStarts[y]) !== undefined);
    const noun = pairs.every(([, y]) => tree.kinds[y] === ELEMENT) ? 'element' : 'node';
    const count = hasLines ? tree.source.lineAt(tree.sourceEnds[last]) - tree.line(first) + 1 : pairs.length;
    if (differing.length === 0) return plural(count, `unchanged ${hasLines ? 'line' : noun}`);
    const bare = (source: string): string => source.replace(/\s+/g, '');
    const why = differing.every(([old, fresh]) => bare(old) === bare(fresh))
      ? 'only indentation changed'
      : 'no change that counts';
    return `${plural(count, hasLines ? 'line' : noun)}: ${why}`;
  }

  private add(left: Span | undefined, right: Span | undefined, depth: number, x: number, y: number): void {
    const lineOfSpan = ({ tree }: MarkedSource, span: Span | undefined): number | undefined =>
      span && tree.source.lineAt(span[0]);
    const lines = [lineOfSpan(this.old, left), lineOfSpan(this.fresh, right)];
    const side = (source: MarkedSource, span: Span | undefined, line = 0): string =>
      span ? cell(line, dedent(source.html(...span), indentationAt(source.tree, span[0]))) : EMPTY_CELL;
    const changes = this.changesIn(left, right);
    const path = (): string => (y === NONE ? this.paths[0].path(x) : this.paths[1].path(y));
    const change = changes.length === 0 ? undefined : { changes, place: `${path()}, ${linesIn(lines[0], lines[1])}` };
    this.rows.push(row(side(this.old, left, lines[0]) + side(this.fresh, right, lines[1]), depth, change));
  }

  private changesIn(left: Span | undefined, right: Span | undefined): PageChange[] {
    return [...(left ? this.old.changesIn(...left) : []), ...(right ? this.fresh.changesIn(...right) : [])];
  }
}

function linesIn(old: number | undefined, fresh: number | undefined): string {
  if (old === undefined || fresh === undefined) return old === undefined ? `new line ${fresh}` : `old line ${old}`;
  return old === fresh ? `line ${old}` : `line ${old} → ${fresh}`;
}

const EMPTY_CELL = '<i></i><pre class="none"></pre>';

function cell(line: number, html: string): string {
  // An HTML parser drops a line break at the start of a `<pre>`.
  return `<i>${line}</i><pre>${html.startsWith('\n') ? '\n' : ''}${html}</pre>`;
}

/** A row with changes is headed by their kinds and their place. */
function row(cells: string, depth: number, stop?: { changes: readonly PageChange[]; place: string }): string {
  const { changes = [], place = '' } = stop ?? {};
  const kinds = [...new Set(changes.map(({ kind }) => kind))].filter((kind) => !/-words$|^lines$/.test(kind));
  const where = stop
    ? `<p class="where">${kinds.length > 0 ? `${kinds.join(', ')}: ` : ''}${escapeHtml(place)}</p>`
    : '';
  return `<div${stopAttributes(['row'], changes)} style="--depth:${depth}">${where}${cells}</div>`;
}

function spanOf({ tree }: MarkedSource, node: number): Span | undefined {
  return node === NONE ? undefined : [tree.sourceStarts[node], tree.sourceEnds[node]];
}
