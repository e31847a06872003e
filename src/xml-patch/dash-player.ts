import type { Assignment } from '../diff/assignment.js';
import { ATTRIBUTE, ELEMENT } from '../xml/tree/columns.js';
import { Positions } from '../xml/tree/positions.js';
import type { Tree } from '../xml/tree/tree.js';
import { siblingsIn } from '../xupdate/digest.js';
import type { Edit } from '../xupdate/write/edit.js';

// What a DASH player can be told. dash.js does not patch XML, but objects that it has made from the manifest:
//
// - It converts numbers and durations when it parses an element, and stores a patched attribute as a string. So an
//   element is exchanged whole, and only plain attributes of `MPD` are set.
// - It keeps children by their local name: some names as arrays, and others as one object, which cannot be exchanged.
// - It copies properties from a `Period` down to its representations only when it parses that whole period.

/** The elements that dash.js keeps in arrays. */
const LISTS = new Set(
  `Accessibility AdaptationSet AudioChannelConfiguration BaseURL ContentComponent ContentProtection ContentSteering
  EssentialProperty Event EventStream InbandEventStream Label Location Metrics PatchLocation Period Preselection
  ProducerReferenceTime Reporting Representation Role S SegmentSequenceProperties SegmentURL ServiceDescription
  SupplementalProperty UTCTiming Viewpoint`.split(/\s+/),
);
/** The elements that inherit properties from their parent, or whose array is copied down. */
const HEIRS = /^(AdaptationSet|Representation|SubRepresentation|SegmentURL)$/;
/** The children of `HEIRS` that dash.js copies further down. */
const INHERITED =
  /^(AudioChannelConfiguration|ContentProtection|InbandEventStream|SegmentSequenceProperties|\w+Property)$/;
/** A number, a date or a duration. */
const CONVERTED = /^[-+]?(\.?\d|P)/;

/** One operation of the patch. */
export interface Operation {
  readonly name: 'add' | 'replace' | 'remove';
  readonly sel: string;
  readonly pos?: string;
  readonly type?: string;
  /** New elements, or an attribute's value. */
  readonly content?: readonly number[] | string;
}

/** Whether an element can be added, removed or replaced as a whole. */
export function isExchangeable(tree: Tree, node: number): boolean {
  const { local } = tree.name(node);
  const isHandedDown = INHERITED.test(local) && HEIRS.test(tree.name(tree.parents[node]).local);
  return isListed(tree, node) && !HEIRS.test(local) && !isHandedDown;
}

function isListed(tree: Tree, node: number): boolean {
  return (
    tree.kinds[node] === ELEMENT && LISTS.has(tree.name(node).local) && tree.name(node).uri === tree.name(tree.root).uri
  );
}

/** Turns planned edits into operations, as far as the player can follow them. */
export class Player {
  private readonly positions: Positions;

  constructor(private readonly assignment: Assignment) {
    this.positions = new Positions(assignment.before);
  }

  /**
   * The operations for one element's edits; edits of descendants are returned as they are. Undefined if the player
   * cannot follow an edit.
   */
  operations(x: number, edits: readonly Edit[]): (Operation | Edit)[] | undefined {
    const { before, after } = this.assignment;
    const isConfusing = hasNamesakes(before, x) || hasNamesakes(after, this.assignment.newOf(x));
    if (isConfusing || before.name(x).uri !== before.name(before.root).uri) return undefined;
    const all: (Operation | Edit | undefined)[] = [];
    for (let at = 0; at < edits.length; at++) {
      const replacement = this.replacement(edits[at], edits[at + 1]);
      if (replacement) at++;
      all.push(...(replacement ? [replacement] : this.operationsFor(x, edits[at])));
    }
    return all.includes(undefined) ? undefined : (all as (Operation | Edit)[]);
  }

  private operationsFor(x: number, edit: Edit): (Operation | Edit | undefined)[] {
    const { before, after } = this.assignment;
    if (edit.kind === 'within') return [this.canEnter(edit.x) ? edit : undefined];
    if (edit.kind === 'update') return [this.attribute('replace', x, after, edit.y)];
    if (edit.kind === 'add-attributes') return edit.attributes.map((y) => this.attribute('add', x, after, y));
    if (edit.kind === 'insert') {
      const runs = runsByName(after, siblingsIn(after, edit.run.start, edit.run.end));
      return (edit.after === undefined ? runs : runs.reverse()).map((run) => this.insertion(x, edit.after, run));
    }
    if (edit.kind !== 'remove') return [undefined];
    if (before.kinds[edit.first] === ATTRIBUTE) return [this.attribute('remove', x, before, edit.first)];
    const removal = (old: number): Operation | undefined =>
      isExchangeable(before, old) ? { name: 'remove', sel: this.path(old) } : undefined;
    return siblingsIn(before, edit.first, edit.last + 1)
      .reverse()
      .map(removal);
  }

