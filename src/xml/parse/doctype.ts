import { excerpt, Fault } from '../../base/error.js';
import type { Bytes } from '../../platform/index.js';
import { checkCharacters, readable } from '../characters.js';
import { DTD_NAME as NAME } from '../names.js';
import { characterReference } from './references.js';

/** What a DOCTYPE says about entities and defaults. Its other declarations are checked for form and have no effect. */
export interface Doctype {
  /** As written, with LF line ends. */
  readonly text: string;
  /** Its name, public and system literals and internal subset, without the spaces between; '' for each it lacks. */
  readonly parts: readonly string[];
  /** Replacement text by name. An external entity has none. */
  readonly entities: ReadonlyMap<string, string | undefined>;
  /** Entities with NDATA, to which nothing may refer. */
  readonly unparsed: ReadonlySet<string>;
  /** By the names of an element and an attribute, the source of the default that an ATTLIST gives, if it gives one. */
  readonly attributeDefaults: ReadonlyMap<string, ReadonlyMap<string, string | undefined>>;
  /** Whether there are declarations that were not read, so that an unknown entity may be among them. */
  readonly incomplete: boolean;
}

// A parameter entity's text can have a CR, from a character reference.
const S = '[ \\t\\n\\r]';
const LITERAL = `(?:"[^"]*"|'[^']*')`;
const PUBLIC_ID = `(?:"[-'()+,./:=?;!*#@$_%a-zA-Z0-9 \\n]*"|'[-()+,./:=?;!*#@$_%a-zA-Z0-9 \\n]*')`;
const EXTERNAL_ID = `(?:SYSTEM|PUBLIC${S}+${PUBLIC_ID})${S}+${LITERAL}`;
const ATTRIBUTE_TYPE = `(?:CDATA|ID(?:REFS?)?|ENTITY|ENTITIES|NMTOKENS?|(?:NOTATION${S}+)?\\([^()<>"',]+\\))`;
const ATTRIBUTE_DEFAULT = `(?:#REQUIRED|#IMPLIED|(?:#FIXED${S}+)?(?:"[^"<]*"|'[^'<]*'))`;

// With the `u` flag, a long literal would overflow the stack.
const sticky = (source: string): RegExp => new RegExp(source, 'y');

/** Compiled only for documents that have a DOCTYPE. */
function compileGrammar(): Record<
  'head' | 'entity' | 'attributes' | 'attribute' | 'reference' | 'inert' | 'tail',
  RegExp
> {
  const inert = [
    `${S}+`,
    '<!--(?=([^]*?--))\\1>',
    `<\\?(?![xX][mM][lL][ \\t\\n?])${NAME}(?:${S}[^]*?)?\\?>`,
    `<!ELEMENT${S}+${NAME}${S}+(?:EMPTY|ANY|\\([^<>"'%]+\\)[?*+]?)${S}*>`,
    `<!NOTATION${S}+${NAME}${S}+(?:${EXTERNAL_ID}|PUBLIC${S}+${PUBLIC_ID})${S}*>`,
  ];
  return {
    head: sticky(`<!DOCTYPE${S}+${NAME}(${S}+${EXTERNAL_ID})?${S}*(\\[)?`),
    entity: sticky(
      `<!ENTITY${S}+(%${S}+)?(${NAME})${S}+(?:(${LITERAL})|${EXTERNAL_ID}(${S}+NDATA${S}+${NAME})?)${S}*>`,
    ),
    attributes: sticky(
      `<!ATTLIST${S}+(${NAME})((?:${S}+${NAME}${S}+${ATTRIBUTE_TYPE}${S}+${ATTRIBUTE_DEFAULT})*)${S}*>`,
    ),
    attribute: sticky(`${S}+(${NAME})${S}+${ATTRIBUTE_TYPE}${S}+(${ATTRIBUTE_DEFAULT})`),
    reference: sticky(`%(${NAME});`),
    inert: sticky(inert.join('|')),
    tail: sticky(`\\]${S}*`),
  };
}

let grammar: ReturnType<typeof compileGrammar> | undefined;

/** Reads a whole DOCTYPE with LF line ends. Nothing external is loaded. */
export function readDoctype(text: string): Doctype {
  checkCharacters(text);
  const head = matchAt('head', text, 0);
  if (!head) throw new Fault('malformed DOCTYPE');
  const subset = new Subset();
  let at = head[0].length;
  if (head[2]) {
    at = subset.read(text, at);
    const tail = matchAt('tail', text, at);
    if (!tail) throw new Fault(`malformed declaration in the DOCTYPE: ${excerpt(text.slice(at), 30)}`, at);
    at += tail[0].length;
  }
  if (text.slice(at) !== '>') throw new Fault('expected ">" to end the DOCTYPE', at);
  const { entities, unparsed, attributeDefaults, hasReferences } = subset;
  const incomplete = head[1] !== undefined || hasReferences;
  return { text, parts: partsOf(text), entities, unparsed, attributeDefaults, incomplete };
}

