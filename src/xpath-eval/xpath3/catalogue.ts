import { VALUE_FUNCTIONS } from './conversions.js';
import { type Native, register } from './engine.js';
import { COLLATION_FUNCTIONS } from './functions/collations.js';
import { DATE_FUNCTIONS } from './functions/dates.js';
import type { Family } from './functions/family.js';
import { FORMAT_DATE_FUNCTIONS } from './functions/format-date.js';
import { FORMAT_INTEGER_FUNCTIONS } from './functions/format-integer.js';
import { FORMAT_NUMBER_FUNCTIONS } from './functions/format-number.js';
import { HIGHER_ORDER_FUNCTIONS } from './functions/higher-order.js';
import { JSON_FUNCTIONS } from './functions/json.js';
import { ORDER_FUNCTIONS } from './functions/node-order.js';
import { NODE_FUNCTIONS } from './functions/nodes.js';
import { REGEX_FUNCTIONS } from './functions/regex.js';
import { SEQUENCE_FUNCTIONS } from './functions/sequences.js';
import { STRING_FUNCTIONS } from './functions/strings.js';
import { URI_FUNCTIONS } from './functions/uris.js';
import { nameOf, type Syntax } from './syntax.js';

const FAMILIES: readonly Family[] = [
  COLLATION_FUNCTIONS,
  DATE_FUNCTIONS,
  FORMAT_DATE_FUNCTIONS,
  FORMAT_INTEGER_FUNCTIONS,
  FORMAT_NUMBER_FUNCTIONS,
  HIGHER_ORDER_FUNCTIONS,
  JSON_FUNCTIONS,
  NODE_FUNCTIONS,
  ORDER_FUNCTIONS,
  REGEX_FUNCTIONS,
  SEQUENCE_FUNCTIONS,
  STRING_FUNCTIONS,
  URI_FUNCTIONS,
  VALUE_FUNCTIONS,
];

/** Types that the engine garbles or refuses on the way to or from TypeScript. They are passed as strings. */
const AS_STRING = /^xs:(?:date|time|dateTime|dayTimeDuration|anyURI|hexBinary)\b/;

/** A name that the engine knows, or XPath whose value is the function. */
type Implementation = Syntax | string;

let catalogue: Map<string, Map<number, Implementation>> | undefined;

/** `name` has its standard prefix, as in `map:find`, but no `fn:`. */
export function implementationOf(name: string, arity: number): Implementation | undefined {
  return entries().get(name)?.get(arity);
}

/** Empty for a function that we do not define. If we define one, we define all of its arities. */
export function aritiesOf(name: string): number[] {
  return [...(entries().get(name)?.keys() ?? [])];
}

export function standardNames(): string[] {
  return [...entries().keys()].filter((name) => !name.startsWith('x:'));
}

function entries(): Map<string, Map<number, Implementation>> {
  if (catalogue) return catalogue;
  catalogue = new Map();
  for (const [signature, body] of FAMILIES.flatMap((family) => Object.entries(family))) {
    const [, name, list, result] = /^([^(]+)\((.*?)\)(?: -> (.+))?$/.exec(signature) as RegExpExecArray;
    const arities = catalogue.get(name) ?? new Map<number, Implementation>();
    catalogue.set(name, arities);
    const parameters: string[] = [];
    for (const group of list.split('; ')) {
      if (group) parameters.push(...group.split(', '));
      const made = typeof body === 'string' ? inXPath(parameters, body) : inTypeScript(name, parameters, result, body);
      arities.set(parameters.length, made);
    }
  }
  return catalogue;
}

function inXPath(parameters: readonly string[], body: string): string {
  const inline = `function(${parameters.join(', ')}) { ${body} }`;
  return body.includes('$focus') ? `let $focus := . return ${inline}` : inline;
}

function inTypeScript(name: string, types: readonly string[], result: string, native: Native): Implementation {
  const local = name.slice(name.indexOf(':') + 1);
  const carrier = (type: string): string => type.replace(AS_STRING, 'xs:string');
  register(local, types.map(carrier), carrier(result), native);
  if (![...types, result].some((type) => AS_STRING.test(type))) return nameOf(local);
  const args = types.map((type, at) => (AS_STRING.test(type) ? `xs:string($a${at})` : `$a${at}`));
  return inXPath(
    types.map((type, at) => `$a${at} as ${type}`),
    `${AS_STRING.exec(result)?.[0] ?? ''}(own:${local}(${args.join(', ')}))`,
  );
}
