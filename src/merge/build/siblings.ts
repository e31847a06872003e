import { NONE } from '../../diff/assignment.js';
import { type Layout, layoutOf, reindented } from '../../xml/edit/indentation.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import type { Dispute } from '../decide/dispute.js';
import { holdsCode } from '../decide/edits.js';
import type { Places } from '../decide/places.js';
import type { Classes } from '../match/classes.js';
import { BASE, OURS, opposite, SIDES, type Side, THEIRS, type Three, three, type Version } from '../versions.js';
import { classItem, DOCTYPE, END, type Item, isWord, itemsOf } from './items.js';
import { type Piece, type Span, sourceChanger } from './piece.js';

/** A change of indentation, for what one side adds to a list that the other side indents anew. */
export type Shift = readonly [from: Layout, to: Layout];

/** Builds the children that are classes, and the DOCTYPE. */
export interface Children {
  readonly keepsDoctype: boolean;
  /** Merged. `winner` is the side whose branch of a conflict it stands in. */
  built(id: number, shift: Shift | undefined, winner?: Version): Piece;
  copied(id: number, version: Version): Piece;
}

/** The content of one class in the three versions, and how each item of it is written. */
export class Siblings {
  readonly classes: Classes;
  readonly items: Three<Item[]>;
  readonly hasWords: boolean;
  readonly isCode: boolean;
  /** By version and class, the index of its item. */
  private readonly indexes: Three<Map<number, number>>;
  private readonly layouts: Three<Layout | undefined>;
  private readonly layout: Layout | undefined;

  constructor(
    readonly places: Places,
    readonly parent: number,
    /** The versions that have a say. If only one has, its content is taken as it is. */
    private readonly versions: readonly Version[],
    private readonly children: Children,
    private readonly outerShift: Shift | undefined,
  ) {
    const { classes } = places;
    this.classes = classes;
    this.isCode = versions.some((version) => holdsCode(...classes.at(parent, version)));
    const own = three((version) => (versions.includes(version) ? this.withRiders(version) : undefined));
    const last = own[versions[0]]?.at(-1) as Item;
    this.items = three((version) => own[version] ?? [{ ...last, lead: '', start: last.stop }]);
    this.indexes = three((version) => new Map(this.items[version].map(({ id }, at) => [id, at])));
    this.hasWords = this.items.some((items) => items.some(isWord));
    this.layouts = three((version) => (this.isCode || this.hasWords ? undefined : this.layoutIn(version)));
    this.layout = this.layouts[this.opinion((version) => JSON.stringify(this.layouts[version]) ?? '') ?? OURS];
  }

  isAnchor(item: Item): boolean {
    return (
      (item.id >= 0 || item.id === END) && this.indexes.every((each) => each.has(item.id)) && !this.disputeOver(item)
    );
  }

  /** The item so many places after that of a class. */
  neighbour(id: number, version: Version, offset: number): Item | undefined {
    return this.items[version][(this.indexes[version].get(id) as number) + offset];
  }

  disputeOver({ id }: Item): Dispute | undefined {
    return id < 0 ? undefined : this.places.disputeOver(id);
  }

  /** Whether an item of a side is in the result, at least if that side wins. */
  isKept(item: Item): boolean {
    if (item.id < 0) return item.id !== DOCTYPE || this.children.keepsDoctype;
    return this.disputeOver(item) !== undefined || this.places.home(item.id) === this.parent;
  }

  /** Whether it is theirs' copy of a class that both sides bring here. That stands where ours puts it. */
  isSecondCopy(item: Item, side: Side): boolean {
    const [inOurs, , inBase] = this.indexes.map((each) => each.has(item.id));
    return side === THEIRS && !isWord(item) && inOurs && !inBase && !this.disputeOver(item);
  }

  /** Whether the other side has moved a class here that this side has elsewhere. */
  isMovedIn(item: Item, side: Side): boolean {
    return (
      item.id >= 0 &&
      this.classes.has(item.id, side) &&
      !this.indexes[side].has(item.id) &&
      !this.disputeOver(item) &&
      this.isKept(item)
    );
  }

