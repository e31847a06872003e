// The kernel: the loops that touch every byte, in AssemblyScript. The build compiles it to WebAssembly, and that to
// JavaScript for hosts that forbid WebAssembly. xml/kernel.ts has its interface.
export { finishForm, setFormTables, startForm, writeForm } from './canonical';
export { allocate } from './memory';
export { closeDocument, flush, skipChild } from './nodes';
export { noteAliases, read, setWindow, startDocument } from './tokenizer';

import { batch, depth, open } from './nodes';

export function batchAddress(): usize {
  return batch;
}

export function openCount(): i32 {
  return depth;
}

export function openNode(): i32 {
  return open.node;
}
