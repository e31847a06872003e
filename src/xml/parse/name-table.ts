import type { Bytes } from '../../platform/index.js';
import { sameBytes } from '../bytes.js';
import { isQName, Name, prefixOf } from '../names.js';
import { declaredPrefix, type Scope } from '../scope.js';
import type { Columns } from '../tree/columns.js';

const MOST_TRIES = 32;

/** A name as the source spells it, before its prefix is resolved. */
export class WrittenName {
  readonly valid: boolean;
  readonly prefix: string;
  /** For `xmlns:p`, the prefix `p`; for `xmlns`, ''. Undefined for any other name. */
  readonly declares: string | undefined;
  /** The offset of the last start tag with an attribute of this name. It detects a duplicate without a search. */
  seenAt = -1;
  /** The name's tag as an attribute without a prefix, or as the target of a processing instruction. */
  plainTag = 0;
  lastScope: Scope | undefined = undefined;
  lastTag = 0;
  readonly tags = new Map<Scope, number>();

  constructor(
    readonly qname: string,
    readonly hash: number,
    /** The span of the name's first occurrence in the source. */
    readonly start: number,
    readonly stop: number,
  ) {
    this.valid = isQName(qname);
    this.prefix = prefixOf(qname);
    this.declares = declaredPrefix(qname);
  }
}

/** Interns names straight from the bytes, so that a name costs a string only the first time. */
export class NameTable {
  private slots: (WrittenName | undefined)[] = new Array(256).fill(undefined);
  private size = 0;
  /** By name, the tags that the columns have taken over from a model. */
  private readonly adopted = new Map<string, number[]>();

  constructor(
    private readonly bytes: Bytes,
    private readonly columns: Columns,
  ) {
    for (const [tag, { qname }] of columns.names.entries())
      if (!this.adopted.get(qname)?.push(tag)) this.adopted.set(qname, [tag]);
  }

  intern(start: number, stop: number, hash: number): WrittenName {
    const { bytes, slots } = this;
    const mask = slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const known = slots[slot];
      if (known === undefined) return this.add(new WrittenName(bytes.toString('utf8', start, stop), hash, start, stop));
      if (known.hash === hash && sameBytes(bytes, start, stop, bytes, known.start, known.stop)) return known;
    }
  }

  /** The tag of an element or a prefixed attribute, or 0 if the prefix is not bound. */
  tagIn(written: WrittenName, scope: Scope): number {
    if (written.lastScope !== scope) {
      const uri = scope.lookup(written.prefix);
      if (uri === undefined) return 0;
      written.lastScope = scope;
      written.lastTag = written.tags.get(scope) ?? this.tagFor(written.qname, uri, scope);
      written.tags.set(scope, written.lastTag);
    }
    return written.lastTag;
  }

  plainTag(written: WrittenName): number {
    written.plainTag ||= this.tagFor(written.qname, '', this.columns.scopes[0]);
    return written.plainTag;
  }

  private tagFor(qname: string, uri: string, scope: Scope): number {
    const { columns } = this;
    const tags = this.adopted.get(qname) ?? [];
    // A name can have a tag in each of many scopes, and searching them all would be quadratic.
    const known = tags
      .slice(0, MOST_TRIES)
      .find((tag) => columns.scopes[tag] === scope && columns.names[tag].uri === uri);
    return known ?? columns.addTag(new Name(qname, uri), scope);
  }

  private add(written: WrittenName): WrittenName {
    if (++this.size * 2 > this.slots.length) {
      const all = this.slots;
      this.slots = new Array(all.length * 4).fill(undefined);
      for (const known of all) if (known) this.place(known);
    }
    this.place(written);
    return written;
  }

  private place(written: WrittenName): void {
    const mask = this.slots.length - 1;
    let slot = written.hash & mask;
    while (this.slots[slot]) slot = (slot + 1) & mask;
    this.slots[slot] = written;
  }
}
