// The two builds of src/kernel, which scripts/build-kernel.js makes.

/** The bytes of the WebAssembly module, as Latin-1. */
export const WASM: string;

export function inJavaScript(imports: object): object;
