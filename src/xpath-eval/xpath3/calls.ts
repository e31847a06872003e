import { expandedName } from '../../xml/names.js';
import type { Environment } from '../environment.js';
import { aritiesOf, implementationOf, standardNames } from './catalogue.js';
import { FN_NAMESPACE as FN } from './functions/family.js';
import { nameOf, type Syntax } from './syntax.js';

// Decides what a function's name stands for.

/** A name that the engine knows, or XPath whose value is the function. */
export type Callee = Syntax | string | { readonly forOneCall: string };

/** The most arguments of a user's function. A reference such as `f#1000000` must not build a million parameters. */
const MOST_ARGUMENTS = 32;

const STANDARD: readonly (readonly [prefix: string, uri: string])[] = [
  ['fn', FN],
  ['map', `${FN}/map`],
  ['array', `${FN}/array`],
  ['math', `${FN}/math`],
  ['xs', 'http://www.w3.org/2001/XMLSchema'],
];

const OUTSIDE =
  /^(?:doc|doc-available|collection|uri-collection|unparsed-text(?:-lines|-available)?|json-doc|environment-variable|available-environment-variables|transform|load-xquery-module|put)$/;

/**
 * Resolves a function's name. There is no `environment` inside our own XPath definitions. In those, `fn:` means the
 * engine's version of a function, and `own:` one that we registered in TypeScript.
 */
export function targetOf(name: Syntax, arity: number, environment?: Environment): Callee {
  const { prefix = '', URI: given } = name.qualifier;
  const local = name.text;
  if (!environment && prefix === 'fn') return nameOf(local, FN);
  if (!environment && prefix === 'own') return nameOf(local);
  if (!environment && prefix === 'x') return implementationOf(`x:${local}`, arity) as Callee;
  const bound = given ?? (prefix ? environment?.namespace(prefix) : '');
  const expanded = expandedName(bound ?? '', local);
  if (bound !== undefined && environment?.functions.has(expanded)) return { forOneCall: userFunction(expanded, arity) };

  // Documents bind `map` and `math` to vocabularies of their own, which must not hide the standard functions.
  const standard =
    STANDARD.find(([, uri]) => uri === bound) ??
    STANDARD.find(([usual]) => given === undefined && usual === (prefix || 'fn'));
  if (!standard && bound === undefined) throw new Error(`XPST0081: the prefix "${prefix}" is not bound to a namespace`);
  if (!standard) throw new Error(`XPST0017: there is no function ${prefix ? `${prefix}:${local}` : expanded}()`);
  const [usual, uri] = standard;
  const key = uri === FN ? local : `${usual}:${local}`;
  if (OUTSIDE.test(key)) throw new Error(refusal(key));
  if (key === 'function-lookup' && arity === 2) return { forOneCall: functionLookup(environment) };
  const ours = implementationOf(key, arity);
  if (ours) return ours;
  if (aritiesOf(key).length > 0) throw new Error(`XPST0017: ${key}() does not take ${arity} argument(s)`);
  return nameOf(local, uri);
}

function refusal(name: string): string {
  return `${name}() is refused: an expression cannot reach outside its document`;
}

function userFunction(name: string, arity: number): string {
  if (arity > MOST_ARGUMENTS) throw new Error(`XPST0017: ${name}() can take at most ${MOST_ARGUMENTS} arguments`);
  const parameters = Array.from({ length: arity }, (_, at) => `$a${at}`);
  const args = parameters.map((parameter) => `array { x:export(head(${parameter})) }`);
  return `function(${parameters.join(', ')}) { x:import(x:user(${quoted(name)}, [${args.join(', ')}])) }`;
}

/**
 * Our `function-lookup`. The engine's would return the functions that we replace, and its extension that evaluates
 * XQuery.
 */
function functionLookup(environment?: Environment): string {
  const ours = standardNames().flatMap((name) =>
    aritiesOf(name).map((arity) => `'${name}#${arity}': function() { ${name}#${arity} }`),
  );
  const prefixes = STANDARD.map(([prefix, uri]) => `'${uri}': '${uri === FN ? '' : `${prefix}:`}'`);
  const users = [...(environment?.functions.keys() ?? [])].map(quoted);
  return `function($name as xs:QName, $arity as xs:integer) {
    let $uri := string(namespace-uri-from-QName($name)),
      $local := local-name-from-QName($name),
      $prefix := map { ${prefixes.join(', ')} }($uri),
      $key := $prefix || $local,
      $ours := map { ${ours.join(', ')} }($key || '#' || $arity)
    return if ((if ($uri) then '{' || $uri || '}' else '') || $local = (${users.join(', ')}) or $key = 'function-lookup')
      then x:fail('function-lookup() cannot look up ' || $local || '(): call it by name')
      else if (empty($prefix)) then ()
      else if (matches($key, '${OUTSIDE.source}')) then x:fail($key || '${refusal('')}')
      else if (exists($ours)) then $ours()
      else fn:function-lookup($name, $arity)
  }`;
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
