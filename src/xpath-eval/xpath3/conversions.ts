import type { Atom, XPathFunction } from '../../types/options.js';
import type { Structure } from '../../types/results.js';
import { readable } from '../../xml/characters.js';
import type { XmlNode } from '../../xml/edit/node.js';
import type { Item } from '../environment.js';
import { callUserFunction, isNode } from '../items.js';
import type { Family } from './functions/family.js';

// Carries items to the engine and back.

/** An item after `x:export`. The engine's own conversion mangles dates, sequences in maps and the key `__proto__`. */
export type Exported = XmlNode | Atom | ['array', Exported[][]] | ['map', [string, Exported[]][]];

export const VALUE_FUNCTIONS: Family = {
  'x:export($items)': `
    let $export := function($items, $export) {
      $items ! (
        if (. instance of node() or . instance of xs:string or . instance of xs:numeric or . instance of xs:boolean) then .
        else if (. instance of xs:anyAtomicType) then string(.)
        else if (. instance of array(*))
          then ['array', array:for-each(., function($member) { array { $export($member, $export) } })]
        else if (. instance of map(*))
          then ['map', array { map:for-each(., function($k, $v) { [string($k), array { $export($v, $export) }] }) }]
        else x:fail('XPTY0004: a function cannot be a result; call it')
      )
    }
    return $export($items, $export)`,
  'x:import($items)': `$items ! (
    if (. instance of xs:double and . = floor(.) and abs(.) <= ${Number.MAX_SAFE_INTEGER}) then xs:integer(.) else .
  )`,
  'x:variable(xs:string) -> item()*'(name: string) {
    return this.variables.get(name)?.map(forEngine);
  },
  'x:user(xs:string, array(*)) -> item()'(name: string, args: Exported[][]) {
    const run = this.functions.get(name) as XPathFunction;
    return callUserFunction(
      name,
      run,
      args.map((items) => items.map(itemOf)),
    );
  },
  'x:fail(xs:string) -> item()*': (message: string) => {
    throw new Error(message);
  },
  'x:mistreated()': `x:fail('XPDY0050: the value does not have the type that "treat as" names')`,
};

export function itemOf(exported: Exported): Item {
  if (!Array.isArray(exported)) return exported;
  if (exported[0] === 'array') return exported[1].map(structureOf);
  const entries = exported[1];
  const map = Object.fromEntries(entries.map(([key, value]) => [readable(key), structureOf(value)]));
  if (Object.keys(map).length < entries.length) throw new Error('SERE0022: two keys of a map are the same string');
  return map;
}

/** No item is null, several are an array, and a node is its string value. */
function structureOf(sequence: readonly Exported[]): Structure {
  const items = sequence.map(itemOf).map((item) => {
    const value = isNode(item) ? item.value : item;
    return typeof value === 'string' ? readable(value) : value;
  });
  return items.length > 1 ? items : (items[0] ?? null);
}

export function forEngine(value: Item | null): unknown {
  if (value === null || typeof value !== 'object' || isNode(value)) return value;
  if (Array.isArray(value)) return value.map(forEngine);
  const map = Object.fromEntries(Object.entries(value).map(([key, member]) => [key, forEngine(member)]));
  // The engine takes any object with a `nodeType` in it for a node.
  return new Proxy(map, { has: () => false });
}