function partsOf(text: string): string[] {
  const pattern = `^<!DOCTYPE${S}+(${NAME})${S}*(?:SYSTEM|PUBLIC${S}+(${LITERAL}))?${S}*(${LITERAL})?${S}*(?:\\[([^]*)\\])?`;
  return (new RegExp(pattern).exec(text) ?? []).slice(1).map((part) => part ?? '');
}

/** Parameter entities nest no deeper than this, which keeps the stack safe. */
const MOST_NESTED = 64;

class Subset {
  readonly entities = new Map<string, string | undefined>();
  readonly unparsed = new Set<string>();
  readonly attributeDefaults = new Map<string, Map<string, string | undefined>>();
  hasReferences = false;
  /**
   * The replacement text of each parameter entity. It is emptied after the first reference: only the first declaration
   * of a name counts, so reading the same declarations again would add nothing.
   */
  private readonly parameters = new Map<string, string | undefined>();

  /** Reads declarations from `start` on, and returns where they end. */
  read(text: string, start: number, depth = 0): number {
    for (let at = start; ; ) {
      const entity = matchAt('entity', text, at);
      const reference = matchAt('reference', text, at);
      const attributes = matchAt('attributes', text, at);
      const found = entity ?? reference ?? attributes ?? matchAt('inert', text, at);
      if (!found) return at;
      try {
        if (entity) this.declare(entity);
        if (reference) this.include(reference[1], depth);
        if (attributes) this.noteDefaults(attributes);
      } catch (error) {
        throw error instanceof Fault ? new Fault(error.message, at) : error;
      }
      at += found[0].length;
    }
  }

  private declare([, parameter, name, literal, notation]: RegExpExecArray): void {
    if (parameter && notation) throw new Fault('a parameter entity cannot have NDATA');
    const replacement = literal === undefined ? undefined : replacementText(literal.slice(1, -1));
    const declared = parameter ? this.parameters : this.entities;
    if (declared.has(name)) return;
    declared.set(name, replacement);
    if (notation) this.unparsed.add(name);
  }

  private noteDefaults([, element, list]: RegExpExecArray): void {
    for (let at = 0; at < list.length; ) {
      const [whole, name, given] = matchAt('attribute', list, at) as RegExpExecArray;
      at += whole.length;
      const defaults = this.attributeDefaults.get(element) ?? new Map<string, string | undefined>();
      this.attributeDefaults.set(element, defaults);
      if (!defaults.has(name)) defaults.set(name, /["'](.*).$/s.exec(given)?.[1]);
    }
  }

  private include(name: string, depth: number): void {
    this.hasReferences = true;
    const text = this.parameters.get(name);
    if (!text) return;
    this.parameters.set(name, '');
    if (depth >= MOST_NESTED) throw new Fault(`parameter entities nest more than ${MOST_NESTED} deep`);
    if (this.read(text, 0, depth + 1) < text.length) throw new Fault(`%${name}; holds a malformed declaration`);
  }
}

/** Character references in an entity's value are resolved at once; entity references only when the entity is used. */
function replacementText(literal: string): string {
  return literal.replace(/&#([^;]*);|&[^\s&;]+;|[&%]/g, (found, digits: string | undefined) => {
    if (found.length === 1) throw new Fault(`a bare "${found}" is not allowed in an entity's value`);
    const value = digits === undefined ? found : readable(characterReference(digits));
    checkCharacters(value);
    return value;
  });
}

function matchAt(rule: keyof NonNullable<typeof grammar>, text: string, at: number): RegExpExecArray | null {
  grammar ??= compileGrammar();
  grammar[rule].lastIndex = at;
  return grammar[rule].exec(text);
}

/** Where the DOCTYPE that starts at `start` ends, or -1. */
export function doctypeStop(source: Bytes, start: number): number {
  const past = (closer: string, from: number): number => {
    const found = source.indexOf(closer, from);
    return found < 0 ? source.length : found + closer.length;
  };
  let inSubset = false;
  for (let at = start; at < source.length; ) {
    const character = String.fromCharCode(source[at++]);
    if (character === '"' || character === "'") at = past(character, at);
    else if (character === '[' || character === ']') inSubset = character === '[';
    else if (character === '>' && !inSubset) return at;
    else if (character === '<' && source.toString('latin1', at, at + 3) === '!--') at = past('-->', at + 3);
    else if (character === '<' && source.toString('latin1', at, at + 1) === '?') at = past('?>', at);
  }
  return -1;
}
