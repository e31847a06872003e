import { Bytes } from '../../platform/index.js';
import { SHORT_SPAN } from '../bytes.js';
import { withLineEnds } from '../encoding/lines.js';
import type { Copy } from '../parse/model.js';
import { referencedEntities } from '../parse/references.js';
import type { Scope } from '../scope.js';
import { ATTRIBUTE, DEFAULTED, ELEMENT, ENTITY } from '../tree/columns.js';
import type { Tree } from '../tree/tree.js';
import type { Style } from './spelling.js';

/** In bytes. A shorter span is parsed again in less time than it takes to copy its nodes. */
const WORTH_NOTING = 500;

/** Collects new text and spans of source. It also checks whether a span would mean the same in its new place. */
export class Output {
  private readonly sink: Sink;
  /** The span that is waiting to be copied. Spans that follow one another become one copy. */
  private tree: Tree | undefined = undefined;
  private start = 0;
  private stop = 0;
  private readonly redefined = new Map<Tree, Set<string>>();
  private lastShift: { from: Scope; to: Scope; prefixes: Set<string> } | undefined = undefined;

  constructor(
    readonly style: Style,
    /** The document being written again. Its spans are copied as they are; those of others are adapted. */
    private readonly base?: Tree,
    /** About how many bytes longer than `base` the output may get. Running out of room costs a copy. */
    growth = 0,
    /** Gets the long spans that are copied from `base`. */
    private readonly copies?: Copy[],
  ) {
    this.sink = new Sink(base && base.bytes.length + (base.bytes.length >> 5) + growth);
  }

  text(text: string): void {
    this.flush();
    this.sink.text(text);
  }

  span(tree: Tree, start: number, stop: number): void {
    if (tree !== this.tree || start !== this.stop) {
      this.flush();
      this.tree = tree;
      this.start = start;
    }
    this.stop = stop;
  }

  /** All that was written, as UTF-8. */
  bytes(): Bytes {
    this.flush();
    return this.sink.bytes();
  }

  /** Whether the source of a node keeps its meaning here, as far as the DOCTYPE and the encoding go. */
  canCopy(tree: Tree, node: number, stop = tree.sourceEnds[node]): boolean {
    if (tree.has(node, DEFAULTED)) return false;
    const { repertoire } = this.style;
    const foreign = tree !== this.base && !repertoire.universal;
    const stale = tree.has(node, ENTITY) && this.redefinedIn(tree).size > 0;
    if (!foreign && !stale) return true;
    const source = tree.bytes.toString('utf8', tree.sourceStarts[node], stop);
    if (foreign && !repertoire.charset.canEncode(source)) return false;
    if (foreign && !repertoire.isRuleOf(tree) && !repertoire.isPortable(source)) return false;
    return !stale || !referencedEntities(source).some((name) => this.redefinedIn(tree).has(name));
  }

  /** Whether `canCopy` surely holds for every node in a subtree, judged without reading its source. */
  canCopyAll(tree: Tree, top: number): boolean {
    return !tree.has(top, ENTITY) && (tree === this.base || this.style.repertoire.universal);
  }

  /** Whether the children of `parent` from `first` to before `end` keep their namespaces in this scope. */
  fits(tree: Tree, parent: number, first: number, end: number, scope: Scope): boolean {
    if (tree.scope(parent).equals(scope)) return true;
    const shifted = this.shiftedPrefixes(tree.scope(parent), scope);
    if (shifted.size === 0) return true;
    for (let node = first; node < end; node++) {
      const { prefix } = tree.name(node);
      const bound = tree.kinds[node] === ELEMENT || (tree.kinds[node] === ATTRIBUTE && prefix !== '');
      if (bound && shifted.has(prefix)) return false;
    }
    // An `xmlns` that only repeated the old scope is not in the tree, but would take effect in the new scope.
    const stop = first === end || tree.subtreeEnds[first] === end ? tree.sourceEnds[first] : tree.sourceEnds[parent];
    return first === end || !tree.bytes.subarray(tree.sourceStarts[first], stop).includes('xmlns');
  }

  private shiftedPrefixes(from: Scope, to: Scope): Set<string> {
    if (this.lastShift?.from !== from || this.lastShift.to !== to) {
      const [old, now] = [from.bindings(), to.bindings()];
      const prefixes = ['', ...old.keys()].filter((prefix) => old.get(prefix) !== now.get(prefix));
      this.lastShift = { from, to, prefixes: new Set(prefixes) };
    }
    return this.lastShift.prefixes;
  }

  private redefinedIn(tree: Tree): Set<string> {
    const names = this.redefined.get(tree) ?? tree.prolog.entities.redefinedBy(this.style.entities);
    this.redefined.set(tree, names);
    return names;
  }

  /** Copies the waiting span, restoring the entity references that the parser expanded. */
  private flush(): void {
    const { tree, stop } = this;
    if (!tree) return;
    this.tree = undefined;
    let { start } = this;
    for (const expansion of tree.source.expansionsIn(start, stop)) {
      if (this.redefinedIn(tree).has(expansion.name)) continue;
      this.copy(tree, start, expansion.start);
      this.sink.text(`&${expansion.name};`);
      start = expansion.stop;
    }
    this.copy(tree, start, stop);
  }

  private copy(tree: Tree, start: number, stop: number): void {
    const { lineEnd } = this.style;
    if (tree === this.base && stop - start > WORTH_NOTING) this.copies?.push({ start, stop, to: this.sink.length });
    if (tree === this.base || tree.source.lineEnd === lineEnd) this.sink.span(tree.bytes, start, stop);
    else this.sink.text(withLineEnds(tree.bytes.toString('utf8', start, stop), lineEnd));
  }
}

/** A buffer that grows as it is written. */
class Sink {
  private buffer: Bytes;
  length = 0;

  constructor(capacity = 1024) {
    this.buffer = Bytes.allocUnsafe(capacity);
  }

  text(text: string): void {
    this.reserve(text.length > 1024 ? Bytes.byteLength(text) : text.length * 3);
    this.length += this.buffer.write(text, this.length);
  }

  span(source: Bytes, start: number, stop: number): void {
    this.reserve(stop - start);
    const { buffer } = this;
    let to = this.length;
    this.length += stop - start;
    if (stop - start > SHORT_SPAN) source.copy(buffer, to, start, stop);
    else for (let at = start; at < stop; at++) buffer[to++] = source[at];
  }

  bytes(): Bytes {
    return this.buffer.subarray(0, this.length);
  }

  private reserve(more: number): void {
    if (this.length + more <= this.buffer.length) return;
    const larger = Bytes.allocUnsafe(Math.max(this.buffer.length * 2, this.length + more));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }
}
