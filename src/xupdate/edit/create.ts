import { excerpt, XupdiffError } from '../../base/error.js';
import type { Edit, QueryOptions } from '../../types/options.js';
import { attributeMarkup, escapeText } from '../../xml/characters.js';
import { NCNAME } from '../../xml/names.js';
import type { Draft } from './draft.js';

const QNAME = `(?:${NCNAME}:)?${NCNAME}`;
const PREDICATE = new RegExp(`\\[\\s*(@?${QNAME})\\s*=\\s*(?:'([^']*)'|"([^"]*)"|\\$(${NCNAME}))\\s*\\]`, 'gu');
const STEP = new RegExp(`/(?:(${QNAME})((?:${PREDICATE.source})*)|(@${QNAME})$)`, 'guy');

/** One step of a path, such as `/port[@n='443']`. */
interface Step {
  readonly source: string;
  readonly name: string;
  readonly fields: readonly (readonly [name: string, value: string])[];
}

/** The edit that makes the missing steps of a path; none if the path has a match already. */
export function creation(draft: Draft, select: string, options: QueryOptions): Edit | undefined {
  const steps = stepsOf(select.trim(), options);
  const pathOf = (count: number): string =>
    steps
      .slice(0, count)
      .map(({ source }) => source)
      .join('');
  let found = steps.length;
  while (found > 0 && draft.nodesAt(pathOf(found)).length === 0) found--;
  if (found === steps.length) return undefined;
  if (found === 0) {
    const reason = `the root is not ${excerpt(steps[0].source)}, and \`create\` never makes one; if it is in a namespace, use \`anyNamespace\``;
    throw new XupdiffError('NO_MATCH', reason, { input: 'document' });
  }
  const parent = pathOf(found);
  const { length } = draft.nodesAt(parent);
  if (length > 1)
    throw new XupdiffError('NO_MATCH', `\`create\` needs one place, and ${excerpt(parent, 200)} matches ${length}`, {
      input: 'document',
    });
  const missing = steps.slice(found);
  if (missing[0].name.startsWith('@')) return { select: parent, setAttribute: { [missing[0].name.slice(1)]: '' } };
  // If a prefix in the path is bound to the default namespace at that place, the new element is written without it.
  const inScope = draft.defaultNamespaceAt(parent, true);
  const spelled = (name: string): string =>
    name.replace(/^(.*):/, (whole, prefix: string) => (inScope && draft.namespace(prefix) === inScope ? '' : whole));
  return { select: parent, append: markupOf(missing, spelled) };
}

function stepsOf(path: string, { variables = {} }: QueryOptions): Step[] {
  const steps = Array.from(path.matchAll(STEP), (found): Step => {
    const fields = Array.from(
      (found[2] ?? '').matchAll(PREDICATE),
      ([, name, single, double, variable]) => [name, single ?? double ?? String(variables[variable])] as const,
    );
    return { source: found[0], name: found[1] ?? (found.at(-1) as string), fields };
  });
  if (steps.length > 0 && steps.map(({ source }) => source).join('') === path) return steps;
  const takes = "a path of child steps from the root, each with any [@name='value'] and [name='value']";
  throw new XupdiffError('BAD_XPATH', `\`create\` takes ${takes}, not ${excerpt(path, 200)}`);
}

function markupOf([step, ...rest]: readonly Step[], spelled: (name: string) => string): string {
  const endsInAttribute = rest[0]?.name.startsWith('@');
  const fields = [...new Map([...(endsInAttribute ? [[rest[0].name, ''] as const] : []), ...step.fields])];
  const element = (name: string, attributes: string, content: string): string =>
    `<${spelled(name)}${attributes}${content === '' ? '/>' : `>${content}</${spelled(name)}>`}`;
  const attributes = fields.map(([name, value]) => (name.startsWith('@') ? attributeMarkup(name.slice(1), value) : ''));
  const children = fields.map(([name, value]) => (name.startsWith('@') ? '' : element(name, '', escapeText(value))));
  // In `dep[id='a']/id`, the predicate has made the next step already.
  const isMade =
    rest.length === 0 ||
    endsInAttribute ||
    (rest.length === 1 && rest[0].fields.length === 0 && fields.some(([name]) => name === rest[0].name));
  return element(step.name, attributes.join(''), children.join('') + (isMade ? '' : markupOf(rest, spelled)));
}
