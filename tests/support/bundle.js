import { build } from 'esbuild';
import { ROOT } from './cli.js';

/** A program that imports the package by its name, bundled as a user would: with no externals and no shims. */
export async function bundled(contents, options) {
  const settings = { bundle: true, minify: true, write: false, logLevel: 'error', ...options };
  const { outputFiles } = await build({ stdin: { contents, resolveDir: ROOT }, ...settings });
  return outputFiles[0].text;
}

/** Uses each part that loads on demand, and leaves what it found in `seen`. */
export const PROGRAM = `import { applyPatch, createPatch, diff, merge, query, render } from 'xupdiff';
const [a, b] = ['<r><i k="1">é one</i></r>', '<r><i k="1">é two</i></r>'];
const japanese = Uint8Array.from('<?xml version="1.0" encoding="Shift_JIS"?><r>\\x82\\xa0</r>', (c) => c.charCodeAt(0));
const seen = [
  applyPatch(a, createPatch(a, b, { keys: { i: 'string(@k)' } })),
  query(a, 'upper-case(/r/i)', { xpath: '3.1' })[0],
  String.fromCharCode(...applyPatch(japanese, createPatch(japanese, '<r>い</r>')).slice(-6, -4)),
  render(diff(a, b), 'html').includes('<ins>two</ins>'),
  merge(a, b, a).document,
];`;

export const SEEN = ['<r><i k="1">é two</i></r>', 'É ONE', '\x82\xa2', true, '<r><i k="1">é two</i></r>'];
