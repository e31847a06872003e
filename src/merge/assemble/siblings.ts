import deepEqual from 'fast-deep-equal';
import { entryOf } from '../../base/collections.js';
import { NONE } from '../../diff/assignment.js';
import { type Indentation, layoutOf, reindented } from '../../xml/edit/indentation.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import { isMixed } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Dispute } from '../decide/dispute.js';
import { holdsCode } from '../decide/edits.js';
import type { Places } from '../decide/places.js';
import type { Classes } from '../match/classes.js';
import { BASE, OURS, opposite, SIDES, type Side, THEIRS, type Three, three, type Version } from '../versions.js';
import { type ContentItem, classItem, DOCTYPE, END, isWord, itemsOf } from './items.js';
import { type Piece, type SourceSpan, sourceChanger } from './piece.js';
import { keepsLead, quietRunsIn } from './quiet.js';
import { sortKeysIn } from './sorted.js';

/** How to reindent children that one side adds to a list whose indentation the other side has changed. */
export type Shift = readonly [from: Indentation, to: Indentation];

/** Builds the children that are classes, and the DOCTYPE. */
export interface Children {
  readonly keepsDoctype: boolean;
  /** Whether the user declares the text to be a list. */
  readonly isSplit: boolean;
  /** The merged child. If the child is within a branch of a conflict, `winner` is that branch's side. */
  built(id: number, shift: Shift | undefined, winner?: Version): Piece;
  /** The side whose bytes are the merged child, if no merge is needed. */
  authorOf(id: number): Side | undefined;
  copied(id: number, version: Version): Piece;
}

/** The content of one class in the three versions, with methods that write each item. */
export class Siblings {
  readonly classes: Classes;
  readonly items: Three<ContentItem[]>;
  readonly hasWords: boolean;
  readonly isCode: boolean;
  /** By version and class, the index of the class's item in `items`. */
  private readonly indexes: Three<Map<number, number>>;
  private readonly layouts: Three<Indentation | undefined>;
  private readonly layout: Indentation | undefined;
  private readonly sortKeys = new Map<string, Map<number, string> | undefined>();

  constructor(
    readonly places: Places,
    readonly parent: number,
    /** The versions to merge. If there is only one, its content is taken unchanged. */
    private readonly versions: readonly Version[],
    readonly children: Children,
    private readonly outerShift: Shift | undefined,
  ) {
    const { classes } = places;
    this.classes = classes;
    this.isCode = versions.some((version) => holdsCode(...classes.at(parent, version)));
    // Words are merged with the children among them, one by one.
    const isList =
      this.isThreeWay && !this.isCode && !versions.some((version) => isMixed(...classes.at(parent, version)));
    const runs = isList ? quietRunsIn(places, parent) : new Map<number, number[]>();
    const own = three((version) => (versions.includes(version) ? this.withRiders(version, runs) : undefined));
    const last = own[versions[0]]?.at(-1) as ContentItem;
    this.items = three((version) => own[version] ?? [{ ...last, lead: '', start: last.stop }]);
    this.indexes = three((version) => new Map(this.items[version].map(({ id }, at) => [id, at])));
    this.hasWords = this.items.some((items) => items.some(isWord));
    this.layouts = three((version) => (this.isCode || this.hasWords ? undefined : this.layoutIn(version)));
    this.layout = this.layouts[this.opinion((version) => JSON.stringify(this.layouts[version]) ?? '') ?? OURS];
  }

  get isThreeWay(): boolean {
    return this.versions.length === 3;
  }

  isLandmark(item: ContentItem): boolean {
    return (
      (item.id >= 0 || item.id === END) && this.indexes.every((each) => each.has(item.id)) && !this.disputeOver(item)
    );
  }

  /** See `sortKeysIn`. The list is made of the siblings that have the names of some items. */
  sortKeysOf(items: readonly ContentItem[]): ReadonlyMap<number, string> | undefined {
    const { classes, parent } = this;
    if (this.hasWords || !classes.isShared(parent)) return undefined;
    const names = new Set(
      items.map(({ id, version }) => classes.trees[version].name(classes.member(id, version)).label),
    );
    return entryOf(this.sortKeys, [...names].sort().join(), () => sortKeysIn(classes, parent, names));
  }

  /** The item that is `offset` places after a class's item. */
  neighbour(id: number, version: Version, offset: number): ContentItem | undefined {
    return this.items[version][(this.indexes[version].get(id) as number) + offset];
  }

  disputeOver({ id }: ContentItem): Dispute | undefined {
    return id < 0 ? undefined : this.places.disputeOver(id);
  }

  /** Whether a side's item is in the result, or would be if that side won the item's dispute. */
  isKept(item: ContentItem): boolean {
    if (item.id < 0) return item.id !== DOCTYPE || this.children.keepsDoctype;
    return this.disputeOver(item) !== undefined || this.places.home(item.id) === this.parent;
  }

  /**
   * Whether this is the copy in theirs of a class that both sides add or move here. Only the copy in ours is written.
   */
  isSecondCopy(item: ContentItem, side: Side): boolean {
    const [inOurs, , inBase] = this.indexes.map((each) => each.has(item.id));
    return side === THEIRS && !isWord(item) && inOurs && !inBase && !this.disputeOver(item);
  }

  /** Whether the item is a class that `side` has under another parent, and that the other side moved here. */
  isMovedIn(item: ContentItem, side: Side): boolean {
    return (
      item.id >= 0 &&
      this.classes.has(item.id, side) &&
      !this.indexes[side].has(item.id) &&
      !this.disputeOver(item) &&
      this.isKept(item)
    );
  }

  /** Whether a side has put a class of the base in another order among the same siblings. */
  isReordered({ id }: ContentItem): boolean {
    return id >= 0 && SIDES.some((side) => this.indexes[side].has(id) && !this.classes.stays(id, side));
  }

