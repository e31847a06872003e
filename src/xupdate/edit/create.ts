import { excerpt, XupdiffError } from '../../base/error.js';
import type { Edit, QueryOptions } from '../../types/options.js';
import { attributeMarkup, escapeText } from '../../xml/characters.js';
import { commentAfter } from '../../xml/edit/indentation.js';
import type { XmlNode } from '../../xml/edit/node.js';
import { isQName, Name } from '../../xml/names.js';
import { declarationsMarkup } from '../../xml/scope.js';
import { scopeAt } from '../../xml/serialize/bind.js';
import { stringOf } from '../../xpath-eval/items.js';
import { type Token, tokensOf, variableIn } from '../../xpath-eval/tokens.js';
import type { Draft } from './draft.js';

/** One step of a path, such as `/port[@n='443']`. */
interface CreatedStep {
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
function creation(draft: Draft, parent: string, step: CreatedStep): Edit {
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
    select: commentAfter(last) ? `${namesake}/following-sibling::comment()[1]` : namesake,
    insertAfter: xml,
  };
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

function stepsOf(path: string, { variables = {} }: QueryOptions): CreatedStep[] {
  const tokens = tokensOf(path);
  let at = 0;
  const refuse = (): never => {
    const takes = "a path of child steps from the root, each with any [@name='value'], [name='value'] and [.='value']";
    throw new XupdiffError('BAD_XPATH', `\`create\` takes ${takes}, not ${excerpt(path, 200)}`);
  };
  const skip = (text: string): boolean => {
    const isNext = tokens[at]?.text === text;
    if (isNext) at++;
    return isNext;
  };
  const next = (): Token => tokens[at++] ?? refuse();
  const name = (): string => {
    const [axis, { text }] = [skip('@') ? '@' : '', next()];
    return isQName(text) ? axis + text : refuse();
  };
  const field = (): [string, string] => {
    const own = skip('.') ? '.' : name();
    const value = skip('=') ? next() : refuse();
    if (!skip(']') || (value.kind !== 'literal' && value.kind !== 'variable')) refuse();
    const variable = variableIn(value);
    return [own, variable === undefined ? value.text.slice(1, -1) : stringOf(variables[variable] ?? '')];
  };
  const steps: CreatedStep[] = [];
  while (!steps.at(-1)?.name.startsWith('@') && skip('/')) {
    const [start, own, fields] = [tokens[at - 1].start, name(), [] as [string, string][]];
    while (!own.startsWith('@') && skip('[')) fields.push(field());
    steps.push({ source: path.slice(start, tokens[at]?.start), name: own, fields });
  }
  return steps.length > 0 && at === tokens.length ? steps : refuse();
}
