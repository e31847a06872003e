import { tidy } from '../../index.js';
import { type Command, type Flags, Trouble, toggle, valued } from '../command.js';
import { deliverChanged, destination, warnerFor } from '../deliver.js';
import { CONFIG, IDENTITY, IN_PLACE, INPUT, identityOptions } from '../flags.js';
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
    'Output:': { ...IN_PLACE, indent: valued('One level of indentation: a NUMBER of spaces, or tab [2]') },
    'What to sort, and what to leave:': {
      unordered: valued('Sort the children: everywhere, or of what an XPATH selects; repeatable'),
      key: valued('What to sort an element by, as NAME=XPATH; repeatable [its id, key or name]'),
      'sort-only': toggle('Sort, and leave every other byte as it is'),
      prose: valued('Leave the content of what an XPATH selects as it is; repeatable'),
      'text-only': valued('The same as --prose'),
      ns: IDENTITY.ns,
      xpath: IDENTITY.xpath,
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
    const given = {
      ...identityOptions(flags),
      textOnly: flags.all('text-only'),
      prose: flags.all('prose'),
      sortOnly: flags.has('sort-only'),
      indent: indentOf(flags),
    };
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
