import { limitError, limitOf } from '../../base/limits.js';
import * as shared from '../../kernel/shared.js';
import { BANG, isSpace, LESS } from '../bytes.js';
import type { Decoded } from '../encoding/decode.js';
import { type Kernel, type NodeHost, withKernel } from '../kernel.js';
import { Columns, ELEMENT } from '../tree/columns.js';
import { Source } from '../tree/source.js';
import { type Prolog, Tree } from '../tree/tree.js';
import type { Model } from './model.js';
import { readProlog } from './prolog.js';
import { Scanner } from './scanner.js';
import { Tokenizer, type TokenizerOptions } from './tokenizer.js';

/**
 * The arrays start with one node per this many bytes of source. Unused pages cost no memory, and growing costs a copy.
 */
const BYTES_PER_NODE = 7;
/**
 * An element may have `maxNodes` divided by this many children. A list of siblings is matched and edited as a whole,
 * which takes about this many times the memory per node.
 */
const NODES_PER_CHILD = 4;

export interface ParseOptions extends TokenizerOptions {
  /** Leave the references to entities that hold markup unresolved, as if the entities were external. */
  readonly keepReferences?: boolean;
  readonly model?: Model | undefined;
}

/** Parses XML 1.0 with namespaces. */
export function parse(decoded: Decoded, input: string, options: ParseOptions = {}): Tree {
  return withKernel((kernel) => parseWith(kernel, decoded, input, options));
}

export function parseWith(kernel: Kernel, decoded: Decoded, input: string, options: ParseOptions): Tree {
  const scanner = new Scanner(new Source(input, decoded), options.lenient);
  const prolog = readProlog(scanner, decoded, options, options.keepReferences);
  const { model } = options;
  const isAlike = model?.tree.doctype === prolog.entities.doctype?.text && scanner.source.expansions.length === 0;
  const tree = new Parser(kernel, scanner, options, isAlike ? model : undefined).document(prolog);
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

/** Reads what may stand at the top level of a document, and collects the kernel's batches of nodes. */
class Parser implements NodeHost {
  private readonly tokenizer: Tokenizer;
  private readonly columns: Columns;
  /** One more than `maxNodes`, for the document itself. */
  private readonly most: number;

  constructor(
    private readonly kernel: Kernel,
    private readonly scanner: Scanner,
    options: ParseOptions,
    private readonly model: Model | undefined,
  ) {
    this.most = Math.floor(limitOf(options, 'maxNodes')) + 1;
    // A model gives a closer estimate. That matters, as even unused capacity hastens garbage collection.
    const growth = Math.max(0, scanner.bytes.length - (model?.tree.bytes.length ?? 0));
    const room = 16 + Math.floor(1.02 * (model?.tree.count ?? 0) + growth / BYTES_PER_NODE);
    this.columns = new Columns(Math.min(this.most, room));
    this.tokenizer = new Tokenizer(kernel, scanner, this, options, model?.tree);
  }

  document(prolog: Prolog): Tree {
    const { scanner, columns, tokenizer } = this;
    scanner.at = prolog.declarationStop;
    this.miscellany();
    if (prolog.doctypeStop > 0) {
      scanner.at = prolog.doctypeStop;
      this.miscellany();
    }
    if (scanner.at === scanner.bytes.length) scanner.fail('the document has no root element');
    if (scanner.entities.isLenient) this.fragment();
    else if (scanner.peek() !== LESS || scanner.peek(1) === BANG) scanner.expected('the root element');
    else tokenizer.item();
    this.miscellany();
    if (scanner.at < scanner.bytes.length) scanner.expected('nothing after the root element');
    this.kernel.exports.closeDocument(scanner.at);
    scanner.entities.onExpansion = undefined;
    ({ names: columns.names, scopes: columns.scopes } = tokenizer.names);
    return new Tree(columns, scanner.source, prolog);
  }

  /**
   * Under `lenient`, reads any elements and text at the top level. Whitespace after the last of them gives no node,
   * just as after a root element.
   */
  private fragment(): void {
    const { scanner } = this;
    const { bytes } = scanner;
    for (let end = scanner.miscellanyStop(scanner.at); end < bytes.length; end = scanner.miscellanyStop(scanner.at)) {
      while (scanner.at <= end) {
        if (scanner.sees('</')) scanner.expected('an element or text');
        const isText = scanner.peek() !== LESS || scanner.sees('<![');
        let stop = isText ? scanner.textStop(scanner.at) : 0;
        const isLast = isText && scanner.miscellanyStop(stop) === bytes.length;
        while (isLast && isSpace(bytes[stop - 1])) stop--;
        this.tokenizer.item(isLast ? stop : undefined);
      }
    }
    this.kernel.exports.flush(0);
    if (!this.columns.kinds.includes(ELEMENT)) scanner.fail('the document has no element', 0);
  }

  private miscellany(): void {
    const { scanner } = this;
    for (scanner.skipSpace(); scanner.sees('<!--') || scanner.sees('<?'); scanner.skipSpace()) this.tokenizer.item();
  }

  takeBatch(count: number, isFull: number): number {
    const { columns, kernel, most } = this;
    const batch = kernel.exports.batchAddress();
    const to = columns.reserve(count, most);
    columns.kinds.set(kernel.bytesAt(batch + shared.KINDS, count), to);
    columns.flags.set(kernel.bytesAt(batch + shared.FLAGS, count), to);
    columns.tags.set(kernel.intsAt(batch + shared.TAGS, count), to);
    columns.hashes.set(kernel.intsAt(batch + shared.HASHES, count), to);
    columns.parents.set(kernel.intsAt(batch + shared.PARENTS, count), to);
    columns.subtreeEnds.set(kernel.intsAt(batch + shared.SUBTREE_ENDS, count), to);
    columns.sourceStarts.set(kernel.intsAt(batch + shared.SOURCE_STARTS, count), to);
    columns.sourceEnds.set(kernel.intsAt(batch + shared.SOURCE_ENDS, count), to);
    if (isFull && columns.count === most)
      throw limitError('maxNodes', `the input has more than ${most - 1} nodes`, { input: this.scanner.source.input });
    return Math.min(shared.BATCH, most - columns.count);
  }

  addKnown(at: number, scope: number, depth: number): number {
    const { columns, kernel, model } = this;
    const siblings = model?.siblingsAt(this.scanner.bytes, at, this.tokenizer.names.numbered[scope], depth);
    if (!model || !siblings) return 0;
    const [{ tree }, [first, last]] = [model, siblings];
    const end = tree.subtreeEnds[last];
    kernel.exports.flush(0);
    if (columns.count + end - first > this.most) return 0;
    const shift = at - tree.sourceStarts[first];
    columns.copySiblings(tree, first, end, kernel.exports.openNode(), shift);
    for (let child = first; child < end; child = tree.subtreeEnds[child])
      kernel.exports.skipChild(tree.size(child), tree.hashes[child]);
    return tree.sourceEnds[last] + shift;
  }

  closed(node: number, end: number, stop: number, hash: number, flags: number): void {
    const { columns } = this;
    columns.subtreeEnds[node] = end;
    columns.sourceEnds[node] = stop;
    columns.hashes[node] = hash;
    columns.flags[node] = flags;
  }
}
