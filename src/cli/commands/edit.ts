import { applyPatch } from '../../index.js';
import { type Command, Trouble, toggle, valued } from '../command.js';
import { deliver, destination } from '../deliver.js';
import { ALLOW_NO_MATCH, applyOptions, IN_PLACE, INPUT, XPATH } from '../flags.js';
import { readInput } from '../input.js';
import { naming } from '../messages.js';
import { startProgress } from '../progress.js';
import { ACTIONS, editScript } from './edit-script.js';

export const editCommand: Command = {
  operands: 'DOC --select XPATH CHANGE',
  least: 1,
  most: 1,
  summary: 'Make one change to the nodes that an XPath selects.',
  flags: {
    'Where:': {
      select: valued('The XPATH of the nodes to change', { alias: 's' }),
      nth: valued('Only the Nth of them, in document order'),
      ...ALLOW_NO_MATCH,
    },
    'The change, one of:': {
      replace: valued('Put this XML in their place'),
      'insert-before': valued('Put this XML before them'),
      'insert-after': valued('Put this XML after them'),
      append: valued('Add this XML as their last children'),
      prepend: valued('Add this XML as their first children'),
      set: valued('Give them this TEXT as their value'),
      rename: valued('Give them this NAME'),
      remove: toggle('Remove them'),
    },
    'Output:': { ...IN_PLACE, 'print-patch': toggle('Print the XUpdate script instead of its result') },
    'XPath:': XPATH,
    'Input:': INPUT,
  },
  examples: [
    [`xupdiff edit -i stock.xml --select "//item[@sku='A1']/price" --set 18.00`, 'Change a value'],
    ['xupdiff edit books.xml --select //pages --nth 2 --remove', 'Remove the second in the file'],
  ],
  run([path], flags) {
    const select = flags.text('select');
    if (select === undefined) throw new Trouble('say which nodes to change, with --select XPATH');
    if (flags.all('select').length > 1) throw new Trouble('give --select once; join several XPaths with |');
    const given = ACTIONS.filter((name) => flags.all(name).length > 0);
    if (given.length !== 1 || flags.all(given[0]).length > 1) {
      throw new Trouble(`give exactly one of ${ACTIONS.map((name) => `--${name}`).join(', ')}`);
    }
    if (flags.has('print-patch') && flags.has('in-place'))
      throw new Trouble('--print-patch and --in-place exclude each other');
    const output = destination(flags, path);
    const xml = readInput(path, flags);
    const options = applyOptions(flags);
    const edit = { select, nth: flags.count('nth'), action: given[0], argument: flags.text(given[0]) ?? '' };
    startProgress('editing');
    const script = naming({ document: path }, () => editScript(xml, edit, options));
    const result = naming({ document: path }, () => applyPatch(xml, script, options));
    deliver([output, flags.has('print-patch') ? script : result]);
    return 0;
  },
};
