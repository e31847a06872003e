import { entryOf } from '../base/collections.js';
import { NONE } from '../diff/assignment.js';
import { lineOf, valueAt } from '../diff/changes.js';
import type { Comparison } from '../diff/compare.js';
import { piecesOf } from '../diff/rules/split.js';
import { hunksOf } from '../diff/sequence/hunks.js';
import type { NodeChange } from '../diff/walk.js';
import type { ViewOptions } from '../types/options.js';
import { isSpace } from '../xml/bytes.js';
import { isBlank } from '../xml/characters.js';
import { normalizeLineEnds } from '../xml/encoding/lines.js';
import { declarationName } from '../xml/scope.js';
import { ATTRIBUTE, COMMENT, ELEMENT, INSTRUCTION, TEXT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import { entriesOf, type TextEntry } from './entries.js';
import { excerptsOf } from './excerpts.js';
import { innerChanges } from './inner.js';
import { withDifferenceShown } from './invisible.js';
import { ShortPaths } from './short-paths.js';
import { digestOf, neighboursOf, wordsAround } from './surroundings.js';
import {
  type Colour,
  changesOfFormIn,
  dedent,
  indentationAt,
  noteLine,
  onOneLine,
  painted,
  plural,
  shuffleRemark,
  visible,
} from './view.js';
import { comparedWords, type WordChange } from './word-diff.js';

const HEADINGS = { insert: 'green', delete: 'red', update: 'yellow', rename: 'yellow', move: 'cyan' } as const;

/** Values up to this long can be shown whole, one above the other. */
const SHORT_VALUE = 70;
/** Text or markup up to this long is shown within its sentence when it comes or goes. */
const LONGEST_INLINE = 300;
/** How many places of changed indentation are named. */
const MOST_PLACES = 5;

export function renderText(comparison: Comparison, options: ViewOptions): string {
  const { oldName, newName, color } = options;
  const lines =
    comparison.changes.length === 0 ? [] : [...headerLines(oldName, newName, color), ...textLines(comparison, options)];
  return lines.map((line) => `${line}\n`).join('') + noteLine(options);
}

export function headerLines(oldName = 'old', newName = 'new', color = false): string[] {
  return [`--- ${oldName}`, `+++ ${newName}`].map((line) => painted(onOneLine(line), color && 'bold'));
}

export interface TextOptions extends ViewOptions {
  /** The sign of the lines to leave out, for a view that shows each version on its own side. */
  readonly without?: '+' | '-';
}

/** The text view without its header. */
export function textLines(comparison: Comparison, options: TextOptions): string[] {
  return new TextView(comparison, options).render();
}

/** The lines for the changes inside a value, if it holds XML or JSON. */
export function innerLines(comparison: Comparison, change: NodeChange, options: TextOptions): string[] | undefined {
  const inner = innerChanges(comparison, change);
  if (!Array.isArray(inner))
    return (
      inner &&
      textLines(inner, options)
        .flatMap((each) => each.split('\n'))
        .map((line) => `  ${line}`)
    );
  return inner.flatMap(({ path, old, fresh }) => [
    ...(old === undefined || options.without === '-' ? [] : [painted(`- ${path}: ${old}`, options.color && 'red')]),
    ...(fresh === undefined || options.without === '+'
      ? []
      : [painted(`+ ${path}: ${fresh}`, options.color && 'green')]),
  ]);
}

class TextView {
  private readonly lines: string[] = [];
  /** The answers of `respacesCode`, which both the heading and the body of a change need. */
  private readonly respaced = new Map<NodeChange, boolean>();
  private readonly before: Tree;
  private readonly after: Tree;
  private readonly oldPaths: ShortPaths;
  private readonly newPaths: ShortPaths;

  constructor(
    private readonly comparison: Comparison,
    private readonly options: TextOptions,
  ) {
    ({ before: this.before, after: this.after } = comparison.assignment);
    this.oldPaths = new ShortPaths(comparison.assignment.oldKeys);
    this.newPaths = new ShortPaths(comparison.assignment.newKeys);
  }

  render(): string[] {
    const { assignment, changes } = this.comparison;
    for (const entry of entriesOf(assignment, changes)) this.entry(entry);
    this.indentation(changes.filter((change) => change.indentation && !change.isIncidental));
    for (const line of [...changesOfFormIn(this.comparison), ...shuffleRemark(this.comparison)])
      this.lines.push(this.paint('faint', line));
    return this.lines;
  }

  private indentation(changes: NodeChange[]): void {
    if (changes.length === 0) return;
    const lines = changes
      .slice(0, MOST_PLACES)
      .map(({ x, y }) => (y === NONE ? `-${this.before.line(x)}` : `+${this.after.line(y)}`));
    const places = `${lines.join(' ')}${changes.length > MOST_PLACES ? ' …' : ''}`;
    this.lines.push(this.paint('faint', `indentation changed in ${plural(changes.length, 'place')} @@ ${places}`));
  }

  private entry(entry: TextEntry): void {
    const { change } = entry;
    const more = entry.kind === 'siblings' ? ` and ${entry.changes.length - 1} more` : '';
    this.heading(change, more, entry.kind !== 'element' && change.kind === 'update');
    const [above, below] = this.neighbours(entry);
    for (const line of above) this.block(' ', line);
    if (entry.kind === 'element') for (const each of entry.changes) this.body(each, this.labelOf(each));
    else if (entry.kind === 'siblings') for (const each of entry.changes) this.body(each);
    else if (change.kind !== 'move') this.single(change);
    else {
      // A path that ends in a key says what moved.
      const isNamed = this.newPaths.addresses.isKeyed(change.y) || this.oldPaths.addresses.isKeyed(change.x);
      if (this.options.context || !isNamed) this.block(' ', digestOf(this.after, change.y));
      if (entry.kind === 'run') this.block(' ', `with the ${entry.more} siblings after it`);
    }
    for (const line of below) this.block(' ', line);
  }

  /** The lines of context above and below an entry. If an element's own attribute or value changes, it is among them. */
  private neighbours(entry: TextEntry): string[][] {
    const { context = 0 } = this.options;
    const { kind, x, prefix } = entry.change;
    if (context === 0 || (x === 0 && prefix === undefined)) return [[], []];
    const tree = kind === 'delete' ? this.before : this.after;
    const nodes = (entry.kind === 'siblings' ? entry.changes : [entry.change]).map((each) =>
      kind === 'delete' ? each.x : each.y,
    );
    const isPart = tree.kinds[nodes[0]] === ATTRIBUTE || (tree.kinds[nodes[0]] === TEXT && tree.isOnlyChild(nodes[0]));
    const span = isPart ? [tree.parents[nodes[0]], tree.parents[nodes[0]]] : [nodes[0], nodes[nodes.length - 1]];
    const [above, below] = neighboursOf(tree, span, context);
    const own = tree.kinds[nodes[0]] === ATTRIBUTE || entry.kind === 'element' ? [span[0]] : [];
    return [[...above, ...own], below].map((each) => each.map((node) => digestOf(tree, node)));
  }

  /** A change under a heading of its own. In running text, words that come or go are shown in their sentence. */
  private single(change: NodeChange): void {
    const { kind, x, y } = change;
    const [tree, node] = kind === 'delete' ? [this.before, x] : [this.after, y];
    const [preceding, following] =
      kind === 'insert' || kind === 'delete' ? this.wordsAround(change, tree, node) : ['', ''];
    const own = isBlank(preceding + following)
      ? ''
      : tree.kinds[node] === TEXT
        ? valueAt(change, tree, node)
        : this.shown(change, tree, node);
    if (isBlank(own) || own.length > LONGEST_INLINE || (tree.kinds[node] !== TEXT && own.includes('\n')))
      this.body(change);
    else {
      const [old, fresh] = withDifferenceShown(kind === 'delete' ? own : '', kind === 'delete' ? '' : own);
      this.words(
        [
          { same: preceding, old, new: fresh },
          { same: following, old: '', new: '' },
        ],
        '',
        true,
      );
    }
  }

  private wordsAround({ prefix }: NodeChange, tree: Tree, node: number): [string, string] {
    if (node === 0 || prefix !== undefined || tree.kinds[node] === ATTRIBUTE) return ['', ''];
    const keys = tree === this.before ? this.comparison.assignment.oldKeys : this.comparison.assignment.newKeys;
    return wordsAround(tree, node, (element) => keys.isInText(tree.firstChild(element)));
  }

  private body(change: NodeChange, label = ''): void {
    const { kind, x, y } = change;
    const inner = innerLines(this.comparison, change, this.options);
    if (inner) for (const line of label ? [label.trimEnd(), ...inner] : inner) this.lines.push(line);
    else if (kind === 'insert') this.block('+', label + this.shown(change, this.after, y));
    else if (kind === 'delete') this.block('-', label + this.shown(change, this.before, x));
    else if (kind === 'rename') this.values(...withDifferenceShown(...this.names(change)), label);
    else if (this.respacesCode(change)) this.changedLines(...this.updated(change), label);
    else {
      const around = this.after.kinds[y] === TEXT ? this.wordsAround(change, this.after, y) : undefined;
      this.values(...withDifferenceShown(...this.updated(change)), label, around);
    }
  }

  /** Whether a text of several lines, in CDATA or under `xml:space="preserve"`, changes in its spacing. */
  private respacesCode(change: NodeChange): boolean {
    const { before } = this;
    const [tree, node] = [before.original, before.origin(change.x)];
    const isText = change.kind === 'update' && change.prefix === undefined && tree.kinds[node] === TEXT;
    if (!isText || !(tree.preservesSpace(node) || tree.hasCdata(node))) return false;
    const [old, fresh] = this.updated(change);
    const indentationIn = (text: string): string => text.match(/\n[ \t]*/g)?.at(-1) ?? '';
    const reindents = (piece: WordChange): boolean =>
      [piece.old, piece.new].every((text) => text.includes('\n')) &&
      indentationIn(piece.old) !== indentationIn(piece.new);
    return entryOf(this.respaced, change, () => !isBlank(old + fresh) && comparedWords(old, fresh).some(reindents));
  }

  private changedLines(old: string, fresh: string, label: string): void {
    const [olds, news] = withDifferenceShown(old, fresh).map((text) => text.split('\n'));
    for (const { oldStart, oldEnd, newStart, newEnd } of hunksOf(olds, news)) {
      for (const line of olds.slice(oldStart, oldEnd)) this.block('-', label + line);
      for (const line of news.slice(newStart, newEnd)) this.block('+', label + line);
    }
  }

  /** The label of a change, such as `@id: `, for use under a heading that names only the element. */
  private labelOf({ kind, x, y, prefix }: NodeChange): string {
    const [tree, node] = x === NONE ? [this.after, y] : [this.before, x];
    if (prefix !== undefined) return `@${declarationName(prefix)}: `;
    if (tree.kinds[node] === ATTRIBUTE) return kind === 'rename' ? '@' : `@${tree.name(node).qname}: `;
    return kind === 'rename' ? 'name(): ' : '';
  }

  private heading(change: NodeChange, more: string, isOfText: boolean): void {
    const { before, after } = this;
    const { kind, x, y } = change;
    // A node that moves out of a deleted element is shown as `…` in that element's source, so `…` is its old path.
    const isMarked = kind === 'move' && this.comparison.assignment.newOf(before.parents[x]) === NONE;
    const from = kind === 'insert' ? [] : [isMarked ? '…' : this.pathOf(change, before, x, this.oldPaths)];
    const to = kind === 'insert' || kind === 'move' ? [this.pathOf(change, after, y, this.newPaths)] : [];
    // Two short paths may be the same although the parents differ.
    const hidesMove = kind === 'move' && from[0] === to[0] && !this.comparison.assignment.keepsParent(x);
    const ends = hidesMove ? [this.oldPaths.addresses.of(x), this.newPaths.addresses.of(y)] : [...from, ...to];
    const paths = [...new Set(ends)].join(' -> ');
    const exact = isOfText && x !== 0 && change.prefix === undefined ? this.linesOfDifference(change) : undefined;
    const lines = `@@${kind === 'insert' ? '' : ` -${exact?.[0] ?? lineOf(before, x)}`}${kind === 'delete' ? '' : ` +${exact?.[1] ?? lineOf(after, y)}`}`;
    this.lines.push(
      `${this.paint(HEADINGS[kind], kind)} ${this.paint('bold', paths)}${more} ${this.paint('faint', lines)}`,
    );
  }

  /** Where the sources of two nodes first differ, if they do. Whitespace counts only in code. */
  private linesOfDifference(change: NodeChange): [number, number] | undefined {
    const { before, after } = this;
    const { x, y } = change;
    const isSkipped = this.respacesCode(change) ? (): boolean => false : isSpace;
    const [oldStop, newStop] = [before.sourceEnds[x], after.sourceEnds[y]];
    for (let old = before.sourceStarts[x], fresh = after.sourceStarts[y]; ; old++, fresh++) {
      while (old < oldStop && isSkipped(before.bytes[old])) old++;
      while (fresh < newStop && isSkipped(after.bytes[fresh])) fresh++;
      if (old === oldStop && fresh === newStop) return undefined;
      if (old === oldStop || fresh === newStop || before.bytes[old] !== after.bytes[fresh])
        return [before.source.lineAt(old), after.source.lineAt(fresh)];
    }
  }

  private pathOf({ prefix }: NodeChange, tree: Tree, node: number, paths: ShortPaths): string {
    if (node === 0) return 'DOCTYPE';
    // The text of an element that holds nothing else is that element's value.
    const isValue = tree.kinds[node] === TEXT && tree.isOnlyChild(node);
    return (
      paths.path(isValue ? tree.parents[node] : node) + (prefix === undefined ? '' : `/@${declarationName(prefix)}`)
    );
  }

  /** The old and new name of a rename, with namespace URIs if the names are otherwise the same. */
  private names({ x, y }: NodeChange): [string, string] {
    const [old, fresh] = [this.before.name(x), this.after.name(y)];
    return old.qname === fresh.qname ? [old.expanded, fresh.expanded] : [old.qname, fresh.qname];
  }

  /**
   * The old and new value. If they look the same, returns their sources, as for `&amp;nbsp;` and `&nbsp;`, or their
   * compared forms: in `xsi:type="a:Cat"`, the prefix may be bound to another namespace.
   */
  private updated(change: NodeChange): [string, string] {
    const { before, after } = this;
    const [old, fresh] = [valueAt(change, before, change.x), valueAt(change, after, change.y)];
    if (old !== fresh) return [old, fresh];
    const remark = this.comparison.names?.remarkOn(before.origin(change.x), after.origin(change.y));
    if (remark) return [old, `${fresh} (${remark})`];
    if (before.verbatim) return [before.markup(change.x), after.markup(change.y)];
    return [piecesOf(before.value(change.x)).join(''), piecesOf(after.value(change.y)).join('')];
  }

  private shown(change: NodeChange, tree: Tree, node: number): string {
    const kind = change.prefix === undefined ? tree.kinds[node] : ATTRIBUTE;
    if (kind === ELEMENT) return dedent(this.withoutMoved(tree, node), indentationAt(tree, tree.sourceStarts[node]));
    if (kind === COMMENT || kind === INSTRUCTION)
      return dedent(normalizeLineEnds(tree.markup(node)), indentationAt(tree, tree.sourceStarts[node]));
    const value = valueAt(change, tree, node);
    return isUnclear(value) ? withDifferenceShown('', JSON.stringify(value))[1] : dedent(value).trim();
  }

  /** An element's source, with `…` for what moved into it or out of it: a move is shown once. */
  private withoutMoved(tree: Tree, element: number): string {
    const { assignment } = this.comparison;
    const kept: string[] = [];
    let from = tree.sourceStarts[element];
    for (let node = element; node < tree.subtreeEnds[element]; ) {
      const partner = tree === this.before ? assignment.newOf(node) : assignment.oldOf(node);
      const moved = partner !== NONE && tree.kinds[node] !== ATTRIBUTE;
      if (moved) {
        const between = tree.bytes.toString('utf8', from, tree.sourceStarts[node]);
        if (!isBlank(between)) kept.push(between);
        from = tree.sourceEnds[node];
      }
      node = moved ? tree.subtreeEnds[node] : node + 1;
    }
    return normalizeLineEnds([...kept, tree.bytes.toString('utf8', from, tree.sourceEnds[element])].join('…'));
  }

  private values(old: string, fresh: string, label: string, [preceding, following] = ['', '']): void {
    const isShort = (value: string): boolean => value.length <= SHORT_VALUE && !value.includes('\n');
    // Inline marks help only among plain words. A date, markup or a change of spacing is clearer as two whole values.
    const hasWords = [old, fresh].every((value) => /^[^<\s]+( [^<\s]+)+$/.test(value));
    const isInSentence = !isBlank(preceding + following) && old.trim() !== fresh.trim();
    const areWhole = isShort(old) && isShort(fresh) && !hasWords && !isInSentence;
    const pieces = areWhole
      ? []
      : comparedWords(preceding + dedent(old) + following, preceding + dedent(fresh) + following);
    const common = pieces.reduce((sum, { same }) => sum + same.trim().length, 0);
    const flows = isInSentence || /[a-z][.,] [A-Za-z]|[。，]/.test(fresh);
    if (common * 4 > Math.min(old.length, fresh.length)) this.words(pieces, label, flows);
    else {
      const quote = isUnclear(old) || isUnclear(fresh);
      this.block('-', label + (quote ? JSON.stringify(old) : dedent(old).trim()));
      this.block('+', label + (quote ? JSON.stringify(fresh) : dedent(fresh).trim()));
    }
  }

  private words(pieces: WordChange[], label: string, flows: boolean): void {
    const excerpts = excerptsOf(pieces, flows);
    if (excerpts.length === 0) this.lines.push(this.paint('faint', `~ ${label}only line breaks and spacing differ`));
    const inColour = (colour: Colour, text: string): string =>
      text
        .split('\n')
        .map((line) => this.paint(colour, line))
        .join('\n');
    const marked = ({ same, old, new: fresh }: WordChange): string =>
      visible(same) + (old && inColour('red', `[-${old}-]`)) + (fresh && inColour('green', `{+${fresh}+}`));
    for (const excerpt of excerpts)
      this.lines.push(`~ ${label}${excerpt.map(marked).join('').replaceAll('\n', '\n~ ')}`);
  }

  private block(sign: '+' | '-' | ' ', text: string): void {
    if (sign === this.options.without) return;
    const colour = sign === ' ' ? 'faint' : sign === '+' ? 'green' : 'red';
    for (const line of text.split('\n')) this.lines.push(this.paint(colour, line === '' ? sign : `${sign} ${line}`));
  }

  private paint(colour: Colour, text: string): string {
    return painted(text, this.options.color && colour);
  }
}

/** Whether a value needs quotes to be read correctly: it is blank, or a single line with space at either end. */
function isUnclear(value: string): boolean {
  return isBlank(value) || (!value.includes('\n') && value !== value.trim());
}
