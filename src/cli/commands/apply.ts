import { resolve } from 'node:path';
import { listed } from '../../api/apply.js';
import { applyPatch, applyWhatFits, type Conflict, createPatch, merge, type PartialResult } from '../../index.js';
import { plural } from '../../report/view.js';
import { type Command, Trouble, valued } from '../command.js';
import { deliverChanged, destination, say, warnerFor } from '../deliver.js';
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
    'Apply XUpdate or RFC 5261 patches in order; if one fails, nothing is written. Exits 0 if done, 1 if --base leaves conflicts, --rejects gets some edits or --check finds a change, 2 on trouble.',
  flags: {
    'Output:': { ...IN_PLACE, 'undo-patch': valued('Also write to this FILE a patch that undoes the change') },
    'Applying:': APPLY,
    'If DOC has changed since the patch was made:': {
      rejects: valued('Apply what fits of an anchored patch, and write the rest to this FILE'),
      base: valued('Apply to this FILE, which the patch was made for, and merge the result with DOC'),
      ...CONFLICTS,
      key: IDENTITY.key,
      ...LISTS_AND_IDS,
      ...CONFIG,
    },
    'XPath:': XPATH,
    'Input:': INPUT,
  },
  common: ['output', 'in-place', 'base', 'rejects', 'indent', 'undo-patch'],
  examples: [
    ['xupdiff apply old.xml change.xu', 'Print the patched document'],
    ['xupdiff apply -i doc.xml 1.xu 2.xu --undo-patch undo.xu', 'Change the file, and keep a way back'],
  ],
  run([path, ...patchPaths], flags) {
    const [output, undoPath, rejectsPath] = [destination(flags, path), flags.text('undo-patch'), flags.text('rejects')];
    const taken = [output ?? '-', path, ...(rejectsPath === undefined ? [] : patchPaths)];
    for (const [name, file] of [
      ['undo-patch', undoPath],
      ['rejects', rejectsPath],
    ]) {
      if (file === undefined) continue;
      if (file === '-' && taken.includes(file)) throw new Trouble('only one result can go to standard output');
      if (taken.some((other) => resolve(other) === resolve(file)))
        throw new Trouble(`--${name} needs a file of its own`);
      taken.push(file);
    }
    if (rejectsPath !== undefined && (patchPaths.length > 1 || flags.text('base') !== undefined))
      throw new Trouble('--rejects takes one patch, and no --base');
    const original = readInput(path, flags);
    const patches = patchPaths.map((patchPath) => readInput(patchPath, flags));
    const basePath = flags.text('base');
    const settling = [...Object.keys({ ...CONFLICTS, ...LISTS_AND_IDS }), 'key'].find(
      (name) => flags.all(name).length > 0,
    );
    if (basePath === undefined && settling) throw new Trouble(`--${settling} works only together with --base`);
    const base = basePath === undefined ? original : readInput(basePath, flags);
    startProgress('applying');
    let { document: result, rejects, misfits }: PartialResult<Uint8Array> = { document: base, misfits: [] };
    for (const [at, patch] of patches.entries()) {
      const document = (basePath ?? path) + (patches.length === 1 ? '' : `, at ${patchPaths[at]}`);
      const paths = { document, patch: patchPaths[at] };
      const options = { ...applyOptions(flags), onWarning: warnerFor(paths) };
      if (rejectsPath === undefined) result = naming(paths, () => applyPatch(result, patch, options));
      else ({ document: result, rejects, misfits } = naming(paths, () => applyWhatFits(result, patch, options)));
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
    const rest = rejectsPath === undefined || rejects === undefined ? [] : [[rejectsPath, rejects] as const];
    const changes = deliverChanged([{ path, output, original, result }], flags, ...undo, ...rest);
    const where = flags.has('check') ? '' : `; see ${rejectsPath}`;
    if (rest.length > 0)
      say(`${plural(misfits.length, 'edit')} of ${patchPaths[0]} did not fit${where}:${listed(misfits)}`);
    return Math.max(status, changes, rest.length);
  },
};
