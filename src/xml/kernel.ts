import { Bytes } from '../platform/index.js';
import { lazily } from '../platform/optional.js';
import { inJavaScript, WASM } from './compiled.js';

// The JavaScript side of src/kernel, whose files describe these functions.

export interface Exports {
  readonly memory: { readonly buffer: ArrayBuffer };
  allocate(size: number): number;
  batchAddress(): number;
  openCount(): number;
  startDocument(maxDepth: number, mayHaveEntities: number, doctypeHasPrefixes: number, knowsNodes: number): void;
  setWindow(start: number, length: number, offset: number, isLast: number): void;
  read(offset: number): number;
  noteAliases(): void;
  openNode(): number;
  skipChild(size: number, hash: number): void;
  flush(isFull: number): void;
  closeDocument(stop: number): void;
  startForm(outputBytes: number): number;
  setFormTables(tagFacts: number, columns: number, capacity: number): void;
  writeForm(first: number, count: number, window: number, length: number, offset: number): void;
  finishForm(): void;
}

export interface NameHost {
  newName(start: number, stop: number): number;
  tagOf(name: number, scope: number, at: number): number;
  tagOfTarget(name: number, at: number): number;
  hashOfTag(tag: number): number;
  declaration(name: number, start: number, stop: number): void;
  attributeName(name: number): void;
  scopeIn(outer: number, name: number, depth: number, at: number): number;
  hashOfScope(scope: number): number;
  checkUnique(tag: number, at: number, element: number): void;
}

export interface ValueHost {
  resolve(kind: number, start: number, stop: number): number;
  hashOfResolved(): number;
  fail(fault: number, at: number, name: number, since: number): never;
}

export interface NodeHost {
  takeBatch(count: number, isFull: number): number;
  addKnown?(at: number, scope: number, depth: number): number;
  closed(node: number, end: number, stop: number, hash: number, flags: number): void;
}

/** Whom the kernel calls. A job sets those that it needs. */
interface Hosts {
  names: NameHost;
  values: ValueHost;
  nodes: NodeHost;
  takeForm(length: number, node: number): void;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: object };
};

/** Undefined in a host that has no WebAssembly or forbids it, as a page's content policy may. */
const compiled = lazily(() => {
  try {
    return new WebAssembly.Module(Bytes.from(WASM, 'latin1'));
  } catch {
    return undefined;
  }
});

/** A kernel's memory never shrinks, so one that has grown beyond this many bytes is not kept for the next job. */
const LARGEST_KEPT = 4_000_000;

let spare: Kernel | undefined;

/** One instance of the kernel, which does one job at a time. */
export class Kernel {
  readonly exports: Exports;
  hosts = {} as Hosts;

  /** `inWebAssembly` is false only to test one build against the other. */
  constructor(inWebAssembly = true) {
    const names = (): NameHost => this.hosts.names;
    const host: NameHost & ValueHost & NodeHost & Pick<Hosts, 'takeForm'> & { outOfMemory(): never } = {
      newName: (start, stop) => names().newName(start, stop),
      tagOf: (name, scope, at) => names().tagOf(name, scope, at),
      tagOfTarget: (name, at) => names().tagOfTarget(name, at),
      hashOfTag: (tag) => names().hashOfTag(tag),
      declaration: (name, start, stop) => names().declaration(name, start, stop),
      attributeName: (name) => names().attributeName(name),
      scopeIn: (outer, name, depth, at) => names().scopeIn(outer, name, depth, at),
      hashOfScope: (scope) => names().hashOfScope(scope),
      checkUnique: (tag, at, element) => names().checkUnique(tag, at, element),
      resolve: (kind, start, stop) => this.hosts.values.resolve(kind, start, stop),
      hashOfResolved: () => this.hosts.values.hashOfResolved(),
      fail: (fault, at, name, since) => this.hosts.values.fail(fault, at, name, since),
      takeBatch: (count, isFull) => this.hosts.nodes.takeBatch(count, isFull),
      addKnown: (at, scope, depth) => this.hosts.nodes.addKnown?.(at, scope, depth) ?? 0,
      closed: (node, end, stop, hash, flags) => this.hosts.nodes.closed(node, end, stop, hash, flags),
      takeForm: (length, node) => this.hosts.takeForm(length, node),
      outOfMemory() {
        throw new RangeError('allocation failed in the kernel');
      },
    };
    this.exports = ((inWebAssembly && instantiated({ host })) || inJavaScript({ host })) as Exports;
  }

  allocate(size: number): number {
    return this.exports.allocate(size) >>> 0;
  }

  /** A view of the kernel's memory. It is valid until that grows. */
  bytesAt(address: number, length: number): Bytes {
    return Bytes.from(this.exports.memory.buffer, address, length);
  }

  intsAt(address: number, length: number): Int32Array {
    return new Int32Array(this.exports.memory.buffer, address, length);
  }
}

/** Undefined too if there is no room: WebAssembly reserves gigabytes of addresses, which `ulimit -v` may forbid. */
function instantiated(imports: object): object | undefined {
  const module = compiled();
  try {
    return module && new WebAssembly.Instance(module, imports).exports;
  } catch {
    return undefined;
  }
}

/** Runs a job. The kernel keeps no reference to the job's documents afterwards. */
export function withKernel<Result>(job: (kernel: Kernel) => Result): Result {
  const kernel = spare ?? new Kernel();
  spare = undefined;
  try {
    return job(kernel);
  } finally {
    kernel.hosts = {} as Hosts;
    if (kernel.exports.memory.buffer.byteLength <= LARGEST_KEPT) spare = kernel;
  }
}
