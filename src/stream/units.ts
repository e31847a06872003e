import { entryOf } from '../base/collections.js';
import { customRank } from '../diff/identity/fields.js';
import * as shared from '../kernel/shared.js';
import { Bytes } from '../platform/index.js';
import { isSpace } from '../xml/bytes.js';
import type { Kernel, NodeHost } from '../xml/kernel.js';
import type { Name } from '../xml/names.js';
import { ATTRIBUTE, ELEMENT } from '../xml/tree/columns.js';
import { writtenIn } from '../xml/tree/written.js';
import { SampleWatch } from './sample.js';

// Cuts a document into *frames* and *units* as it is read. A frame is the root, or an element of more than a certain size. A
// unit is any other element whose parent is a frame, with the whitespace before it. In an export, the units are its records.
// The units of one name in one frame are a *group*.

/** The part of a document that is in memory, from the offset `start` on. */
export interface Held {
  bytes: Bytes;
  start: number;
}

export interface Unit {
  /** Offsets in the document. */
  start: number;
  stop: number;
  tag: number;
  nodes: number;
  /** The kernel's hash of its content, which also covers its namespaces and entities. */
  hash: number;
  isSampled: boolean;
}

/** An element that is open, and so may still become a frame. */
interface Open {
  readonly node: number;
  readonly tag: number;
  readonly start: number;
  /** Its number, once it is a frame. */
  frame: number | undefined;
  /** Its children so far, which become units if it becomes a frame. */
  readonly waiting: Unit[];
  /** By tag, the groups of its units. */
  readonly groups: number[];
  /** How many child elements it has had, and the label of the first while exactly every other child has that label. */
  children: number;
  leader: number | undefined;
  /** The first node after it, once that is known. Then `stop` and `hash` are too. */
  end: number | undefined;
  stop: number;
  hash: number;
}

/** Numbers the frames and groups of two documents, so that those in the same place have the same number. */
export class Groups {
  /** By group, its frame. */
  readonly frames: number[] = [];
  /** The frames whose children take turns, as in `<key>a</key><true/><key>b</key><false/>`. Their units mean nothing alone. */
  readonly paired = new Set<number>();
  private readonly numbers = new Map<string, number>();

  frame(place: string): number {
    return entryOf(this.numbers, place, () => this.numbers.size);
  }

  group(frame: number, qname: string): number {
    return entryOf(this.numbers, `${frame} ${qname}`, () => this.frames.push(frame) - 1);
  }
}

