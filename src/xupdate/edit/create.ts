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

/** The edits that make the missing steps of a path, one a step. Each must be run on the draft before the next. */
export function* creations(draft: Draft, select: string, options: QueryOptions): Generator<Edit> {
  const steps = stepsOf(select.trim(), options);
  const pathOf = (count: number): string =>
    steps
      .slice(0, count)
      .map(({ source }) => source)
      .join('');
  const exists = (count: number): boolean => draft.nodesAt(pathOf(count)).length > 0;
  const refuse = (reason: string): never => {
    throw new XupdiffError('NO_MATCH', reason, { input: 'document' });
  };
  let found = steps.length;
  while (found > 0 && !exists(found)) found--;
  if (found === 0)
    refuse(
      `the root is not ${excerpt(steps[0].source)}, and \`create\` never makes one; if it is in a namespace, use \`anyNamespace\``,
    );
  for (; found < steps.length; found++) {
    // In `dep[id='a']/id`, the predicate has made the next step already.
    if (exists(found + 1)) continue;
    const parent = pathOf(found);
    const { length } = draft.nodesAt(parent);
    if (length > 1) refuse(`\`create\` needs one place, and ${excerpt(parent, 200)} matches ${length}`);
    yield creation(draft, parent, steps[found]);
    if (!exists(found + 1))
      refuse(`what \`create\` makes for ${excerpt(select, 200)} does not match that path; check its namespaces`);
  }
}

function creation(draft: Draft, parent: string, step: Step): Edit {
  if (step.name.startsWith('@')) return { select: parent, setAttribute: { [step.name.slice(1)]: '' } };
  // If a prefix in the path is bound to the default namespace at that place, the new element is written without it.
  const inScope = draft.defaultNamespaceAt(parent, true);
  const spelled = (name: string): string =>
    name.replace(/^(.*):/, (whole, prefix: string) => (inScope && draft.namespace(prefix) === inScope ? '' : whole));
  const element = (name: string, attributes: string, content: string): string =>
    `<${spelled(name)}${attributes}${content === '' ? '/>' : `>${content}</${spelled(name)}>`}`;
  const fields = [...new Map(step.fields)];
  const attributes = fields.map(([name, value]) => (name.startsWith('@') ? attributeMarkup(name.slice(1), value) : ''));
  const children = fields.map(([name, value]) => (name.startsWith('@') ? '' : element(name, '', escapeText(value))));
  return { select: parent, append: element(step.name, attributes.join(''), children.join('')) };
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
