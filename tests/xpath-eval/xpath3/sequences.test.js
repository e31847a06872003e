import { cases } from './cases.js';

const durations = '("PT10H", "PT2H", "P1D") ! xs:dayTimeDuration(.)';

cases('sorting and aggregates', [
  ['sort((1, 4, 6, 5, 3)), sort(())', 1, 3, 4, 5, 6],
  ['sort((1, -2, 5, 10, -10, 10, 8), (), abs#1)', 1, -2, 5, 8, 10, -10, 10],
  ['sort((1e0 div 0, 1, 0e0 div 0)) ! string()', 'NaN', '1', 'INF'],
  ['sort(("b2", "a", "b1"), (), string-to-codepoints#1)', 'a', 'b1', 'b2'],
  [`sort(${durations})`, 'PT2H', 'PT10H', 'P1D'],
  ['sort((xs:time("10:00:00Z"), xs:time("11:00:00+05:00")))', '11:00:00+05:00', '10:00:00Z'],
  ['sort((1, "a"))', /XPTY0004/],
  ['array:sort([1, -2, 5, -10], (), abs#1), array:sort([(1, 1), (0, 1), ()])', [1, -2, 5, -10], [null, [0, 1], [1, 1]]],
  ['distinct-values((1, 2.0, 3, 2, "1", 0e0 div 0, 0e0 div 0))', 1, 2, 3, '1', Number.NaN],
  ['index-of((10, "10", 10.0), 10), index-of(0e0 div 0, 0e0 div 0)', 1, 3],
  [`min(${durations}), max(${durations}), sum(${durations}), avg(${durations})`, 'PT2H', 'P1D', 'P1DT12H', 'PT12H'],
  ['max(("a", "c", "b")), max([3, 4, 5]), min(()), sum(()), sum((), "none"), avg((3, 4, 5))', 'c', 5, 0, 'none', 4],
  ['max((3, 4, "Zero"))', /FORG0006/],
]);

cases(
  "nodes' values are numbers in aggregates, and strings in sorting",
  [
    ['max(//@n), min(//@n), sum(//@n), distinct-values(//@n)', 10, 9, 28, '9', '10'],
    ['sort(//@n) ! string(), sort(//a, (), function($a) { number($a/@n) })[3]', '10', '9', '9', '<a n="10"/>'],
  ],
  '<r><a n="9"/><a n="10"/><a n="9"/></r>',
);

cases('higher-order functions, arrays and maps', [
  ['apply(concat#3, ["a", "b", "c"]), apply(true#0, []), apply(count#1, [(1, 2)])', 'abc', true, 2],
  ['apply(abs#1, [1, 2])', /FOAP0001/],
  ['for-each-pair(("a", "b", "c"), ("x", "y"), concat#2)', 'ax', 'by'],
  ['for-each-pair(1 to 5, 1 to 5, function($a, $b) { 10 * $a + $b })', 11, 22, 33, 44, 55],
  ['array:fold-right([1, 2, 3], [], function($a, $b) { [$a, $b] })', [1, [2, [3, []]]]],
  ['array:subarray(["a", "b"], 2), array:subarray(["a"], 2), array:subarray([1, 2, 3], 2, 1)', ['b'], [], [2]],
  ['array:subarray([1], 3)', /FOAY0001/],
  ['map:find([map { 0: "no", 1: "yes" }, map { 2: map { 0: ("nein", "non") } }], 0)', ['no', ['nein', 'non']]],
]);