export class UnitCutter implements NodeHost {
  /** Set once the tokenizer has been made. */
  names: readonly Name[] = [];
  hasRoot = false;
  private watch: SampleWatch | undefined;
  private readonly stack: Open[] = [];
  /** How many frames there were at each place. */
  private readonly seen = new Map<string, number>();
  /** The number of the batch's first node. Like the kernel's numbers, it wraps around. */
  private first = 1;
  /** The number of the last node of the sample. */
  private lastSampled = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly held: Held,
    private readonly groups: Groups,
    private readonly largestUnit: number,
    private readonly onUnit: (unit: Unit, group: number) => void,
  ) {}

  get sample(): SampleWatch {
    this.watch ??= new SampleWatch(this.names);
    return this.watch;
  }

  /** The offsets of the open elements, the outermost first. */
  get openStarts(): number[] {
    return this.stack.map(({ start }) => start);
  }

  /** From where on the document must stay in memory, if it has been read up to `reached`. */
  neededFrom(reached: number): number {
    this.promote(reached);
    return this.withSpaceBefore(this.stack.find(({ frame }) => frame === undefined)?.start ?? reached);
  }

  closed(node: number, end: number, stop: number, hash: number): void {
    const element = this.stack.findLast((each) => each.node === node);
    if (element) Object.assign(element, { end, stop: this.held.start + stop, hash });
  }

  takeBatch(count: number): number {
    const { kernel, first, stack, sample, held } = this;
    const address = kernel.exports.batchAddress();
    const kinds = kernel.bytesAt(address + shared.KINDS, count);
    const columns = [
      shared.TAGS,
      shared.PARENTS,
      shared.SUBTREE_ENDS,
      shared.SOURCE_STARTS,
      shared.SOURCE_ENDS,
      shared.HASHES,
    ];
    const [tags, parents, ends, starts, stops, hashes] = columns.map((at) => kernel.intsAt(address + at, count));
    const watch = (from: number, to: number, outerTag: number): void => {
      for (let at = from; at < to; at++) {
        let isSampled = false;
        if (kinds[at] === ATTRIBUTE) isSampled = sample.attribute(tags[at]);
        else if (kinds[at] === ELEMENT) {
          const parentTag = at === from ? outerTag : tags[(parents[at] - first) | 0];
          isSampled = sample.element(
            tags[at],
            parents[at],
            parentTag,
            stops[at] !== 0 && ends[at] === ((first + at + 1) | 0),
          );
        }
        if (isSampled) this.lastSampled = (first + at) | 0;
      }
    };
    for (let at = 0; at < count; ) {
      const node = (first + at) | 0;
      this.closeBefore(node);
      const isClosed = stops[at] !== 0;
      const isUnit =
        kinds[at] === ELEMENT && isClosed && stack.length > 0 && stops[at] - starts[at] <= this.largestUnit;
      const next = isUnit ? (ends[at] - first) | 0 : at + 1;
      if (kinds[at] === ELEMENT || kinds[at] === ATTRIBUTE)
        watch(at, next, stack.length > 0 ? stack[stack.length - 1].tag : 0);
      if (kinds[at] === ELEMENT) {
        const tag = tags[at];
        const start = held.start + starts[at];
        const stop = held.start + stops[at];
        const hash = hashes[at];
        this.countChild(tag);
        if (isUnit) this.offer({ start, stop, tag, nodes: next - at, hash, isSampled: this.isSampledSince(node) });
        else {
          const end = isClosed ? ends[at] : undefined;
          stack.push({
            node,
            tag,
            start,
            frame: undefined,
            waiting: [],
            groups: [],
            children: 0,
            leader: undefined,
            end,
            stop,
            hash,
          });
        }
      }
      at = next;
    }
    this.first = (first + count) | 0;
    this.closeBefore(this.first);
    return shared.BATCH;
  }

  private countChild(tag: number): void {
    this.hasRoot = true;
    if (this.stack.length === 0) return;
    const parent = this.stack[this.stack.length - 1];
    const { label } = this.names[tag];
    if (parent.children === 0) parent.leader = label;
    if ((label === parent.leader) !== (parent.children++ % 2 === 0)) parent.leader = undefined;
  }

  private isSampledSince(node: number): boolean {
    return ((this.lastSampled - node) | 0) >= 0;
  }

  private closeBefore(node: number): void {
    const { stack } = this;
    while (stack.length > 0 && stack[stack.length - 1].end === node) {
      const element = stack[stack.length - 1];
      this.promote(element.stop);
      stack.pop();
      const { start, stop, tag, hash, frame } = element;
      if (frame !== undefined && element.leader !== undefined && element.children > 1) this.groups.paired.add(frame);
      if (frame === undefined)
        this.offer({
          start,
          stop,
          tag,
          nodes: (node - element.node) | 0,
          hash,
          isSampled: this.isSampledSince(element.node),
        });
    }
  }

  private offer(child: Unit): void {
    const parent = this.stack[this.stack.length - 1];
    if (parent.frame === undefined) this.promote(child.stop);
    if (parent.frame === undefined) parent.waiting.push(child);
    else this.emit(child, parent, parent.frame);
  }

  private emit(unit: Unit, parent: Open, frame: number): void {
    parent.groups[unit.tag] ??= this.groups.group(frame, this.names[unit.tag].qname);
    unit.start = this.withSpaceBefore(unit.start);
    this.onUnit(unit, parent.groups[unit.tag]);
  }

  /** Makes frames of the open elements that have grown too large by an offset. */
  private promote(reached: number): void {
    for (const [depth, element] of this.stack.entries()) {
      if (element.frame !== undefined) continue;
      if (depth > 0 && reached - element.start <= this.largestUnit) return;
      const place = depth === 0 ? '/' : `${this.stack[depth - 1].frame}/${this.headOf(element)}`;
      const count = this.seen.get(place) ?? 0;
      this.seen.set(place, count + 1);
      element.frame = this.groups.frame(`${place}[${count}]`);
      for (const child of element.waiting.splice(0)) this.emit(child, element, element.frame);
    }
  }

  /** A frame's name, and its `id`, `key` or `name`. Its other attributes may change, as a time stamp does. */
  private headOf({ start, tag }: Open): string {
    const { bytes } = this.held;
    const { qname } = this.names[tag];
    const from = start - this.held.start + 1 + Bytes.byteLength(qname);
    const stop = bytes.indexOf('<', from);
    const attributes = writtenIn(bytes.toString('utf8', from, stop < 0 ? bytes.length : stop));
    return qname + (attributes.find((each) => Number.isFinite(customRank(each.qname)))?.quoted ?? '');
  }

  private withSpaceBefore(offset: number): number {
    const { bytes, start } = this.held;
    let at = offset - start;
    while (at > 0 && isSpace(bytes[at - 1])) at--;
    return start + at;
  }
}
