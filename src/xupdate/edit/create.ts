import { excerpt, XupdiffError } from '../../base/error.js';
import type { Edit, QueryOptions } from '../../types/options.js';
import { attributeMarkup, escapeText } from '../../xml/characters.js';
import type { XmlNode } from '../../xml/edit/node.js';
import { Name, NCNAME } from '../../xml/names.js';
import { declarationsMarkup } from '../../xml/scope.js';
import { scopeAt } from '../../xml/serialize/bind.js';
import { COMMENT, TEXT } from '../../xml/tree/columns.js';
import { stringOf } from '../../xpath-eval/items.js';
import type { Draft } from './draft.js';

const QNAME = `(?:${NCNAME}:)?${NCNAME}`;
const PREDICATE = new RegExp(`\\[\\s*(\\.|@?${QNAME})\\s*=\\s*(?:'([^']*)'|"([^"]*)"|\\$(${NCNAME}))\\s*\\]`, 'gu');
const STEP = new RegExp(`/(?:(${QNAME})((?:${PREDICATE.source})*)|(@${QNAME})$)`, 'guy');

/** One step of a path, such as `/port[@n='443']`. */
interface Step {
  readonly source: string;
  readonly name: string;
  readonly fields: readonly (readonly [name: string, value: string])[];
}

/** The edits that make the missing steps of a path, one a step. Each must be run on the draft before the next. */
export function* creations(draft: Draft, select: string): Generator<Edit> {
  const steps = stepsOf(select.trim(), draft.options);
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

/** A new element goes after the last sibling of its name, since many formats want those together. */
function creation(draft: Draft, parent: string, step: Step): Edit {
  if (step.name.startsWith('@')) return { select: parent, setAttribute: { [step.name.slice(1)]: '' } };
  const [place] = draft.nodesAt(parent);
  const element = (name: string, attributes: string, content: string): string => {
    const [qname, declaration] = spelled(draft, name, place);
    return `<${qname}${declaration}${attributes}${content === '' ? '/>' : `>${content}</${qname}>`}`;
  };
  let [attributes, content] = ['', ''];
  for (const [name, value] of new Map(step.fields)) {
    if (name.startsWith('@')) attributes += attributeMarkup(name.slice(1), value);
    else content += name === '.' ? escapeText(value) : element(name, '', escapeText(value));
  }
  const [xml, namesake] = [element(step.name, attributes, content), `${parent}/${step.name}[last()]`];
  const [last] = draft.nodesAt(namesake);
  if (!last) return { select: parent, append: xml };
  return {
    select: hasCommentOnLine(last) ? `${namesake}/following-sibling::comment()[1]` : namesake,
    insertAfter: xml,
  };
}

/** As in `<module>a</module> <!-- core -->`, where the comment must stay with its element. */
function hasCommentOnLine({ nextSibling: next }: XmlNode): boolean {
  const comment = next?.nodeType === TEXT && /^[ \t]*$/.test(next.value) ? next.nextSibling : next;
  const rest = comment?.nodeType === COMMENT ? comment.nextSibling : null;
  return rest?.nodeType === TEXT && /^[ \t]*\n/.test(rest.value);
}

/**
 * How to write the name from a path inside `parent`, and any declaration that it needs there. Under `anyNamespace`, a
 * name without a prefix is in its parent's namespace.
 */
function spelled(draft: Draft, name: string, parent: XmlNode): [qname: string, declaration: string] {
  const { anyNamespace, defaultNamespace } = draft.options;
  const { prefix, local } = new Name(name);
  const unprefixed = anyNamespace ? parent.xmlName.uri : defaultNamespace;
  const uri = prefix ? draft.namespacesFor([prefix]).get(prefix) : unprefixed;
  if (uri === undefined) return [name, ''];
  const scope = scopeAt(parent);
  const bound = ['', prefix, parent.xmlName.prefix].find((each) => scope.lookup(each) === uri);
  if (bound === undefined) return [name, declarationsMarkup(new Map([[prefix, uri]]))];
  return [bound ? `${bound}:${local}` : local, ''];
}

function stepsOf(path: string, { variables = {} }: QueryOptions): Step[] {
  const steps = Array.from(path.matchAll(STEP), (found): Step => {
    const fields = Array.from(
      (found[2] ?? '').matchAll(PREDICATE),
      ([, name, single, double, variable]) => [name, single ?? double ?? stringOf(variables[variable] ?? '')] as const,
    );
    return { source: found[0], name: found[1] ?? (found.at(-1) as string), fields };
  });
  if (steps.length > 0 && steps.map(({ source }) => source).join('') === path) return steps;
  const takes = "a path of child steps from the root, each with any [@name='value'], [name='value'] and [.='value']";
  throw new XupdiffError('BAD_XPATH', `\`create\` takes ${takes}, not ${excerpt(path, 200)}`);
}
