import { expandedName, isNCName, NCNAME } from '../../xml/names.js';
import type { Declarations } from '../../xml/scope.js';
import { ATTRIBUTE, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';

// Prefixes also stand in values: xsi:type="a:Cat", a schema's ref="a:item", a stylesheet's XPaths, a SOAP fault's code.
// No schema is at hand to say where, so whatever looks like a name with a declared prefix is taken for one.

const SCHEMA = 'http://www.w3.org/2001/XMLSchema';
const XSI_TYPE = `{${SCHEMA}-instance}type`;
const IN_SCHEMA = new Set(['type', 'base', 'ref', 'itemType', 'substitutionGroup', 'refer']);

let prefixed: RegExp | undefined;

/**
 * Rewrites each name in a value as `{uri}local`, or with `localOnly` as `local`. Calls `use` with each binding that it
 * reads.
 */
export function withExpandedNames(
  tree: Tree,
  node: number,
  value: string,
  { use, localOnly }: { use?: (prefix: string, uri: string) => void; localOnly?: boolean },
): string {
  const scope = tree.scope(tree.parents[node]);
  const expand = (written: string, prefix: string, local: string): string => {
    const uri = prefix === '' || prefix === 'xml' ? scope.lookup(prefix) : scope.declaredUri(prefix);
    if (uri === undefined) return written;
    use?.(prefix, uri);
    return localOnly ? local : expandedName(uri, local);
  };
  if (takesDefaultNamespace(tree, node) && isNCName(value.trim())) return expand(value, '', value.trim());
  const isOneWord = tree.kinds[node] === TEXT && /^\s*\S+\s*$/.test(value);
  if (!value.includes(':') || !(tree.kinds[node] === ATTRIBUTE || isOneWord)) return value;
  prefixed ??= new RegExp(`(?<![\\p{L}\\p{N}_.-])(${NCNAME}):(${NCNAME}|\\*)`, 'gu');
  return value.replace(prefixed, expand);
}

/** The bindings that the names in a value depend on. */
export function bindingsInValue(tree: Tree, node: number): Declarations {
  const bindings = new Map<string, string>();
  withExpandedNames(tree, node, tree.value(node), { use: (prefix, uri) => void bindings.set(prefix, uri) });
  return bindings;
}

function takesDefaultNamespace(tree: Tree, node: number): boolean {
  const { expanded } = tree.name(node);
  if (tree.kinds[node] !== ATTRIBUTE) return false;
  return expanded === XSI_TYPE || (IN_SCHEMA.has(expanded) && tree.name(tree.parents[node]).uri === SCHEMA);
}
