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
  let body = rewrite(syntax, environment);
  if (!yieldsNodes(body)) body = helper('export', body);
  for (const name of new Set(variablesIn(syntax))) {
    const items = environment.variables.get(name);
    if (!items) continue;
    const value = helper('variable', literal(name));
    body = letIn(name, items.every(isNode) ? value : helper('import', value), body);
  }
  return (run(moduleOf(body), context, environment) as Exported[]).map(itemOf);
}

function variablesIn({ kind, children }: Syntax): string[] {
  return kind === 'varRef' ? [children[0].text] : children.flatMap(variablesIn);
}
