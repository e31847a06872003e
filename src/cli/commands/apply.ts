import { resolve } from 'node:path';
import { applyPatch, createPatch } from '../../index.js';
import { type Command, Trouble, valued } from '../command.js';
import { deliver, destination, warnerFor } from '../deliver.js';
import { APPLY, applyOptions, IN_PLACE, INPUT, inputOptions, XPATH } from '../flags.js';
import { readInput } from '../input.js';
import { naming } from '../messages.js';
import { startProgress } from '../progress.js';

export const applyCommand: Command = {
  operands: 'DOC PATCH...',
  least: 2,
  most: Number.POSITIVE_INFINITY,
  summary: 'Apply XUpdate scripts in turn, wholly or not at all. Exits 0, or 2 on trouble.',
  flags: {
    'Output:': { ...IN_PLACE, 'undo-patch': valued('Also write to this FILE the patch that takes it back') },
    'Applying:': APPLY,
    'XPath:': XPATH,
    'Input:': INPUT,
  },
  examples: [
    ['xupdiff apply old.xml change.xu', 'Print the patched document'],
    ['xupdiff apply -i doc.xml 1.xu 2.xu --undo-patch undo.xu', 'Change the file, and keep a way back'],
  ],
  run([path, ...patchPaths], flags) {
    const [output, undoPath] = [destination(flags, path), flags.text('undo-patch')];
    if (
      undoPath !== undefined &&
      [output, path].some((other) => other !== undefined && resolve(other) === resolve(undoPath))
    ) {
      throw new Trouble('--undo-patch needs a file of its own');
    }
    if (undoPath === '-' && output === undefined) throw new Trouble('only one result can go to standard output');
    const original = readInput(path, flags);
    const patches = patchPaths.map((patchPath) => readInput(patchPath, flags));
    startProgress('applying');
    let result: Uint8Array = original;
    for (const [at, patch] of patches.entries()) {
      const document = patches.length === 1 ? path : `${path}, at ${patchPaths[at]}`;
      const paths = { document, patch: patchPaths[at] };
      result = naming(paths, () => applyPatch(result, patch, { ...applyOptions(flags), onWarning: warnerFor(paths) }));
    }
    if (undoPath === undefined) deliver([output, result]);
    else {
      const undo = naming({}, () => createPatch(result, original, { ...inputOptions(flags), bytes: true }));
      deliver([undoPath, undo], [output, result]);
    }
    return 0;
  },
};
