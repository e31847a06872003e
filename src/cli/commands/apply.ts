import { resolve } from 'node:path';
import { applyPatch, applyWhatFits, type Conflict, createPatch, merge, type PartialResult } from '../../index.js';
import { keeping, namesIn } from '../../options/table.js';
import { plural } from '../../report/view.js';
import { listed } from '../../xupdate/apply/fit.js';
import { type Command, Trouble, valued } from '../command.js';
import { deliverChanged, destination, say, warnerFor } from '../deliver.js';
import { CONFIG, flagsIn, IN_PLACE, INPUT, optionsOf } from '../flags.js';
import { readInput } from '../input.js';
import { naming } from '../messages.js';
import { startProgress } from '../progress.js';
import { Applied, SettingsFinder } from '../settings.js';
import { reportConflicts } from './merge.js';

/** The flags that work only with --base. Those of XPath also serve the patch. */
const MERGING = Object.fromEntries(
  Object.entries(flagsIn('conflicts', 'identity')).filter(([name]) => !(name in flagsIn('xpath'))),
);

export const applyCommand: Command = {
  operands: 'DOC PATCH...',
  least: 2,
  most: Number.POSITIVE_INFINITY,
  summary:
    'Apply XUpdate or RFC 5261 patches in order; if one fails, nothing is written. Exits 0 if done, 1 if --base leaves conflicts, --rejects gets some edits or --check finds a change, 2 on trouble.',
  flags: {
    'Output:': { ...IN_PLACE, 'undo-patch': valued('Also write to this FILE a patch that undoes the change') },
    'Applying:': flagsIn('running', 'replaying'),
    'If DOC has changed since the patch was made:': {
      rejects: valued('Apply what fits of an anchored patch, and write the rest to this FILE'),
      base: valued('Apply to this FILE, which the patch was made for, and merge the result with DOC'),
      ...MERGING,
      ...CONFIG,
    },
    'XPath:': flagsIn('xpath'),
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
    const settling = Object.keys(MERGING).find((name) => flags.all(name).length > 0);
    if (basePath === undefined && settling) throw new Trouble(`--${settling} works only together with --base`);
    const base = basePath === undefined ? original : readInput(basePath, flags);
    startProgress('applying');
    let { document: result, rejects, misfits }: PartialResult<Uint8Array> = { document: base, misfits: [] };
    for (const [at, patch] of patches.entries()) {
      const document = (basePath ?? path) + (patches.length === 1 ? '' : `, at ${patchPaths[at]}`);
      const paths = { document, patch: patchPaths[at] };
      const options = { ...optionsOf(flags), onWarning: warnerFor(paths) };
      if (rejectsPath === undefined) result = naming(paths, () => applyPatch(result, patch, options));
      else ({ document: result, rejects, misfits } = naming(paths, () => applyWhatFits(result, patch, options)));
    }
    const options = { ...optionsOf(flags), onWarning: warnerFor({}) };
    const applied = basePath === undefined ? new Applied({}) : new SettingsFinder(flags, 'merging').at(path);
    let conflicts: readonly Conflict[] = [];
    if (basePath !== undefined)
      ({ document: result, conflicts } = naming({ base: basePath, ours: path }, () =>
        applied.use(options, (all) => merge(base, original, result, all)),
      ));
    const status = reportConflicts(conflicts, options, applied, output);
    if (undoPath !== undefined && status !== 0) throw new Trouble('a result with conflicts can have no --undo-patch');
    const undoOf = (): string => createPatch(result, original, { ...keeping(options, namesIn('input')), bytes: true });
    const undo = undoPath === undefined ? [] : [[undoPath, naming({}, undoOf)] as const];
    const rest = rejectsPath === undefined || rejects === undefined ? [] : [[rejectsPath, rejects] as const];
    const changes = deliverChanged([{ path, output, original, result }], flags, ...undo, ...rest);
    const where = flags.has('check') ? '' : `; see ${rejectsPath}`;
    if (rest.length > 0)
      say(`${plural(misfits.length, 'edit')} of ${patchPaths[0]} did not fit${where}:${listed(misfits)}`);
    return Math.max(status, changes, rest.length);
  },
};
