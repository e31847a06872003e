import { excerpt } from '../../base/error.js';
import { limitError, limitOf } from '../../base/limits.js';
import type { ReadOptions } from '../../types/options.js';
import { APOSTROPHE, BANG, EQUALS, GREATER, IS_SPACE, LESS, OPEN_BRACKET, QUESTION, QUOTE, SLASH } from '../bytes.js';
import { hasOpaque } from '../characters.js';
import type { Decoded } from '../encoding/decode.js';
import { bindingFault, declaredPrefix, outermostScope, type Scope } from '../scope.js';
import {
  ATTRIBUTE,
  COMMENT,
  Columns,
  DEFAULTED,
  ELEMENT,
  EMPTY_SOURCE,
  ENTITY,
  INSTRUCTION,
  TEXT,
} from '../tree/columns.js';
import { HASH_PRIME, HASH_SEED } from '../tree/hash.js';
import { Source } from '../tree/source.js';
import { type Prolog, Tree } from '../tree/tree.js';
import { DefaultedPrefixes } from './defaulted-prefixes.js';
import { NameTable, type WrittenName } from './name-table.js';
import { readProlog } from './prolog.js';
import { Reuse } from './reuse.js';
import { Scanner } from './scanner.js';

/** Bytes that can be part of a name. Each distinct name is checked in full once, when it is interned. */
const IN_NAME = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte > 0x7f || /[\w:.-]/.test(String.fromCharCode(byte))),
);

/**
 * The arrays start with one node per this many bytes of source. Unused pages cost no memory, and growing costs a copy.
 */
const BYTES_PER_NODE = 7;
/**
 * An element may have `maxNodes` divided by this many children. A list of siblings is matched and edited as a whole,
 * which takes about this many times the memory per node.
 */
const NODES_PER_CHILD = 4;

export interface ParseOptions extends ReadOptions {
  /**
   * Keep the namespace declarations that repeat what is in scope. In a script, they are copied with a literal element.
   */
  readonly keepRepeats?: boolean;
  /** Leave the references to entities that hold markup unresolved, as if the entities were external. */
  readonly keepReferences?: boolean;
}

/**
 * Parses XML 1.0 with namespaces. `model` is a similar document, parsed with the same options. Nodes with the same
 * source are copied from it, which saves time: see `Reuse`.
 */
export function parse(decoded: Decoded, input: string, options: ParseOptions = {}, model?: Tree): Tree {
  const scanner = new Scanner(new Source(input, decoded), options.lenient);
  const prolog = readProlog(scanner, decoded, options, options.keepReferences);
  const tree = new Parser(scanner, prolog, options, model).document();
  checkWidth(tree, Math.ceil(limitOf(options, 'maxNodes') / NODES_PER_CHILD));
  return tree;
}

function checkWidth(tree: Tree, most: number): void {
  const { subtreeEnds } = tree;
  for (let node = 0; node < tree.count; node = tree.size(node) > most ? node + 1 : subtreeEnds[node]) {
    if (tree.size(node) <= most) continue;
    let children = 0;
    for (let child = tree.firstChild(node); child < subtreeEnds[node]; child = subtreeEnds[child]) children++;
    if (children > most) throw limitError('maxNodes', `this element has more than ${most} children`, tree.place(node));
  }
}

/** An attribute that waits for the end of its tag, since a declaration after it may bind its prefix. */
interface Pending {
  name: WrittenName;
  start: number;
  stop: number;
  hash: number;
  flags: number;
}

