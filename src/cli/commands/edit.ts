import { FIELDS, scriptOfEdits } from '../../api/edit.js';
import { entryOf } from '../../base/collections.js';
import { type Edit, edit } from '../../index.js';
import { type Command, Flags, Trouble, toggle, valued } from '../command.js';
import { deliverChanged, destination } from '../deliver.js';
import { flagsIn, IN_PLACE, INPUT, optionsOf } from '../flags.js';
import { readInput } from '../input.js';
import { flagFor, naming } from '../messages.js';
import { startProgress } from '../progress.js';

export const editCommand: Command = {
  operands: 'DOC... --select XPATH CHANGE...',
  least: 1,
  most: Number.POSITIVE_INFINITY,
  summary:
    'Change the nodes that an XPath selects. Each --select starts a new change. Several files need --in-place or --check; if one fails, none is changed. Exits 0 if done, 1 if --check finds a change, 2 on trouble.',
  flags: {
    'Where:': {
      select: valued('The XPATH of the nodes to change', { alias: 's' }),
      nth: valued('Only the Nth match, in document order'),
      create: toggle('First create any missing elements or attribute of the path'),
    },
    'The change, one of:': {
      replace: valued('Put this XML in their place'),
      'insert-before': valued('Put this XML before them'),
      'insert-after': valued('Put this XML after them'),
      append: valued('Add this XML as their last children'),
      prepend: valued('Add this XML as their first children'),
      set: valued('Give them this TEXT as their value'),
      'set-from': valued('Give each the value of this XPATH, in which . is that node'),
      'set-attribute': valued('Give them an attribute, as NAME=VALUE; repeatable'),
      rename: valued('Give them this NAME'),
      remove: toggle('Remove them'),
    },
    'Output:': { ...IN_PLACE, 'print-patch': toggle('Print the XUpdate script instead of its result') },
    'Applying:': flagsIn('running'),
    'XPath:': flagsIn('xpath'),
    'Input:': INPUT,
  },
  common: [
    'select',
    'create',
    'set',
    'set-attribute',
    'append',
    'replace',
    'remove',
    'in-place',
    'check',
    'indent',
    'any-ns',
  ],
  examples: [
    [`xupdiff edit -i stock.xml --select "//item[@sku='A1']/price" --set 18.00`, 'Change a value'],
    ['xupdiff edit books.xml --select //pages --nth 2 --remove', 'Remove the second <pages> in the file'],
  ],
  run(paths, flags) {
    const edits = editsOf(flags);
    const writer = ['in-place', 'check'].find((name) => flags.has(name));
    if (flags.has('print-patch') && writer) throw new Trouble(`--print-patch and --${writer} exclude each other`);
    if (paths.length > 1 && !writer)
      throw new Trouble(`several files need --in-place, and these were given: ${paths.join(' ')}`);
    const options = optionsOf(flags);
    const results = paths.map((path) => {
      const [output, original] = [destination(flags, path), readInput(path, flags)];
      startProgress('editing');
      const call = (): string | Uint8Array =>
        (flags.has('print-patch') ? scriptOfEdits : edit)(original, edits, options);
      return { path, output, original, result: naming({ document: path }, call, paths.length > 1 ? path : undefined) };
    });
    return deliverChanged(results, flags);
  },
};

/** Each --select starts a group of flags. If there is only one, its flags may also stand before it. */
function editsOf(flags: Flags): Edit[] {
  const selects = flags.all('select');
  if (selects.length === 0) throw new Trouble('say which nodes to change, with --select XPATH');
  const groups = selects.map(() => new Map<string, string[]>());
  const values = new Map([...BY_FLAG.keys()].map((flag) => [flag, flags.all(flag)]));
  let seen = 0;
  for (const flag of flags.order) {
    if (flag === 'select') seen++;
    if (!values.has(flag)) continue;
    if (seen === 0 && selects.length > 1) throw new Trouble(`--${flag} must follow the --select that it is for`);
    entryOf(groups[Math.max(0, seen - 1)], flag, () => []).push(values.get(flag)?.shift() ?? '');
  }
  return groups.map((group, at) => {
    const fields = [...group].map(([flag, all]) => [BY_FLAG.get(flag), valueFor(flag, all)]);
    return { select: selects[at], ...Object.fromEntries(fields) };
  });
}

/** The fields of an edit, by their flags. */
const BY_FLAG = new Map(
  Object.keys(FIELDS)
    .filter((name) => name !== 'select')
    .map((name) => [flagFor(name), name]),
);

function valueFor(flag: string, all: string[]): Edit[keyof Edit] {
  const own = new Flags({ [flag]: all });
  if (flag === 'set-attribute') return own.pairs(flag, 'NAME=VALUE');
  if (flag === 'nth') return own.count(flag);
  if (all.length > 1) throw new Trouble(`give --${flag} only once for each --select`);
  return flag === 'create' || flag === 'remove' || all[0];
}
