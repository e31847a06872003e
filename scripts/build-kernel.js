// Compiles src/kernel twice: to WebAssembly with vector instructions, and without them, by way of Binaryen, to JavaScript.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';

export const COMPILED = 'dist/modules/xml/compiled.js';

async function compile(...flags) {
  const common = ['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--outFile', 'kernel.wasm'];
  let binary;
  const { error, stderr } = await asc.main(['src/kernel/index.ts', ...common, ...flags], {
    writeFile(_, contents) {
      binary = contents;
    },
  });
  if (error) throw new Error(`${stderr}${error.message}`);
  return binary;
}

export async function buildKernel() {
  const wasm = await compile('--enable', 'simd');
  const plain = binaryen.readBinary(await compile('--disable', 'sign-extension,nontrapping-f2i'));
  plain.setFeatures(binaryen.Features.BulkMemory | binaryen.Features.BulkMemoryOpt | binaryen.Features.MutableGlobals);
  // Binaryen writes a module with one instance. Its function `asmFunc` makes any number, if each has its own variables.
  const [, body] = /^import .*\n([\s\S]*)\nvar retasmFunc/.exec(plain.emitAsmjs());
  mkdirSync(dirname(COMPILED), { recursive: true });
  writeFileSync(
    COMPILED,
    `export const WASM = ${JSON.stringify(Buffer.from(wasm).toString('latin1'))};
export function inJavaScript(imports) {${body}\nreturn asmFunc(imports);\n}\n`,
  );
}
