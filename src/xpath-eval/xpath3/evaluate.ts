import type { XmlNode } from '../../xml/edit/node.js';
import type { Environment, Item } from '../environment.js';
import { isNode } from '../items.js';
import { type Exported, itemOf } from './conversions.js';
import { run } from './engine.js';
import { yieldsNodes } from './paths.js';
import { helper, rewrite } from './rewrite.js';
import { letIn, literal, moduleOf, parse, type Syntax } from './syntax.js';

/** `fontoxpath` parses the expression, we rewrite its syntax tree, and `fontoxpath` evaluates that. */
export function evaluateXPath3(expression: string, context: XmlNode, environment: Environment): Item[] {
  const syntax = parse(expression);
  let body = rewrite(environment.focus ? inFocus(syntax, environment.focus) : syntax, environment);
  if (!yieldsNodes(body)) body = helper('export', body);
  for (const name of new Set(variablesIn(syntax))) {
    const items = environment.variables.get(name);
    if (!items) continue;
    const value = helper('variable', literal(name));
    body = letIn(name, items.every(isNode) ? value : helper('import', value), body);
  }
  return (run(moduleOf(body), context, environment) as Exported[]).map(itemOf);
}

/** The engine takes only a context node, so the calls that ask for the outermost focus get their values here. */
function inFocus(syntax: Syntax, focus: NonNullable<Environment['focus']>): Syntax {
  const { kind, children } = syntax;
  if (
    kind === 'functionCallExpr' &&
    children[1].children.length === 0 &&
    /^(fn)?$/.test(children[0].qualifier.prefix ?? '')
  ) {
    const { text } = children[0];
    if (text === 'position' || text === 'last') return parse(String(text === 'last' ? focus.size : focus.position));
  }
  if (kind === 'predicate' || kind === 'predicates') return syntax;
  // After a `/` or `!`, the focus is that of the items before it.
  const setsFocus = kind === 'pathExpr' || kind === 'simpleMapExpr';
  return syntax.with(children.map((child, at) => (setsFocus && at > 0 ? child : inFocus(child, focus))));
}

function variablesIn({ kind, children }: Syntax): string[] {
  return kind === 'varRef' ? [children[0].text] : children.flatMap(variablesIn);
}
