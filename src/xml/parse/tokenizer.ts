import { excerpt } from '../../base/error.js';
import { limitError, limitOf } from '../../base/limits.js';
import * as shared from '../../kernel/shared.js';
import type { ReadOptions } from '../../types/options.js';
import { checkCharacters, hasOpaque, isBlank } from '../characters.js';
import type { Kernel, NodeHost, ValueHost } from '../kernel.js';
import { ATTRIBUTE, BLANK, ENTITY, ESCAPED, OPAQUE, TEXT } from '../tree/columns.js';
import { hashText } from '../tree/hash.js';
import type { Tree } from '../tree/tree.js';
import { NameTable } from './name-table.js';
import { referencedEntities } from './references.js';
import type { Scanner } from './scanner.js';

/** The kernel gets this many bytes at a time. More would not stay in the processor's cache. */
const WINDOW = 1 << 17;

export interface TokenizerOptions extends ReadOptions {
  /**
   * Keep the namespace declarations that repeat what is in scope. In a script, they are copied with a literal element.
   */
  readonly keepRepeats?: boolean;
  /** The size of the kernel's window. Tests make it small. */
  readonly window?: number;
}

/** Feeds the scanner's bytes to the kernel's tokenizer, and does for it what needs strings: entities and messages. */
export class Tokenizer implements ValueHost {
  readonly names: NameTable;
  private readonly maxDepth: number;
  private address = 0;
  private capacity = 0;
  private size: number;
  /** The span of the scanner's bytes that the kernel has. */
  private start = 0;
  private stop = 0;
  private hash = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly scanner: Scanner,
    nodes: NodeHost,
    options: TokenizerOptions,
    model?: Tree,
  ) {
    const { doctype, isLenient } = scanner.entities;
    this.names = new NameTable(scanner, options.keepRepeats ?? false, () => kernel.exports.noteAliases(), model);
    this.maxDepth = limitOf(options, 'maxDepth');
    this.size = options.window ?? WINDOW;
    Object.assign(kernel.hosts, { names: this.names, values: this, nodes });
    const mostLevels = Math.min(2 ** 31 - 1, Math.ceil(this.maxDepth));
    kernel.exports.startDocument(
      mostLevels,
      Number(doctype !== undefined || isLenient),
      Number(this.names.hasDefaults),
      Number(model !== undefined),
    );
  }

  /**
   * Reads the element, comment, processing instruction or text at the scanner's place, or the rest of the open elements. A
   * text ends at `end` at the latest. Unless `isEnd`, more input may follow, and it returns false if that is needed.
   */
  item(end = this.scanner.bytes.length, isEnd = true): boolean {
    const { kernel, scanner } = this;
    const itemStart = scanner.at;
    if (itemStart >= this.stop || end < this.stop) this.load(itemStart, end, isEnd);
    for (;;) {
      const at = kernel.exports.read(scanner.at);
      scanner.at = at;
      if (at > itemStart && kernel.exports.openCount() === 0) return true;
      if (this.stop === end && !isEnd) return false;
      // An item that is larger than the window needs a larger one.
      if (at === this.start) this.size *= 4;
      this.load(at, end, isEnd);
    }
  }

  /** Call when the scanner has been given other bytes. */
  forgetWindow(): void {
    this.stop = 0;
  }

  /** Gives the kernel the bytes from `start` on, as far as they fit. `isEnd` says whether the input ends at `end`. */
  private load(start: number, end: number, isEnd: boolean): void {
    const { kernel } = this;
    const length = Math.min(this.size, end - start);
    if (length + shared.SLACK > this.capacity) {
      this.capacity = length + shared.SLACK;
      this.address = kernel.allocate(this.capacity);
    }
    [this.start, this.stop] = [start, start + length];
    kernel.bytesAt(this.address, length).set(this.scanner.bytes.subarray(start, this.stop));
    kernel.exports.setWindow(this.address, length, start, Number(isEnd && this.stop === end));
  }

  resolve(kind: number, start: number, knownStop: number): number {
    const { scanner } = this;
    const { bytes, entities } = scanner;
    // With a `<` in it, the value of an attribute may reach beyond the window.
    const stop = kind === ATTRIBUTE ? bytes.indexOf(bytes[start - 1], start) : knownStop;
    if (stop < 0) scanner.fail('the attribute value is never closed', start - 1);
    scanner.at = start;
    return scanner.within(start, stop, (text) => {
      checkCharacters(text);
      const value = kind === TEXT ? entities.text(text) : kind === ATTRIBUTE ? entities.attribute(text) : text;
      const refers = (entities.doctype !== undefined || entities.isLenient) && referencedEntities(text).length > 0;
      this.hash = hashText(value);
      const flags = ESCAPED | (refers ? ENTITY : 0) | (hasOpaque(value) ? ENTITY | OPAQUE : 0);
      return kind === TEXT ? flags | (isBlank(value) ? BLANK : 0) | (value === '' ? shared.NO_VALUE : 0) : flags;
    });
  }

  hashOfResolved(): number {
    return this.hash;
  }

  fail(fault: number, at: number, name: number, since: number): never {
    const { scanner } = this;
    const qname = excerpt(this.names.qnameOf(name));
    const element = (): string => `<${qname}> from line ${scanner.lineAt(since)}`;
    if (fault === shared.TOO_DEEP)
      throw limitError('maxDepth', `elements nest more than ${this.maxDepth} deep`, scanner.place(at));
    if (fault === shared.OPEN_ELEMENT) scanner.fail(`the input ends, but ${element()} is not closed`, at);
    if (fault === shared.WRONG_END_TAG) scanner.expected(`the end of ${element()}`, at);
    const expected: Record<number, string> = {
      [shared.NO_ELEMENT_NAME]: 'an element name after "<" (in text, write &lt;)',
      [shared.NO_ATTRIBUTE_NAME]: 'an attribute name or the end of the tag',
      [shared.NO_TARGET]: 'the target of a processing instruction',
      [shared.NO_SPACE_IN_TAG]: `a space or the end of <${qname}>`,
      [shared.NO_SPACE_AFTER_TARGET]: 'a space or "?>"',
      [shared.NO_EQUALS]: `"=" after "${qname}"`,
      [shared.NO_QUOTE]: 'a value in quotes',
      [shared.NO_COMMENT]: 'a comment or a CDATA section',
    };
    const reasons: Record<number, string> = {
      [shared.NO_CDATA]: 'expected "<![CDATA["',
      [shared.REPEATED_ATTRIBUTE]: `the attribute "${qname}" is given twice`,
      [shared.OPEN_COMMENT]: 'the comment is never closed',
      [shared.OPEN_INSTRUCTION]: 'the processing instruction is never closed',
      [shared.OPEN_CDATA]: 'the CDATA section is never closed',
      [shared.DASHES_IN_COMMENT]: '"--" is not allowed in a comment',
      [shared.CDATA_END_IN_TEXT]: '"]]>" is not allowed in text',
    };
    return fault in expected ? scanner.expected(expected[fault], at) : scanner.fail(reasons[fault], at);
  }
}
