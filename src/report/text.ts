import { entryOf } from '../base/entry-of.js';
import { NONE } from '../diff/assignment.js';
import { lineOf, valueAt } from '../diff/changes.js';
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
import { type Entry, entriesOf } from './entries.js';
import { excerptsOf } from './excerpts.js';
import { withDifferenceShown } from './invisible.js';
import { ShortPaths } from './short-paths.js';
import { dedent, indentationAt, plural, type Viewed, visible } from './view.js';
import { comparedWords, type Piece } from './word-diff.js';

const COLOURS = { bold: 1, faint: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
type Colour = keyof typeof COLOURS;
const HEADINGS = { insert: 'green', delete: 'red', update: 'yellow', rename: 'yellow', move: 'cyan' } as const;

/** Values up to this long can be shown whole, one above the other. */
const SHORT_VALUE = 70;
/** How many places of changed indentation are named. */
const MOST_PLACES = 5;

export function renderText(viewed: Viewed, options: ViewOptions): string {
  return viewed.changes.length === 0 ? '' : new TextView(viewed, options).render();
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
    private readonly viewed: Viewed,
    private readonly options: ViewOptions,
  ) {
    ({ before: this.before, after: this.after } = viewed.assignment);
    this.oldPaths = new ShortPaths(viewed.assignment.oldKeys);
    this.newPaths = new ShortPaths(viewed.assignment.newKeys);
  }

  render(): string {
    const { oldName = 'old', newName = 'new' } = this.options;
    const { assignment, changes } = this.viewed;
    this.lines.push(
      ...[`--- ${oldName}`, `+++ ${newName}`].map((line) => this.paint('bold', line.replaceAll('\n', '\\n'))),
    );
    const entries = entriesOf(assignment, changes);
    for (const entry of entries) this.entry(entry);
    this.indentation(changes.filter((change) => change.indentation && !change.isIncidental));
    return `${this.lines.join('\n')}\n`;
  }

  private indentation(changes: NodeChange[]): void {
    if (changes.length === 0) return;
    const lines = changes
      .slice(0, MOST_PLACES)
      .map(({ x, y }) => (y === NONE ? `-${this.before.line(x)}` : `+${this.after.line(y)}`));
    const places = `${lines.join(' ')}${changes.length > MOST_PLACES ? ' …' : ''}`;
    this.lines.push(this.paint('faint', `indentation changed in ${plural(changes.length, 'place')} @@ ${places}`));
  }

  private entry(entry: Entry): void {
    const { before } = this;
    const { change } = entry;
    const { kind, x } = change;
    if (entry.kind === 'element') {
      this.heading(change);
      for (const each of entry.changes) this.body(each, this.labelOf(each));
      return;
    }
    this.heading(change, entry.kind === 'siblings' ? ` and ${entry.changes.length - 1} more` : '', kind === 'update');
    if (entry.kind === 'run') this.block(' ', `with the ${entry.more} siblings after it`);
    else if (kind !== 'move') for (const each of entry.kind === 'siblings' ? entry.changes : [change]) this.body(each);
    else if (before.kinds[x] !== ELEMENT) {
      const start = this.shown(change, before, x).replace(/\n.*/s, ' …');
      if (start !== '<!-- …') this.block(' ', start);
    }
  }

  private body(change: NodeChange, label = ''): void {
    const { kind, x, y } = change;
    if (kind === 'insert') this.block('+', label + this.shown(change, this.after, y));
    else if (kind === 'delete') this.block('-', label + this.shown(change, this.before, x));
    else if (this.respacesCode(change)) this.changedLines(...this.updated(change), label);
    else this.values(...withDifferenceShown(...(kind === 'rename' ? this.names(change) : this.updated(change))), label);
  }

  /** Whether a text of several lines, in CDATA or under `xml:space="preserve"`, changes in its spacing. */
  private respacesCode(change: NodeChange): boolean {
    const { before } = this;
    const [tree, node] = [before.original, before.origin(change.x)];
    const isText = change.kind === 'update' && change.prefix === undefined && tree.kinds[node] === TEXT;
    if (!isText || !(tree.preservesSpace(node) || tree.hasCdata(node))) return false;
    const [old, fresh] = this.updated(change);
    const indentationIn = (text: string): string => text.match(/\n[ \t]*/g)?.at(-1) ?? '';
    const reindents = (piece: Piece): boolean =>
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

  private heading(change: NodeChange, more = '', isOfText = false): void {
    const { before, after } = this;
    const { kind, x, y } = change;
    // A node that moves out of a deleted element is shown as `…` in that element's source, so `…` is its old path.
    const isMarked = kind === 'move' && this.viewed.assignment.newOf(before.parents[x]) === NONE;
    const from = kind === 'insert' ? [] : [isMarked ? '…' : this.pathOf(change, before, x, this.oldPaths)];
    const to = kind === 'insert' || kind === 'move' ? [this.pathOf(change, after, y, this.newPaths)] : [];
    const paths = [...new Set([...from, ...to])].join(' -> ');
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

  private pathOf({ kind, prefix }: NodeChange, tree: Tree, node: number, paths: ShortPaths): string {
    if (node === 0) return 'DOCTYPE';
    // The text of an element that holds nothing else is that element's value.
    const isWhole = tree.kinds[node] === ELEMENT && prefix === undefined && (kind === 'insert' || kind === 'delete');
    const isValue = tree.kinds[node] === TEXT && tree.isOnlyChild(node);
    return (
      paths.path(isValue ? tree.parents[node] : node, isWhole) +
      (prefix === undefined ? '' : `/@${declarationName(prefix)}`)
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
    const remark = this.viewed.names?.remarkOn(before.origin(change.x), after.origin(change.y));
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
    const { assignment } = this.viewed;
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

  private values(old: string, fresh: string, label: string): void {
    const isShort = (value: string): boolean => value.length <= SHORT_VALUE && !value.includes('\n');
    // Inline marks help only among plain words. A date, markup or a change of spacing is clearer as two whole values.
    const hasWords = [old, fresh].every((value) => /^[^<\s]+( [^<\s]+)+$/.test(value));
    const pieces = isShort(old) && isShort(fresh) && !hasWords ? [] : comparedWords(dedent(old), dedent(fresh));
    const common = pieces.reduce((sum, { same }) => sum + same.trim().length, 0);
    if (common * 4 > Math.min(old.length, fresh.length)) this.words(pieces, label);
    else {
      const quote = isUnclear(old) || isUnclear(fresh);
      this.block('-', label + (quote ? JSON.stringify(old) : dedent(old).trim()));
      this.block('+', label + (quote ? JSON.stringify(fresh) : dedent(fresh).trim()));
    }
  }

  private words(pieces: Piece[], label: string): void {
    const excerpts = excerptsOf(pieces);
    if (excerpts.length === 0) this.lines.push(this.paint('faint', `~ ${label}only line breaks and spacing differ`));
    const painted = (colour: Colour, text: string): string =>
      text
        .split('\n')
        .map((line) => this.paint(colour, line))
        .join('\n');
    const marked = ({ same, old, new: fresh }: Piece): string =>
      visible(same) + (old && painted('red', `[-${old}-]`)) + (fresh && painted('green', `{+${fresh}+}`));
    for (const excerpt of excerpts)
      this.lines.push(`~ ${label}${excerpt.map(marked).join('').replaceAll('\n', '\n~ ')}`);
  }

  private block(sign: '+' | '-' | ' ', text: string): void {
    const colour = sign === ' ' ? 'faint' : sign === '+' ? 'green' : 'red';
    for (const line of text.split('\n')) this.lines.push(this.paint(colour, line === '' ? sign : `${sign} ${line}`));
  }

  private paint(colour: Colour, text: string): string {
    return this.options.color ? `\x1b[${COLOURS[colour]}m${visible(text)}\x1b[0m` : visible(text);
  }
}

/** Whether a value needs quotes to be read correctly: it is blank, or a single line with space at either end. */
function isUnclear(value: string): boolean {
  return isBlank(value) || (!value.includes('\n') && value !== value.trim());
}
