import { type Assignment, NONE } from '../../diff/assignment.js';
import { type Speller, testFor } from '../../diff/identity/step.js';
import { ownTest } from '../../xml/edit/node-test.js';
import { COMMENT, ELEMENT, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { digestOfLines, digestOfNodes, digestOfOuter, hasCode, isLayout, isPreserved, siblingsIn } from '../digest.js';
import type { Expectations, Instruction } from '../script.js';
import type { Prefixes } from '../write/prefixes.js';
import { type Anchor, Anchors, stepFor } from './anchors.js';
import { Edits } from './edits.js';
import { MoveLinks } from './moves.js';
import { Comparer, type Gap, type Rows, type SiblingRange } from './rows.js';

// Writes an anchored patch. An item that has an anchor is edited wherever it stands. Any other node is found by
// counting from the nearest anchor, which is safe only if its surroundings are unchanged. So the whole *stretch*
// between two anchors then gets a digest, and is edited only if the digest matches.
//
// Edits run from the end of the document to its start, so that positions stay valid for a processor that applies them
// one by one.

export function anchoredInstructions(assignment: Assignment, prefixes: Prefixes): Instruction[] {
  return new Writer(assignment, (name) => prefixes.inSelect(name)).all();
}

/** The children of one element, and its select. */
interface SelectedRows extends Rows {
  readonly path: string;
}

class Writer {
  private readonly anchors: Anchors;
  private readonly comparer: Comparer;
  private readonly edits: Edits;
  private readonly links: MoveLinks;

  constructor(
    private readonly assignment: Assignment,
    private readonly spell: Speller,
  ) {
    this.anchors = new Anchors(assignment);
    this.comparer = new Comparer(assignment);
    this.edits = new Edits(assignment, spell);
    this.links = new MoveLinks(assignment, (x) => this.comparer.isSame(x) || this.comparer.isSure(x));
  }

  all(): Instruction[] {
    if (!this.assignment.isIdentical(0)) this.children(0, '');
    this.edits.doctype();
    this.links.number();
    return this.edits.instructions;
  }

  private element(x: number, path: string): void {
    const { before, after } = this.assignment;
    const y = this.assignment.newOf(x);
    const [old, fresh] = [onlyTextOf(before, x), onlyTextOf(after, y)];
    if (old === undefined || fresh === undefined) this.edits.head(x, this.children(x, path));
    else {
      if (before.stringValue(x) !== after.stringValue(y)) this.edits.value(path, old, fresh, x);
      this.edits.head(x, path);
    }
  }

  /** Writes the edits of an element's children. Returns the element's select, which may now be a variable. */
  private children(x: number, longPath: string): string {
    const { comparer, edits } = this;
    const { kept, gaps } = comparer.rowsOf(x);
    const changes = kept.filter((each) => !comparer.isSame(each)).length;
    const isRepeated = changes > 1 || gaps.some((gap) => !comparer.isSameGap(gap));
    const list = { kept, gaps, path: isRepeated ? edits.shortened(longPath) : longPath };
    if (edits.gap) this.counted(list, -1, kept.length);
    else this.anchored(list);
    return list.path;
  }

  private anchored(list: SelectedRows): void {
    const { comparer } = this;
    const { kept, gaps } = list;
    for (let at = kept.length; at >= 0; at--) {
      const isAnchored = (index: number): boolean => index === kept.length || index < 0 || !!this.selectOf(list, index);
      const changesItem = at > 0 && !comparer.isSame(kept[at - 1]);
      if (!comparer.isSameGap(gaps[at]) || (changesItem && !isAnchored(at - 1))) {
        let [left, right] = [at - 1, at];
        while (!isAnchored(left)) left--;
        if (left === at - 1 && this.isTextInBoth(gaps[at])) this.counted(list, left, right);
        else {
          while (!isAnchored(right)) right++;
          this.stretch(list, left, right);
        }
        at = left + 1;
      }
      if (at > 0 && !comparer.isSame(kept[at - 1])) this.element(kept[at - 1], this.selectOf(list, at - 1) as string);
    }
  }

  /** The select of a kept item, if it has an anchor. */
  private selectOf(list: SelectedRows, at: number): string | undefined {
    const { kept, path } = list;
    const x = kept[at];
    if (x === undefined) return undefined;
    const byNeighbour = this.assignment.before.kinds[x] === COMMENT ? this.besideElement(list, at) : undefined;
    if (byNeighbour) return byNeighbour;
    const anchor = this.comparer.isSame(x) || this.comparer.isSure(x) ? this.anchors.ofKept(x) : undefined;
    if (anchor) return this.below(path, anchor);
    const { before, after } = this.assignment;
    return x === before.root && !before.isFragment && !after.isFragment ? '/*' : undefined;
  }

  /**
   * People often reword comments, so a comment is found by its neighbouring element:
   * `a/preceding-sibling::comment()[1]`.
   */
  private besideElement(list: SelectedRows, at: number): string | undefined {
    for (const [neighbour, gap, axis] of [
      [at + 1, at + 1, 'preceding'],
      [at - 1, at, 'following'],
    ] as const) {
      const isBeside =
        this.assignment.before.kinds[list.kept[neighbour]] === ELEMENT && this.comparer.isSameGap(list.gaps[gap]);
      const select = isBeside ? this.selectOf(list, neighbour) : undefined;
      if (select) return `${select}/${axis}-sibling::comment()[1]`;
    }
    return undefined;
  }

  private below(path: string, anchor: Anchor): string {
    return `${path}/${stepFor(anchor, this.spell)}`;
  }

  private isTextInBoth(gap: Gap): boolean {
    const isText = (tree: Tree, { start, end }: SiblingRange): boolean =>
      end === start + 1 && tree.kinds[start] === TEXT;
    return isText(this.assignment.before, gap.old) && isText(this.assignment.after, gap.new);
  }

  /** Edits everything between two kept items, under one set of expectations. */
  private stretch(list: SelectedRows, left: number, right: number): void {
    const { anchors, assignment } = this;
    const { before, after } = assignment;
    const olds = siblingsIn(before, list.gaps[left + 1].old.start, list.gaps[right].old.end);
    const news = siblingsIn(after, list.gaps[left + 1].new.start, list.gaps[right].new.end);
    const inner = new Set(list.kept.slice(left + 1, right));
    const leaving = itemsIn(before, olds).filter((x) => !inner.has(x));
    const removed = leaving.map((x) => anchors.ofOld(x));
    const isUnchanged = (x: number): boolean => inner.has(x) && this.comparer.isSame(x);
    const added = itemsIn(after, news).flatMap((y) => (isUnchanged(assignment.oldOf(y)) ? [] : [anchors.ofNew(y)]));
    const isList = onlyLaysOut(before, olds) && onlyLaysOut(after, news);
    // Records that all have anchors can be added, or removed, even if someone else has changed the same stretch.
    const isExchange = removed.length > 0 && added.length > 0;
    const isExact = inner.size > 0 || !isList || isExchange || [...removed, ...added].includes(undefined);
    // Blank lines separate groups of records. A record that someone else adds at one could belong to either group.
    const canShare = !isExact && added.length > 0 && olds.every((x) => !/\n[^\n]*\n/.test(before.value(x)));
    const [old, fresh] = [digestOfNodes(before, olds), digestOfNodes(after, news)];
    const ends = { after: this.selectOf(list, left), before: this.selectOf(list, right) };
    const expects: Expectations = { in: ends.after || ends.before ? undefined : list.path || '/', ...ends };
    if (hasCode(before, olds)) expects.code = digestOfLines(before, olds);
    if (old === fresh && (!expects.code || expects.code === digestOfLines(after, news)))
      expects.layout = digestOfNodes(before, olds, true);
    else {
      const union = (all: (Anchor | undefined)[], selectsFor: (anchor: Anchor) => string | []): string | undefined =>
        all.flatMap((anchor) => (anchor ? selectsFor(anchor) : [])).join('|') || undefined;
      const absent = (anchor: Anchor): string | [] => (anchor.isKey || !isExact ? this.below(list.path, anchor) : []);
      const gone = (anchor: Anchor): string | [] => {
        if (anchor.clues[0]?.kind === 'equals' && anchors.vanishes(anchor)) return this.below('/', anchor);
        // Without `exact`, the removals' own selects show whether a record has only moved among its siblings.
        return isExact ? this.below(list.path, anchor) : [];
      };
      Object.assign(expects, {
        old: old || undefined,
        new: fresh || undefined,
        exact: isExact ? '' : undefined,
        outer: canShare ? digestOfOuter(before, list.kept[left], list.kept[right]) : undefined,
        absent: union(added, absent),
        gone:
          [
            union(removed, gone) ?? [],
            this.surplus(
              list,
              leaving.filter((_, at) => !removed[at]),
            ),
          ]
            .flat()
            .join('|') || undefined,
      });
    }
    this.edits.inGap(expects, () => this.counted(list, left, right));
  }

  /**
   * For removed elements that have no anchor, selects what a document with the removal cannot have: one more of their
   * like than the new version has, as in `rule[@name='Pattern'][2]`. It shows that such a record has only moved.
   */
  private surplus(list: SelectedRows, olds: readonly number[]): string[] {
    const likes = olds.flatMap((x) => this.anchors.likesOf(x) ?? []);
    return [...new Set(likes.map(({ anchor, remaining }) => `${this.below(list.path, anchor)}[${remaining + 1}]`))];
  }

  /**
   * Edits everything between two kept items: by anchors where possible, and otherwise by counting from the left item.
   */
  private counted(list: SelectedRows, left: number, right: number): void {
    const { anchors, comparer, edits } = this;
    const { before } = this.assignment;
    const { kept, gaps, path } = list;
    const start = this.selectOf(list, left);
    const counter = new Counter(before, start ? `${start}/following-sibling::` : `${path}/`, this.spell);
    counter.count(siblingsIn(before, gaps[left + 1].old.start, gaps[right].old.end));
    const selectOf = (at: number): string => this.selectOf(list, at) ?? counter.select([kept[at]])[0];
    for (let at = right; at > left; at--) {
      const gap = gaps[at];
      if (!comparer.isSameGap(gap)) {
        const olds = itemsIn(before, siblingsIn(before, gap.old.start, gap.old.end));
        const named = olds.flatMap((x) => anchors.ofOld(x) ?? []).map((anchor) => this.below(path, anchor));
        const areNamed = named.length === olds.length;
        const items = areNamed ? named : counter.select(olds);
        const lastItem = areNamed ? named.at(-1) : counter.select(olds.slice(-1))[0];
        edits.exchange(gap, { parent: path, left: at === 0 ? undefined : selectOf(at - 1), items, lastItem });
        if (edits.gap) this.links.add(gap, edits.gap);
      }
      const x = kept[at - 1];
      if (at - 1 === left || comparer.isSame(x)) continue;
      // If the element has only one edit, its old value can be its anchor: no later instruction needs to find it.
      const anchor = this.selectOf(list, at - 1) === undefined && this.changesOnce(x) ? anchors.ofOld(x) : undefined;
      this.element(x, anchor ? this.below(path, anchor) : selectOf(at - 1));
    }
  }

  private changesOnce(x: number): boolean {
    const { assignment } = this;
    const { before, after } = assignment;
    const y = assignment.newOf(x);
    let changes = 0;
    for (let node = x + 1; node < before.subtreeEnds[x] && changes < 2; node++) {
      if (before.size(node) === 1 && before.hashes[node] !== after.hashes[y + node - x]) changes++;
    }
    return changes === 1 && before.size(x) === after.size(y) && before.name(x).identity === after.name(y).identity;
  }
}

/** Selects items by their position among items of the same name, counting from `start`. */
class Counter {
  private readonly positions = new Map<number, number>();

  constructor(
    private readonly tree: Tree,
    private readonly start: string,
    private readonly spell: Speller,
  ) {}

  count(siblings: readonly number[]): void {
    const counts = new Map<string, number>();
    for (const node of itemsIn(this.tree, siblings)) {
      const test = ownTest(this.tree.kind(node), this.tree.name(node));
      counts.set(test, (counts.get(test) ?? 0) + 1);
      this.positions.set(node, counts.get(test) as number);
    }
  }

  /** For items in a row, a select for each name among them. */
  select(items: readonly number[]): string[] {
    const ranges = new Map<string, [from?: number, to?: number]>();
    for (const node of items) {
      const [test, position] = [testFor(this.tree, node, this.spell), this.positions.get(node)];
      ranges.set(test, [ranges.get(test)?.[0] ?? position, position]);
    }
    return Array.from(
      ranges,
      ([test, [from, to]]) =>
        `${this.start}${test}[${from === to ? from : `position()>=${from} and position()<=${to}`}]`,
    );
  }
}

function itemsIn(tree: Tree, siblings: readonly number[]): number[] {
  return siblings.filter((node) => tree.kinds[node] !== TEXT);
}

function onlyLaysOut(tree: Tree, siblings: readonly number[]): boolean {
  return siblings.every(
    (node) => tree.kinds[node] !== TEXT || (isLayout(tree.value(node)) && !isPreserved(tree, node)),
  );
}

/** The text that is all an element holds, or `NONE` if it is empty; undefined if it has items. */
function onlyTextOf(tree: Tree, element: number): number | undefined {
  const first = tree.firstChild(element);
  if (first === tree.subtreeEnds[element]) return NONE;
  return tree.kinds[first] === TEXT && tree.isOnlyChild(first) ? first : undefined;
}