  private attribute(name: Operation['name'], x: number, tree: Tree, node: number): Operation | undefined {
    if (x !== this.assignment.before.root || tree.kinds[node] !== ATTRIBUTE) return undefined;
    const [{ qname, prefix }, content] = [tree.name(node), tree.value(node)];
    if (prefix !== '' || (name !== 'remove' && qname !== 'publishTime' && CONVERTED.test(content))) return undefined;
    if (name === 'add') return { name, sel: this.path(x), type: `@${qname}`, content };
    return { name, sel: `${this.path(x)}/@${qname}`, content: name === 'remove' ? undefined : content };
  }

  private replacement(one: Edit, other: Edit | undefined): Operation | undefined {
    const { before, after } = this.assignment;
    const [removal, insertion] = one.kind === 'remove' ? [one, other] : [other, one];
    if (removal?.kind !== 'remove' || insertion?.kind !== 'insert') return undefined;
    const [x, y] = [removal.first, insertion.run.start];
    const isOneForOne =
      x === removal.last && after.subtreeEnds[y] === insertion.run.end && this.assignment.sameLabel(x, y);
    const left = one === insertion ? x : before.childBefore(insertion.x, x);
    const isAtItsPlace =
      (insertion.after ?? (before.subtreeEnds[x] === before.subtreeEnds[insertion.x] ? left : 0)) === left;
    return isOneForOne && isAtItsPlace && isExchangeable(before, x)
      ? { name: 'replace', sel: this.path(x), content: [y] }
      : undefined;
  }

  /**
   * Adds new elements of one name after the old child `left`. The player puts them beside a sibling of that name, or
   * else at the start or end of their array. Edits run backwards, so the later siblings already match the new manifest.
   */
  private insertion(x: number, left: number | undefined, content: number[]): Operation | undefined {
    const { before, after } = this.assignment;
    if (!isExchangeable(after, content[0])) return undefined;
    const add = (sel: string, pos?: string): Operation => ({ name: 'add', sel, pos, content });
    const { expanded, local } = after.name(content[0]);
    const [next, end] = [after.subtreeEnds[content[content.length - 1]], after.subtreeEnds[after.parents[content[0]]]];
    if (left === undefined || next === end) return add(this.path(x));
    if (left === 0) return add(this.path(x), 'prepend');
    const isLastOfName = (): boolean => siblingsIn(after, next, end).every((y) => after.name(y).expanded !== expanded);
    if (isListed(before, left) && (before.name(left).local === local || isLastOfName()))
      return add(this.path(left), 'after');
    const earlier = siblingsIn(before, before.firstChild(x), left + 1);
    const countOf = (name: string): number => earlier.filter((old) => before.name(old).local === name).length;
    const right = after.name(next).local;
    if (!isListed(after, next) || (right !== local && countOf(local) > 0)) return undefined;
    return add(`${this.path(x)}/${right}[${countOf(right) + 1}]`, 'before');
  }

  private canEnter(x: number): boolean {
    return isListed(this.assignment.before, x) || this.positions.isAlone(x);
  }

  /**
   * Prefers `[@id='…']` to a position if the id stays unique during the patch, since a player may have dropped old
   * periods.
   */
  private path(x: number): string {
    const { before, after } = this.assignment;
    const [parent, { local }] = [before.parents[x], before.name(x)];
    const above = parent === 0 ? '' : this.path(parent);
    if (!isListed(before, x)) return `${above}/${local}`;
    const id = before.attributeValue(x, 'id') ?? '';
    // The player compares ids as numbers where it can.
    const isLike = (other = ''): boolean => other === id || (other !== '' && Number(other) === Number(id));
    const countIn = (tree: Tree, top: number): number =>
      tree.children(top).filter((each) => tree.name(each).local === local && isLike(tree.attributeValue(each, 'id')))
        .length;
    const isNamed =
      /^[\w.:-]+$/.test(id) &&
      countIn(before, parent) === 1 &&
      countIn(after, this.assignment.newOf(parent)) <= Number(this.assignment.stays(x));
    return `${above}/${local}[${isNamed ? `@id='${id}'` : this.positions.of(x)}]`;
  }
}

/** Whether two children differ only in their namespace, which the player does not see. */
function hasNamesakes(tree: Tree, parent: number): boolean {
  const names = tree.children(parent).map((child) => tree.name(child));
  return new Set(names.map(({ local }) => local)).size < new Set(names.map(({ expanded }) => expanded)).size;
}

function runsByName(tree: Tree, nodes: readonly number[]): number[][] {
  const runs: number[][] = [];
  for (const [at, node] of nodes.entries()) {
    if (at > 0 && tree.name(nodes[at - 1]).expanded === tree.name(node).expanded) runs[runs.length - 1].push(node);
    else runs.push([node]);
  }
  return runs;
}
