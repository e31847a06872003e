import { guarded, holdTree } from '../../api/boundary.js';
import { applyPatch } from '../../index.js';
import { bytesOf } from '../../xml/encoding/decode.js';
import { heldBy } from '../../xml/held.js';
import { read } from '../../xml/parse/read.js';
import { type Command, Flags, Trouble, toggle, valued } from '../command.js';
import { deliver, destination } from '../deliver.js';
import { ALLOW_NO_MATCH, applyOptions, IN_PLACE, INDENT, INPUT, XPATH } from '../flags.js';
import { readInput } from '../input.js';
import { naming } from '../messages.js';
import { startProgress } from '../progress.js';
import { ACTIONS, type Change, type Edit, EditScript } from './edit-script.js';

export const editCommand: Command = {
  operands: 'DOC... --select XPATH CHANGE...',
  least: 1,
  most: Number.POSITIVE_INFINITY,
  summary:
    'Change the nodes that an XPath selects. Each further --select starts a further change. Several files need --in-place, and all change or none.',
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
      'set-attribute': valued('Give them an attribute, as NAME=VALUE; repeatable'),
      rename: valued('Give them this NAME'),
      remove: toggle('Remove them'),
    },
    'Output:': { ...IN_PLACE, ...INDENT, 'print-patch': toggle('Print the XUpdate script instead of its result') },
    'XPath:': XPATH,
    'Input:': INPUT,
  },
  examples: [
    [`xupdiff edit -i stock.xml --select "//item[@sku='A1']/price" --set 18.00`, 'Change a value'],
    ['xupdiff edit books.xml --select //pages --nth 2 --remove', 'Remove the second in the file'],
  ],
  run(paths, flags) {
    const edits = editsOf(flags);
    if (flags.has('print-patch') && flags.has('in-place'))
      throw new Trouble('--print-patch and --in-place exclude each other');
    if (paths.length > 1 && !flags.has('in-place'))
      throw new Trouble(`several files need --in-place, and these were given: ${paths.join(' ')}`);
    const options = applyOptions(flags);
    const script = new EditScript(edits, options);
    const results = paths.map((path) => {
      const [output, xml] = [destination(flags, path), readInput(path, flags)];
      startProgress('editing');
      return naming(
        { document: path },
        () => {
          // The library's `parse` and `toBytes` would each copy the file.
          let document = guarded(() => holdTree(read(xml, 'document', options)));
          const instructions = edits.map((edit) => {
            const instruction = script.instruction(document, edit);
            document = applyPatch(document, script.around([instruction]), options);
            return instruction;
          });
          return [
            output,
            flags.has('print-patch') ? script.around(instructions) : bytesOf(heldBy(document).decoded),
          ] as const;
        },
        paths.length > 1 ? path : undefined,
      );
    });
    deliver(...results);
    return 0;
  },
};

/** Each --select starts a group of flags. If there is only one, its flags may also stand before it. */
function editsOf(flags: Flags): Edit[] {
  const selects = flags.all('select');
  if (selects.length === 0) throw new Trouble('say which nodes to change, with --select XPATH');
  const groups = selects.map((select) => ({ select, changes: [] as Change[] }));
  const values = new Map([...ACTIONS, 'nth'].map((name) => [name, flags.all(name)]));
  let seen = 0;
  for (const name of flags.order) {
    if (name === 'select') seen++;
    if (!values.has(name)) continue;
    if (seen === 0 && selects.length > 1) throw new Trouble(`--${name} must follow the --select that it is for`);
    const [group, argument = ''] = [groups[Math.max(0, seen - 1)], values.get(name)?.shift()];
    if (name === 'nth') group.select = `(${group.select})[${new Flags({ nth: argument }).count('nth')}]`;
    else group.changes.push({ action: name as Change['action'], argument });
  }
  for (const { changes } of groups) {
    if (changes.length === 0 || (changes.length > 1 && changes.some(({ action }) => action !== 'set-attribute')))
      throw new Trouble(`give exactly one of ${ACTIONS.map((name) => `--${name}`).join(', ')} for each --select`);
  }
  return groups;
}