class Parser {
  private readonly columns: Columns;
  private readonly names: NameTable;
  private readonly maxDepth: number;
  private readonly keepRepeats: boolean;
  private readonly reuse: Reuse | undefined;
  private readonly defaulted: DefaultedPrefixes | undefined;
  /** The names of the open elements. */
  private readonly open: WrittenName[] = [];
  /** Reused from tag to tag. */
  private readonly pending: Pending[] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly prolog: Prolog,
    options: ParseOptions,
    model: Tree | undefined,
  ) {
    this.maxDepth = limitOf(options, 'maxDepth');
    this.keepRepeats = options.keepRepeats ?? false;
    // One more, for the document itself.
    const most = Math.floor(limitOf(options, 'maxNodes')) + 1;
    // A model gives a closer estimate of the node count. That matters, as even unused capacity hastens garbage
    // collection.
    const growth = model ? Math.max(0, scanner.bytes.length - model.bytes.length) : scanner.bytes.length;
    const room = 16 + Math.floor((model?.count ?? 0) * 1.02 + growth / BYTES_PER_NODE);
    this.columns = new Columns(Math.min(most, room), (current) => {
      if (current < most) return Math.min(most, 2 * current);
      throw limitError('maxNodes', `the input has more than ${most - 1} nodes`, { input: scanner.source.input });
    });
    this.columns.scopes[0] = outermostScope(options.lenient ?? false);
    this.reuse = model && new Reuse(model, scanner.bytes, this.columns);
    this.names = new NameTable(scanner.bytes, this.columns);
    const defaults = [...(prolog.entities.doctype?.attributeDefaults.values() ?? [])];
    const hasDefaults = defaults.some((each) => [...each.keys()].some(declaredPrefix));
    this.defaulted = hasDefaults ? new DefaultedPrefixes(scanner, this.columns) : undefined;
  }

  document(): Tree {
    const { scanner, columns, prolog } = this;
    scanner.at = prolog.declarationStop;
    this.miscellany();
    if (prolog.doctypeStop > 0) {
      scanner.at = prolog.doctypeStop;
      this.miscellany();
    }
    if (scanner.at === scanner.bytes.length) scanner.fail('the document has no root element');
    if (scanner.entities.isLenient) this.fragment();
    else {
      if (scanner.peek() !== LESS || scanner.peek(1) === BANG) this.expected('the root element');
      this.element();
      this.content();
    }
    this.miscellany();
    if (scanner.at < scanner.bytes.length) this.expected('nothing after the root element');
    columns.close(scanner.at);
    scanner.entities.onExpansion = undefined;
    return new Tree(columns, scanner.source, prolog);
  }

  /**
   * Under `lenient`, reads any elements and text at the top level. Whitespace after the last of them gives no node,
   * just as after a root element.
   */
  private fragment(): void {
    const { scanner, columns } = this;
    const { bytes } = scanner;
    for (let end = scanner.miscellanyStop(scanner.at); end < bytes.length; end = scanner.miscellanyStop(scanner.at)) {
      while (scanner.at <= end) {
        if (scanner.sees('<!--')) this.comment();
        else if (scanner.sees('<?')) this.instruction();
        else if (scanner.sees('</')) this.expected('an element or text');
        else if (scanner.peek() !== LESS || scanner.sees('<![')) this.looseText();
        else {
          this.element();
          this.content();
        }
      }
    }
    if (!columns.kinds.includes(ELEMENT)) scanner.fail('the document has no element', 0);
  }

  private looseText(): void {
    const { scanner } = this;
    const { bytes, at: start } = scanner;
    let hasValue = scanner.text();
    if (scanner.miscellanyStop(scanner.at) === bytes.length) {
      let stop = scanner.at;
      while (IS_SPACE[bytes[stop - 1]] === 1) stop--;
      [scanner.bytes, scanner.at] = [bytes.subarray(0, stop), start];
      hasValue = scanner.text();
      scanner.bytes = bytes;
    }
    if (hasValue) this.columns.addLeaf(TEXT, 0, start, scanner.at, scanner.hash, scanner.flags);
  }

  private miscellany(): void {
    for (const { scanner } = this; ; ) {
      scanner.skipSpace();
      if (scanner.sees('<!--')) this.comment();
      else if (scanner.sees('<?')) this.instruction();
      else return;
    }
  }

  // The methods from here to `endTag` run for every node, mostly before V8 has optimized them. So they keep the offset
  // in a local variable, and leave building error messages to `expected`. A read past the end gives undefined, which
  // matches nothing.

  private content(): void {
    const { scanner, columns, open } = this;
    const { bytes } = scanner;
    while (open.length > 0) {
      const start = scanner.at;
      const next = bytes[start + 1];
      if (bytes[start] !== LESS || (next === BANG && bytes[start + 2] === OPEN_BRACKET)) {
        if (start === bytes.length) scanner.fail(`the input ends, but ${this.openElement()} is not closed`);
        if (scanner.text()) columns.addLeaf(TEXT, 0, start, scanner.at, scanner.hash, scanner.flags);
        else columns.flags[columns.open] |= EMPTY_SOURCE | (scanner.flags & ENTITY);
      } else if (next === SLASH) this.endTag();
      else if (next === BANG) this.comment();
      else if (next === QUESTION) this.instruction();
      else this.element();
    }
  }

  private element(): void {
    const stop = this.reuse === undefined ? 0 : this.reuse.take(this.scanner.at);
    if (stop === 0) this.startTag();
    else this.scanner.at = stop;
  }

  private close(): void {
    const element = this.columns.open;
    this.columns.close(this.scanner.at);
    this.reuse?.closed(element);
  }

  private startTag(): void {
    const { scanner, columns, open } = this;
    const { bytes, at: start } = scanner;
    const name = this.name(start + 1, 'an element name after "<" (in text, write &lt;)');
    let at = scanner.at;
    let count = 0;
    let flags = 0;
    let declarations: Map<string, string> | undefined;
    for (;;) {
      const previousStop = at;
      while (IS_SPACE[bytes[at]] === 1) at++;
      if (bytes[at] === GREATER || (bytes[at] === SLASH && bytes[at + 1] === GREATER)) break;
      if (at === previousStop) this.expected(`a space or the end of <${excerpt(name.qname)}>`, at);
      const attribute = this.attribute(at, count, start);
      at = attribute.stop;
      flags |= attribute.flags & ENTITY;
      if (attribute.name.declares === undefined) count++;
      else declarations = (declarations ?? new Map()).set(attribute.name.declares, this.namespaceOf(attribute));
    }
    if (open.length >= this.maxDepth) {
      throw limitError('maxDepth', `elements nest more than ${this.maxDepth} deep`, scanner.source.place(start));
    }
    const outer = columns.scopes[columns.tags[columns.open]];
    let scope = declarations ? outer.with(declarations, this.keepRepeats) : outer;
    const needed = this.defaulted?.neededBy([name, ...this.attributeNames(count)], [...open, name], scope, start);
    if (needed?.size) {
      scope = outer.with(new Map([...(declarations ?? []), ...needed]), this.keepRepeats);
      flags |= DEFAULTED | ENTITY;
    }
    columns.openElement(name.lastScope === scope ? name.lastTag : this.tagOf(name, scope, start), start, flags);
    if (count > 0) this.addAttributes(count, scope);
    scanner.at = at + (bytes[at] === SLASH ? '/>'.length : '>'.length);
    if (bytes[at] === SLASH) this.close();
    else open.push(name);
  }

  private attribute(start: number, slot: number, tagStart: number): Pending {
    const { scanner } = this;
    const { bytes } = scanner;
    const name = this.name(start, 'an attribute name or the end of the tag');
    if (name.seenAt === tagStart) scanner.fail(`the attribute "${excerpt(name.qname)}" is given twice`, start);
    name.seenAt = tagStart;
    let { at } = scanner;
    while (IS_SPACE[bytes[at]] === 1) at++;
    if (bytes[at++] !== EQUALS) this.expected(`"=" after "${excerpt(name.qname)}"`, at - 1);
    while (IS_SPACE[bytes[at]] === 1) at++;
    if (bytes[at] !== QUOTE && bytes[at] !== APOSTROPHE) this.expected('a value in quotes', at);
    scanner.at = at + 1;
    scanner.attributeValue(bytes[at]);
    if (slot === this.pending.length) this.pending.push({ name, start, stop: 0, hash: 0, flags: 0 });
    const pending = this.pending[slot];
    pending.name = name;
    pending.start = start;
    pending.stop = scanner.at;
    pending.hash = scanner.hash;
    pending.flags = scanner.flags;
    return pending;
  }

  private attributeNames(count: number): WrittenName[] {
    return this.pending.slice(0, count).map(({ name }) => name);
  }

  private namespaceOf({ name, start, stop }: Pending): string {
    const { scanner } = this;
    const valueStart = scanner.bytes.indexOf(scanner.bytes[stop - 1], start) + 1;
    const uri = scanner.within(valueStart, stop - 1, (text) => scanner.entities.attribute(text));
    if (hasOpaque(uri)) scanner.fail('the namespace depends on an external DTD, which is never read', start);
    const fault = bindingFault(name.declares ?? '', uri);
    if (fault) scanner.fail(fault, start);
    return uri;
  }

  private addAttributes(count: number, scope: Scope): void {
    const { columns } = this;
    let prefixed: Set<string> | undefined;
    for (let slot = 0; slot < count; slot++) {
      const { name, start, stop, hash, flags } = this.pending[slot];
      const tag = name.prefix ? this.tagOf(name, scope, start) : name.plainTag || this.names.plainTag(name);
      if (name.prefix && count > 1) {
        const { expanded } = columns.names[tag];
        if (prefixed?.has(expanded)) this.scanner.fail(`the attribute ${excerpt(expanded)} is given twice`, start);
        prefixed = (prefixed ?? new Set<string>()).add(expanded);
      }
      columns.addLeaf(ATTRIBUTE, tag, start, stop, hash, flags);
    }
  }

  private tagOf(name: WrittenName, scope: Scope, at: number): number {
    return this.names.tagIn(name, scope) || this.scanner.fail(`the prefix "${name.prefix}" is not declared`, at);
  }

  private endTag(): void {
    const { scanner } = this;
    const { bytes, at: start } = scanner;
    const name = this.open[this.open.length - 1];
    let at = start + '</'.length;
    let known = name.start;
    for (; known < name.stop && bytes[at] === bytes[known]; known++) at++;
    while (IS_SPACE[bytes[at]] === 1) at++;
    if (known < name.stop || bytes[at] !== GREATER) this.expected(`the end of ${this.openElement()}`, start);
    this.open.pop();
    scanner.at = at + 1;
    this.close();
  }

  private comment(): void {
    const { scanner } = this;
    const start = scanner.at;
    if (!scanner.sees('<!--')) this.expected('a comment or a CDATA section');
    scanner.at += '<!--'.length;
    scanner.rawValue('--', 'comment');
    if (scanner.peek() !== GREATER) scanner.fail('"--" is not allowed in a comment', scanner.at - '--'.length);
    this.columns.addLeaf(COMMENT, 0, start, ++scanner.at, scanner.hash, scanner.flags);
  }

  private instruction(): void {
    const { scanner } = this;
    const start = scanner.at;
    const target = this.name(start + '<?'.length, 'the target of a processing instruction');
    if (/^xml$/i.test(target.qname)) scanner.fail('an XML declaration is allowed only at the very start', start);
    if (target.prefix) scanner.fail('the target of a processing instruction cannot have a colon', start);
    if (!scanner.skipSpace() && !scanner.sees('?>')) this.expected('a space or "?>"');
    scanner.rawValue('?>', 'processing instruction');
    this.columns.addLeaf(INSTRUCTION, this.names.plainTag(target), start, scanner.at, scanner.hash, scanner.flags);
  }

  private name(start: number, expected: string): WrittenName {
    const { bytes } = this.scanner;
    let hash = HASH_SEED;
    let at = start;
    while (IN_NAME[bytes[at]] === 1) hash = Math.imul(hash ^ bytes[at++], HASH_PRIME);
    const name = this.names.intern(start, at, hash);
    if (!name.valid) this.expected(expected, start);
    this.scanner.at = at;
    return name;
  }

  private openElement(): string {
    const { columns, scanner } = this;
    const line = scanner.source.lineAt(columns.sourceStarts[columns.open]);
    return `<${excerpt(columns.names[columns.tags[columns.open]].qname)}> from line ${line}`;
  }

  private expected(what: string, at = this.scanner.at): never {
    const next = /^.[^\r\n>]{0,24}>?/su.exec(this.scanner.bytes.toString('utf8', at, at + 120));
    return this.scanner.fail(`expected ${what}, found ${next ? JSON.stringify(next[0]) : 'the end of the input'}`, at);
  }
}
