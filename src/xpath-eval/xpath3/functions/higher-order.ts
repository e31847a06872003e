import type { Family } from './family.js';

/** XPath has no call with a variable number of arguments, so `apply` has a branch for each up to this. */
const MOST_APPLIED = 12;

function applyBranches(): string {
  let branches = `x:fail('FOAP0001: apply() supports at most ${MOST_APPLIED} arguments')`;
  for (let arity = MOST_APPLIED; arity >= 0; arity--) {
    const args = Array.from({ length: arity }, (_, at) => `$args(${at + 1})`);
    branches = `if ($size = ${arity}) then $function(${args.join(', ')}) else ${branches}`;
  }
  return branches;
}

/** Functions on functions, arrays and maps. */
export const HIGHER_ORDER_FUNCTIONS: Family = {
  get 'apply($function as function(*), $args as array(*))'() {
    return `let $size := array:size($args) return
      if (function-arity($function) != $size) then x:fail('FOAP0001: the function does not take ' || $size || ' argument(s)')
      else ${applyBranches()}`;
  },
  'for-each-pair($a, $b, $function as function(*))': `
    let $first := array { $a }, $second := array { $b }
    return (1 to fn:min((count($a), count($b)))) ! $function($first(.), $second(.))`,
  'map:find($items, $key as xs:anyAtomicType)': `
    let $find := function($items, $find) {
      $items ! (
        if (. instance of array(*)) then $find(?*, $find)
        else if (. instance of map(*)) then (if (map:contains(., $key)) then [map:get(., $key)] else (), $find(?*, $find))
        else ()
      )
    }
    return array:join($find($items, $find))`,
  // The engine's version swaps the function's arguments.
  'array:fold-right($array as array(*), $zero, $function as function(*))': `
    fold-right(1 to array:size($array), $zero, function($at, $result) { $function($array($at), $result) })`,
  // The engine's version gets the default length wrong, and refuses an empty range at the end of the array.
  'array:subarray($array, $start)': 'array:subarray($array, $start, fn:max((0, array:size($array) - $start + 1)))',
  'array:subarray($array as array(*), $start as xs:integer, $length as xs:integer)': `
    if ($length < 0) then x:fail('FOAY0002: the length is negative')
    else if ($start < 1 or $start + $length > array:size($array) + 1) then x:fail('FOAY0001: the range is outside the array')
    else array:for-each(array { $start to $start + $length - 1 }, function($at) { $array($at) })`,
};
