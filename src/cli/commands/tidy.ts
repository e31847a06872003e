import { tidy } from '../../index.js';
import { OPTIONS } from '../../options/table.js';
import { type Command, type Flags, Trouble, valued } from '../command.js';
import { deliverChanged, destination, warnerFor } from '../deliver.js';
import { CONFIG, flagsIn, IN_PLACE, INPUT, optionsOf } from '../flags.js';
import { readInput } from '../input.js';
import { naming } from '../messages.js';
import { startProgress } from '../progress.js';
import { SettingsFinder } from '../settings.js';

export const tidyCommand: Command = {
  operands: 'DOC...',
  least: 1,
  most: Number.POSITIVE_INFINITY,
  summary:
    'Indent documents and sort their unordered lists, so that the same content gives the same bytes. Several files need --in-place or --check. Exits 0 if done, 1 if --check finds a change, 2 on trouble.',
  flags: {
    'Output:': IN_PLACE,
    // Elsewhere --indent is a switch.
    'How to lay out and sort:': {
      ...flagsIn('tidying'),
      indent: valued(String(OPTIONS.indent.helpIn?.tidying)),
      ...CONFIG,
    },
    'Input:': INPUT,
  },
  common: ['in-place', 'check', 'indent', 'unordered', 'key', 'sort-only'],
  examples: [
    ['xupdiff tidy -i --unordered //layers map.xml', 'Indent a file, and sort its layers'],
    ['xupdiff tidy --check *.resx', 'List the files that are not tidy'],
  ],
  run(paths, flags) {
    if (paths.length > 1 && !flags.has('in-place') && !flags.has('check'))
      throw new Trouble(`several files need --in-place, and these were given: ${paths.join(' ')}`);
    const given = { ...optionsOf(flags), indent: indentOf(flags) };
    const finder = new SettingsFinder(flags, 'tidying');
    const results = paths.map((path) => {
      const [output, original] = [destination(flags, path), readInput(path, flags)];
      // With several files, a rule need not match in each.
      const onWarning = paths.length === 1 ? warnerFor({}) : undefined;
      startProgress('tidying');
      const call = (): Uint8Array => finder.at(path).use({ ...given, onWarning }, (options) => tidy(original, options));
      return { path, output, original, result: naming({ document: path }, call, paths.length > 1 ? path : undefined) };
    });
    return deliverChanged(results, flags);
  },
};

function indentOf(flags: Flags): number | string | undefined {
  const text = flags.text('indent');
  if (text === undefined || /^\d+$/.test(text)) return text && Number(text);
  if (text === 'tab') return '\t';
  throw new Trouble(`--indent takes a number of spaces or the word tab, not "${text}"`);
}
