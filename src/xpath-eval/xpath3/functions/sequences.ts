import { comparerFor, folderFor } from './collations.js';
import { type Family, fail, type OrEmpty } from './family.js';

// Items lose their XPath types when passed to TypeScript. So the helpers get only sort keys, and return positions.

/** A duration is its months and its seconds. */
type SortKey = string | number | boolean | Date | [number, number];

const aggregate = (ifDurations: string, otherwise: string): string =>
  `if (head($values) instance of xs:duration) then ${ifDurations} else ${otherwise}`;
const TOTAL = 'fold-left(tail($values), head($values), function($sum, $value) { $sum + $value })';

const extreme = (name: string, position: string): string => `
  if (head($values) ! (. instance of xs:numeric or . instance of xs:untypedAtomic)) then fn:${name}($values)
  else sort($values, $collation)[${position}]`;

export const SEQUENCE_FUNCTIONS: Family = {
  'x:keys($values)': `array { data($values) ! (
    if (. instance of xs:duration)
    then [12 * years-from-duration(.) + months-from-duration(.), xs:dayTimeDuration(.) div xs:dayTimeDuration('PT1S')]
    else .
  ) }`,
  'x:sorted(array(*), xs:string?) -> xs:integer*': sortedPositions,
  'x:distinct(array(*), xs:string?) -> xs:integer*': (keys: SortKey[], collation: OrEmpty<string>) => {
    const seen = new Set<string>();
    const identities = identitiesOf(keys, collation);
    return positionsOf(keys).filter((position) => seen.size < seen.add(identities[position - 1]).size);
  },
  'x:matching(array(*), array(*), xs:string?) -> xs:integer*': (
    keys: SortKey[],
    wanted: SortKey[],
    uri: OrEmpty<string>,
  ) => {
    const [identities, [identity]] = [identitiesOf(keys, uri), identitiesOf(wanted, uri)];
    return Number.isNaN(wanted[0]) ? [] : positionsOf(keys).filter((position) => identities[position - 1] === identity);
  },

  'sort($items)': 'sort($items, ())',
  'sort($items, $collation)': 'sort($items, $collation, data#1)',
  'sort($items, $collation as xs:string?, $key as function(*))': `
    let $array := array { $items } return x:sorted(array { $items ! x:keys($key(.)) }, $collation) ! $array(.)`,
  'array:sort($array)': 'array:sort($array, ())',
  'array:sort($array, $collation)': 'array:sort($array, $collation, data#1)',
  'array:sort($array as array(*), $collation as xs:string?, $key as function(*))': `array:for-each(
    array { sort(1 to array:size($array), $collation, function($at) { $key($array($at)) }) },
    function($at) { $array($at) }
  )`,

  // The engine's versions are quadratic, or know no collations, or compare dates and durations by their spelling.
  'distinct-values($values)': 'distinct-values($values, default-collation())',
  'distinct-values($values, $collation as xs:string)': `
    let $array := array { data($values) } return x:distinct(x:keys($values), $collation) ! $array(.)`,
  'index-of($values, $wanted)': 'index-of($values, $wanted, default-collation())',
  'index-of($values, $wanted as xs:anyAtomicType, $collation as xs:string)':
    'x:matching(x:keys($values), x:keys($wanted), $collation)',
  'min($values)': 'min(data($values), default-collation())',
  'min($values as xs:anyAtomicType*, $collation as xs:string)': extreme('min', '1'),
  'max($values)': 'max(data($values), default-collation())',
  'max($values as xs:anyAtomicType*, $collation as xs:string)': extreme('max', 'last()'),
  'sum($values)': 'sum($values, 0)',
  'sum($values, $zero)': aggregate(TOTAL, 'fn:sum(data($values), $zero)'),
  'avg($values)': aggregate(`${TOTAL} div count($values)`, 'fn:avg(data($values))'),

  // There is nowhere to write a trace or to pass an error's object.
  'trace($items)': '$items',
  'trace($items, $label as xs:string)': '$items',
  'error()': 'fn:error()',
  'error($code)': 'fn:error($code)',
  'error($code, $description)': 'fn:error($code, $description)',
  'error($code, $description, $object)': 'fn:error($code, $description)',
};

function positionsOf(items: readonly unknown[]): number[] {
  return items.map((_, at) => at + 1);
}

function kindOf(key: SortKey): string {
  if (typeof key !== 'object') return typeof key;
  return Array.isArray(key) ? 'duration' : 'date';
}

/** Strings that are the same where the keys are equal. */
function identitiesOf(keys: readonly SortKey[], collation: OrEmpty<string>): string[] {
  const fold = folderFor(collation);
  return keys.map((key) => `${kindOf(key)} ${typeof key === 'string' ? fold(key) : key.valueOf()}`);
}

function sortedPositions(keys: SortKey[][], collation: OrEmpty<string>): number[] {
  const compareStrings = comparerFor(collation);
  return positionsOf(keys).sort((first, second) => {
    const [a, b] = [keys[first - 1], keys[second - 1]];
    for (let at = 0; at < a.length && at < b.length; at++) {
      const order = compareKeys(a[at], b[at], compareStrings);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  });
}

function compareKeys(a: SortKey, b: SortKey, compareStrings: (a: string, b: string) => number): number {
  if (kindOf(a) !== kindOf(b)) fail('XPTY0004', `a ${kindOf(a)} and a ${kindOf(b)} cannot be put in order`);
  if (typeof a === 'string') return compareStrings(a, b as string);
  if (Array.isArray(a) && Array.isArray(b)) {
    if ((a[0] || b[0]) && (a[1] || b[1])) fail('XPTY0004', 'months and days cannot be put in order');
    return a[0] - b[0] || a[1] - b[1];
  }
  // NaN comes first.
  return Number(Number.isNaN(b)) - Number(Number.isNaN(a)) || Number(a) - Number(b) || 0;
}