  /** An item that all versions have. */
  merged(items: Three<Item>): Piece {
    const { id } = items[OURS];
    const body = items[id < 0 ? (sourceChanger((version) => items[version].source ?? '') ?? OURS) : OURS];
    return [this.mergedLead(items), this.body(body, undefined)];
  }

  private mergedLead(items: Three<Item>): Piece {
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

  /** An item as one side has it. In a conflict, a side shows even a child that is removed or moved away otherwise. */
  taken(item: Item, version: Version): Piece {
    if (version === BASE) return this.span(item, item.start, item.stop);
    if (item.id >= 0 && !this.isKept(item)) return [this.lead(item), this.children.copied(item.id, item.version)];
    const layout = this.layouts[version];
    // A rider brings the indentation of the list that it was added to.
    const own = item.version !== version && layout && layoutOf(item.lead, '');
    const shift: Shift | undefined = own
      ? [{ ...layout, indent: own.indent }, this.layout ?? layout]
      : this.shiftIn(version);
    return [this.lead(item, shift), this.body(item, shift, version)];
  }

  source(items: readonly Item[]): string {
    const texts = items.map(({ version, start, stop }) =>
      this.classes.trees[version].bytes.toString('utf8', start, stop),
    );
    return normalizeLineEnds(texts.join(''));
  }

  /** The side that decides some whitespace. A side that has emptied the element has no view on how to lay it out. */
  private opinion(sourceIn: (version: Version) => string): Side | undefined {
    const [filled, other] = SIDES.filter((side) => this.items[side].length > 1);
    const isNew = (item: Item): boolean => !this.indexes[BASE].has(item.id) && this.isKept(item);
    const isRefilled = filled !== undefined && other === undefined && this.items[filled].some(isNew);
    return isRefilled ? filled : sourceChanger(sourceIn);
  }

  private layoutIn(version: Version): Layout | undefined {
    const items = this.items[version];
    const first = items.slice(0, -1).find((item) => item.version === version && item.lead.includes('\n'));
    return first && layoutOf(first.lead, (items.at(-1) as Item).lead);
  }

  private shiftIn(version: Version): Shift | undefined {
    const [from, to] = [this.layouts[version], this.layout];
    if (!from || !to) return undefined;
    return this.versions.length === 1 ? this.outerShift : [from, to];
  }

  private lead(item: Item, shift?: Shift): Piece {
    const lead = shift ? reindented(item.lead, ...shift) : item.lead;
    return lead === item.lead ? this.span(item, item.start, item.start + lead.length) : lead;
  }

  private body(item: Item, shift: Shift | undefined, winner?: Version): Piece {
    if (item.id === END) return '';
    return isWord(item)
      ? this.span(item, item.start + item.lead.length, item.stop)
      : () => this.children.built(item.id, shift, winner);
  }

  private span({ version }: Item, start: number, stop: number): Span {
    return { tree: this.classes.trees[version], start, stop };
  }

  /** A side's items, as if it had put the other side's riders beside their neighbours itself. */
  private withRiders(version: Version): Item[] {
    const { classes, parent } = this;
    const items = itemsOf(classes, version, classes.member(parent, version), this.isCode);
    const [before, after] = [new Map<number, Item[]>(), new Map<number, Item[]>()];
    for (const ride of this.places.ridesInto(parent).filter(({ mover }) => mover === version)) {
      const adder = opposite(ride.mover);
      const riders = ride.riders.map((id) => classItem(classes, adder, classes.member(id, adder)));
      if (ride.after === NONE) before.set(ride.before, riders);
      else after.set(ride.after, riders);
    }
    if (before.size + after.size === 0) return items;
    return items.flatMap((item) => [...(before.get(item.id) ?? []), item, ...(after.get(item.id) ?? [])]);
  }
}