  /** Merges an item that all three versions have. */
  merged(items: Three<ContentItem>): Piece {
    const { id, run } = items[OURS];
    if (run) return () => this.mergedRun(run);
    const body = items[id < 0 ? (sourceChanger((version) => items[version].source ?? '') ?? OURS) : OURS];
    return [this.mergedLead(items), this.body(body, undefined)];
  }

  private mergedRun(run: readonly number[]): Piece {
    const { classes, places } = this;
    const pieces: Piece[] = [];
    let open: { tree: Tree; start: number; stop: number } | undefined;
    for (let at = 0; at < run.length; at++) {
      const id = run[at];
      const author = at > 0 && keepsLead(places, run[at - 1], id) ? this.children.authorOf(id) : undefined;
      if (author === undefined) {
        pieces.push(this.merged(three((version) => classItem(classes, version, classes.member(id, version)))));
        open = undefined;
        continue;
      }
      const tree = classes.trees[author];
      const stop = tree.sourceEnds[classes.member(id, author)];
      if (open?.tree === tree) open.stop = stop;
      else {
        open = { tree, start: tree.sourceEnds[classes.member(run[at - 1], author)], stop };
        pieces.push(open);
      }
    }
    return pieces;
  }

  private mergedLead(items: Three<ContentItem>): Piece {
    const leadIn = (version: Version): string => items[version].lead;
    const side = items[OURS].id === END ? this.opinion(leadIn) : sourceChanger(leadIn);
    if (side === undefined && (this.isCode || this.items.every(({ length }) => length === 1))) {
      const dispute: Dispute = {
        kind: 'value',
        subjects: [this.parent],
        valueIn: (at) => normalizeLineEnds(leadIn(at)),
      };
      return { dispute, branch: (version) => this.lead(items[version]) };
    }
    return this.lead(items[side ?? OURS], this.versions.length === 1 ? this.shiftIn(this.versions[0]) : undefined);
  }

  /**
   * An item as one version has it. A conflict's branch may show a child that the merge otherwise removes or moves away.
   */
  taken(item: ContentItem, version: Version): Piece {
    if (version === BASE) return this.span(item, item.start, item.stop);
    if (item.run) return this.mergedRun(item.run);
    if (item.id >= 0 && !this.isKept(item)) return [this.lead(item), this.children.copied(item.id, item.version)];
    const layout = this.layouts[version];
    // A rider (see `Ride`) still has the indentation of the list that it was added to.
    const own = item.version !== version && layout && layoutOf(item.lead, '');
    const shift: Shift | undefined = own
      ? [{ ...layout, indent: own.indent }, this.layout ?? layout]
      : this.shiftIn(version);
    return [this.lead(item, shift), this.body(item, shift, version)];
  }

  source(items: readonly ContentItem[]): string {
    const texts = items.map(({ version, start, stop }) =>
      this.classes.trees[version].bytes.toString('utf8', start, stop),
    );
    return normalizeLineEnds(texts.join(''));
  }

  /**
   * The side whose whitespace to take. If one side emptied the element and the other added children, the latter
   * decides.
   */
  private opinion(sourceIn: (version: Version) => string): Side | undefined {
    const [filled, other] = SIDES.filter((side) => this.items[side].length > 1);
    const isNew = (item: ContentItem): boolean => !this.indexes[BASE].has(item.id) && this.isKept(item);
    const isRefilled = filled !== undefined && other === undefined && this.items[filled].some(isNew);
    return isRefilled ? filled : sourceChanger(sourceIn);
  }

  private layoutIn(version: Version): Indentation | undefined {
    const items = this.items[version];
    const first = items.slice(0, -1).find((item) => item.version === version && item.lead.includes('\n'));
    return first && layoutOf(first.lead, (items.at(-1) as ContentItem).lead);
  }

  private shiftIn(version: Version): Shift | undefined {
    const [from, to] = [this.layouts[version], this.layout];
    if (!from || !to) return undefined;
    if (this.versions.length === 1) return this.outerShift;
    return deepEqual(from, to) ? undefined : [from, to];
  }

  private lead(item: ContentItem, shift?: Shift): Piece {
    const lead = shift ? reindented(item.lead, ...shift) : item.lead;
    return lead === item.lead ? this.span(item, item.start, item.start + lead.length) : lead;
  }

  private body(item: ContentItem, shift: Shift | undefined, winner?: Version): Piece {
    if (item.id === END) return '';
    return isWord(item)
      ? this.span(item, item.start + item.lead.length, item.stop)
      : () => this.children.built(item.id, shift, winner);
  }

  private span({ version }: ContentItem, start: number, stop: number): SourceSpan {
    return { tree: this.classes.trees[version], start, stop };
  }

  /** A version's items, with the other side's riders put beside their moved neighbours. */
  private withRiders(version: Version, runs: ReadonlyMap<number, readonly number[]>): ContentItem[] {
    const { classes, parent } = this;
    const items = itemsOf(classes, version, classes.member(parent, version), this.isCode, runs);
    const [before, after] = [new Map<number, ContentItem[]>(), new Map<number, ContentItem[]>()];
    for (const ride of this.places.ridesInto(parent).filter(({ mover }) => mover === version)) {
      const adder = opposite(ride.mover);
      const riders = ride.riders.map((id) => classItem(classes, adder, classes.member(id, adder)));
      if (ride.after === NONE) before.set(ride.before === NONE ? END : ride.before, riders);
      else after.set(ride.after, riders);
    }
    if (before.size + after.size === 0) return items;
    return items.flatMap((item) => [...(before.get(item.id) ?? []), item, ...(after.get(item.id) ?? [])]);
  }
}
