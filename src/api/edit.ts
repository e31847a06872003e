import { XupdiffError } from '../base/error.js';
import { likeliest } from '../base/slips.js';
import type { Edit, EditOptions, XmlInput } from '../types/options.js';
import type { SameKind } from '../types/results.js';
import { isQName } from '../xml/names.js';
import { read } from '../xml/parse/read.js';
import { runEdits } from '../xupdate/edit/edit.js';
import { actionsOf, INSTRUCTIONS } from '../xupdate/edit/instructions.js';
import { inKindOf, withOptions } from './boundary.js';

/** Changes the nodes that XPaths select, wholly or not at all. The result has the same type as the input. */
export function edit<Input extends XmlInput>(
  xml: Input,
  edits: Edit | readonly Edit[],
  options: EditOptions = {},
): SameKind<Input> {
  return withOptions(options, (options) => {
    const result = runEdits(read(xml, 'document', options), [edits].flat().map(checkedEdit), options).result();
    return inKindOf(xml, result.source.decoded, () => result, options);
  });
}

/** The XUpdate script that makes those edits to this document. @internal */
export function scriptOfEdits(xml: XmlInput, edits: readonly Edit[], options: EditOptions): string {
  return withOptions(options, (options) =>
    runEdits(read(xml, 'document', options), edits.map(checkedEdit), options).script(),
  );
}

const isString = (value: unknown): boolean => typeof value === 'string';
const isAtom = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value);
const isSwitch = (value: unknown): boolean => typeof value === 'boolean';
const XML = ['XML as a string', isString] as const;

/** @internal */
export const FIELDS: Readonly<Record<keyof Edit, readonly [wanted: string, accepts: (value: unknown) => boolean]>> = {
  select: ['an XPath', isString],
  nth: ['a whole number from 1 up', (value) => Number.isSafeInteger(value) && Number(value) > 0],
  create: ['true or false', isSwitch],
  replace: XML,
  insertBefore: XML,
  insertAfter: XML,
  append: XML,
  prepend: XML,
  set: ['a text or a number', isAtom],
  setFrom: ['an XPath', isString],
  setAttribute: [
    'an object with a value for each name',
    (all) =>
      typeof all === 'object' && Object.entries(all as object).every(([name, value]) => isQName(name) && isAtom(value)),
  ],
  rename: ['a name', isString],
  remove: ['true or false', isSwitch],
};

/** Unlike an unknown option, an unknown field is an error: ignoring it would make a different edit. */
function checkedEdit(given: Edit): Edit {
  const refuse = (reason: string): never => {
    throw new XupdiffError('BAD_OPTION', reason);
  };
  if (typeof given?.select !== 'string') refuse('an edit is an object with a `select`');
  const fields = Object.entries(given).filter(([, value]) => value !== undefined && value !== null);
  for (const [name, value] of fields) {
    const meant = likeliest(name, Object.keys(FIELDS));
    if (!Object.hasOwn(FIELDS, name))
      refuse(`an edit has no field "${name}"${meant ? `; did you mean \`${meant}\`?` : ''}`);
    const [wanted, accepts] = FIELDS[name as keyof Edit];
    if (!accepts(value)) refuse(`\`${name}\` takes ${wanted}`);
  }
  const { length } = actionsOf(given);
  const names = Object.keys(INSTRUCTIONS).map((name) => `\`${name}\``);
  if (length > 1 || (length === 0 && !given.create))
    refuse(`give exactly one of ${names.join(', ')} for each \`select\``);
  return Object.fromEntries(fields) as unknown as Edit;
}
