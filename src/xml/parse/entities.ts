import { excerpt, Fault } from '../../base/error.js';
import { checkCharacters, opaqueReference, readable } from '../characters.js';
import { isNCName } from '../names.js';
import type { Doctype } from './doctype.js';
import { characterReference, PREDEFINED, referencedEntities, withPairsJoined } from './references.js';

/** Entities nest no deeper than this, which keeps the stack safe. */
const MOST_NESTED = 64;

const IN_TEXT = /&([^\s&;<]*)(;?)|<!\[CDATA\[([\s\S]*?)\]\]>/g;
const IN_ATTRIBUTE = /&([^\s&;<]*)(;?)|[\t\n\r<]/g;

/** Turns source into values, by the entities of one document. Source must come with LF line ends. */
export class Entities {
  /** The declared or opaque entities that the document refers to. */
  readonly used = new Set<string>();
  /** Called with the size of each expansion before it is made. Throws if that exceeds the limit. */
  onExpansion: ((size: number) => void) | undefined;
  private readonly sizes = new Map<string, number>();
  private readonly inText = new Map<string, string>();
  private readonly inAttribute = new Map<string, string>();

  constructor(
    readonly doctype?: Doctype,
    private readonly standalone = false,
    /** Whether an entity that is not declared is taken for an external one, and a reference may be to any character. */
    readonly isLenient = false,
    /** Whether a reference may be to a control character, as in XML 1.1. */
    private readonly allowsControls = false,
  ) {}

  text(source: string, nested = false): string {
    const value = source.replace(IN_TEXT, (_, name: string, end: string, cdata: string | undefined, index: number) =>
      cdata === undefined ? this.resolve(name, end, index, false, nested) : cdata,
    );
    return this.isLenient ? withPairsJoined(value) : value;
  }

  attribute(source: string, nested = false): string {
    const value = source.replace(IN_ATTRIBUTE, (found, name: string | undefined, end: string, index: number) => {
      if (found === '<') throw new Fault('"<" is not allowed in an attribute value; write &lt;', index);
      return name === undefined ? ' ' : this.resolve(name, end, index, true, nested);
    });
    return this.isLenient ? withPairsJoined(value) : value;
  }

  /**
   * The URI that an ATTLIST default gives to `xmlns:prefix`. `elements` run from the root down, and the innermost one
   * with such a default decides.
   */
  defaultUri(prefix: string, elements: readonly { readonly qname: string }[]): string | undefined {
    const defaultOn = ({ qname }: { qname: string }): string | undefined =>
      this.doctype?.attributeDefaults.get(qname)?.get(`xmlns:${prefix}`);
    const nearest = elements.findLast((element) => defaultOn(element) !== undefined);
    return nearest && this.attribute(defaultOn(nearest) as string);
  }

  /** The replacement text of an internal entity. */
  replacement(name: string): string | undefined {
    return PREDEFINED.has(name) ? undefined : this.doctype?.entities.get(name);
  }

  /** What an entity expands to, in characters, found without expanding it. Refuses a circular definition. */
  size(name: string, open: readonly string[] = []): number {
    const replacement = this.replacement(name);
    if (replacement === undefined) return 0;
    let size = this.sizes.get(name);
    if (size !== undefined) return size;
    if (open.includes(name)) throw new Fault(`the entity &${name}; refers to itself`);
    if (open.length >= MOST_NESTED) throw new Fault(`entities nest more than ${MOST_NESTED} deep`);
    size = replacement.length;
    const active = replacement.replace(/<!\[CDATA\[[\s\S]*?(\]\]>|$)|<!--[\s\S]*?(-->|$)|<\?[\s\S]*?(\?>|$)/g, '');
    for (const inner of referencedEntities(active)) size += this.size(inner, [...open, name]);
    this.sizes.set(name, size);
    return size;
  }

  /** Whether a reference to this entity is allowed and stays unresolved. */
  isOpaque(name: string): boolean {
    const { doctype } = this;
    if (!doctype) return this.isLenient;
    if (doctype.unparsed.has(name)) return false;
    if (doctype.entities.has(name)) return doctype.entities.get(name) === undefined;
    return this.isLenient || (doctype.incomplete && !this.standalone);
  }

  /** The entities that this document uses and that `other` defines differently, directly or through a nested entity. */
  redefinedBy(other: Entities): Set<string> {
    const changed = new Set<string>();
    if (other.doctype?.text === this.doctype?.text) return changed;
    const same = (name: string): boolean =>
      this.replacement(name) === other.replacement(name) && this.isOpaque(name) === other.isOpaque(name);
    for (const name of this.used) {
      const closure = new Set([name]);
      for (const each of closure)
        for (const inner of referencedEntities(this.replacement(each) ?? '')) closure.add(inner);
      if (![...closure].every(same)) changed.add(name);
    }
    return changed;
  }

  private resolve(name: string, end: string, index: number, inAttribute: boolean, nested: boolean): string {
    try {
      if (!end || !name) throw new Fault('a bare "&" is not allowed; write &amp;');
      if (name.startsWith('#')) return this.character(name.slice(1));
      return PREDEFINED.get(name) ?? this.expand(name, inAttribute, nested);
    } catch (error) {
      throw error instanceof Fault ? new Fault(error.message, index) : error;
    }
  }

  private character(digits: string): string {
    const value = characterReference(digits);
    const isControl = value > '\0' && value < ' ';
    if (!this.isLenient && !(isControl && this.allowsControls)) checkCharacters(readable(value));
    return value;
  }

  private expand(name: string, inAttribute: boolean, nested: boolean): string {
    this.used.add(name);
    const replacement = this.replacement(name);
    if (replacement === undefined) return this.opaque(name, inAttribute);
    if (!nested) this.onExpansion?.(this.size(name));
    const known = inAttribute ? this.inAttribute : this.inText;
    const value = known.get(name) ?? (inAttribute ? this.attribute(replacement, true) : this.text(replacement, true));
    known.set(name, value);
    return value;
  }

  private opaque(name: string, inAttribute: boolean): string {
    if (!isNCName(name)) throw new Fault(`malformed entity reference &${excerpt(name, 30)};`);
    if (!this.isOpaque(name)) {
      const why = this.doctype?.unparsed.has(name) ? 'is unparsed data' : 'is not declared';
      throw new Fault(`the entity &${name}; ${why}`);
    }
    if (inAttribute && this.doctype?.entities.has(name)) {
      throw new Fault(`the external entity &${name}; is not allowed in an attribute value`);
    }
    return opaqueReference(name);
  }
}
