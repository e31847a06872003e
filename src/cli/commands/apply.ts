import { resolve } from 'node:path';
import { applyPatch, type Conflict, createPatch, merge } from '../../index.js';
import { type Command, Trouble, valued } from '../command.js';
import { deliverChanged, destination, warnerFor } from '../deliver.js';
import {
  APPLY,
  applyOptions,
  CONFIG,
  IDENTITY,
  IN_PLACE,
  INPUT,
  inputOptions,
  LISTS_AND_IDS,
  XPATH,
} from '../flags.js';
import { readInput } from '../input.js';
import { naming } from '../messages.js';
import { startProgress } from '../progress.js';
import { Applied, SettingsFinder } from '../settings.js';
import { CONFLICTS, mergeOptions, reportConflicts } from './merge.js';

export const applyCommand: Command = {
  operands: 'DOC PATCH...',
  least: 2,
  most: Number.POSITIVE_INFINITY,
  summary:
    'Apply XUpdate or RFC 5261 patches in order; if one fails, nothing is written. Exits 0 if done, 1 if --base leaves conflicts or --check finds a change, 2 on trouble.',
  flags: {
    'Output:': { ...IN_PLACE, 'undo-patch': valued('Also write to this FILE a patch that undoes the change') },
    'Applying:': APPLY,
    'If DOC has changed since the patch was made:': {
      base: valued('Apply to this FILE, which the patch was made for, and merge the result with DOC'),
      ...CONFLICTS,
      key: IDENTITY.key,
      ...LISTS_AND_IDS,
      ...CONFIG,
    },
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
    const basePath = flags.text('base');
    const settling = [...Object.keys({ ...CONFLICTS, ...LISTS_AND_IDS }), 'key'].find(
      (name) => flags.all(name).length > 0,
    );
    if (basePath === undefined && settling) throw new Trouble(`--${settling} works only together with --base`);
    const base = basePath === undefined ? original : readInput(basePath, flags);
    startProgress('applying');
    let result: Uint8Array = base;
    for (const [at, patch] of patches.entries()) {
      const document = (basePath ?? path) + (patches.length === 1 ? '' : `, at ${patchPaths[at]}`);
      const paths = { document, patch: patchPaths[at] };
      result = naming(paths, () => applyPatch(result, patch, { ...applyOptions(flags), onWarning: warnerFor(paths) }));
    }
    const options = { ...mergeOptions(flags), onWarning: warnerFor({}) };
    const applied = basePath === undefined ? new Applied({}) : new SettingsFinder(flags, 'merging').at(path);
    let conflicts: readonly Conflict[] = [];
    if (basePath !== undefined)
      ({ document: result, conflicts } = naming({ base: basePath, ours: path }, () =>
        applied.use(options, (all) => merge(base, original, result, all)),
      ));
    const status = reportConflicts(conflicts, options, applied, output);
    if (undoPath !== undefined && status !== 0) throw new Trouble('a result with conflicts can have no --undo-patch');
    const undoOf = (): string => createPatch(result, original, { ...inputOptions(flags), bytes: true });
    const undo = undoPath === undefined ? [] : [[undoPath, naming({}, undoOf)] as const];
    return Math.max(status, deliverChanged([{ path, output, original, result }], flags, ...undo));
  },
};
