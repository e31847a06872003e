import { test } from 'uvu';
import { conflict, mergeTests } from '../support/merges.js';

// An edit is carried over only to an element that is surely the same one. In most rows ours raises the doubt, and theirs
// adds `x="1"` to the element in question.

const WORDS = 'one two three four five six seven eight nine ten eleven twelve';
const CHAPTER = [1, 2, 3].map((n) => `<p>${n}: ${WORDS}</p>`).join('');
const LONG = `<p>${WORDS}</p>`;
const cells = (values) => values.replace(/ ?(\S+)/g, '<c>$1</c>');
const numbered = (...texts) => texts.map((text, at) => `<s n="${at + 1}" do="${text}"/>`).join('');
const sheet = (...rows) =>
  rows.map((text, at) => `<row r="${at + 1}"><c r="A${at + 1}"><v>${text}</v></c></row>`).join('');
const order = (id, ...skus) =>
  `<o id="${id}"><paid/>${skus.map((sku) => `<l sku="${sku}" of="${sku} ${WORDS}"/>`).join('')}</o>`;
const marked = (xml, element) => xml.replace(element, element.replace(/ ?(?=\/?>|$)/, ' x="1"'));
const carried = (sentence, base, ours, old, fresh = old, options = undefined) => [
  `an edit follows ${sentence}`,
  base,
  ours,
  marked(base, old),
  marked(ours, fresh),
  options,
];
const stopped = (sentence, base, ours, old, options = undefined) => [
  `an edit does not follow ${sentence}`,
  base,
  ours,
  marked(base, old),
  conflict('removal'),
  options,
];
const [TEA, JAM] = ['<i id="tea" of="kettle" at="top"/>', '<i id="jam" of="saucer" at="low"/>'];
const [EGG, HAM] = ['<i id="egg" of="boiler" at="mid"/>', '<i id="ham" of="slicer" at="end"/>'];
const FIG = TEA.replace('tea', 'fig');
const box = (at) => `<v><a>${at}</a><b>${at + 1}</b><c>${at + 2}</c></v>`;
const items = (...names) => names.map((name) => `<i name="${name}"/>`).join('');

mergeTests(test, [
  carried('a record that keeps all but its key', TEA + JAM, FIG + JAM, TEA, FIG),
  stopped('a new key with a second new value', TEA + JAM, FIG.replace('top', 'far') + JAM, TEA),
  stopped('a new key in a new place', TEA + JAM + EGG + HAM, JAM + EGG + FIG + HAM, TEA),
  carried(
    'its id, though a copy has its place',
    TEA + JAM,
    FIG + JAM + TEA.replace('top', 'far'),
    TEA,
    TEA.replace('top', 'far'),
  ),
  stopped('a key that a removed record had', `${TEA + JAM}<i id="fig"/>`, FIG + JAM, TEA),
  stopped(
    'a short record that is dropped, to a copy of it under a new key',
    `<i id="may" of="${WORDS}"/>${JAM}`,
    `${JAM}<i id="june" of="${WORDS}"/>`,
    '<i id="may"',
  ),
  carried(
    'a record that gets a new title and another value, since only a new code suggests a copy',
    `<i is="Tea for two" v="1">${LONG}</i><i is="Jam today" v="1"/>`,
    `<i is="Coffee alone" v="2">${LONG}</i><i is="Jam today" v="1"/>`,
    'is="Tea for two" v="1"',
    'is="Coffee alone" v="2"',
  ),
  carried(
    'a record that is moved and renumbered, although its number is called `id`',
    '<i id="1" of="oak table" at="420"/><i id="2" of="desk lamp" at="35"/><i id="3" of="wool rug" at="59"/>',
    '<i id="1" of="desk lamp" at="35"/><i id="2" of="oak table" at="420"/><i id="3" of="wool rug" at="59"/>',
    'of="desk lamp" at="35"',
  ),
  stopped(
    'an `id` that may be a position, if two records exchange their only other value',
    '<i id="1" of="oak table"/><i id="2" of="desk lamp"/><i id="3" of="wool rug"/>',
    '<i id="1" of="desk lamp"/><i id="2" of="oak table"/><i id="3" of="wool rug"/>',
    'id="2" of="desk lamp"',
  ),
  ...[
    ['1', '2', '3'],
    ['1001', '1002', '1003'],
  ].map(([a, b, c]) =>
    carried(
      `order ${a}, although all its lines go to the next`,
      order(a, 'W-2107', 'L-0449', 'B-3071') + order(b, 'K-9812') + order(c, 'T-5553'),
      order(a) + order(b, 'K-9812', 'W-2107', 'L-0449', 'B-3071') + order(c, 'T-5553'),
      `<o id="${a}">`,
    ),
  ),
  carried(
    'a record that is renumbered, although the numbers start at 1001',
    order(1001, 'W-2107') + order(1002, 'K-9812') + order(1003, 'T-5553'),
    order(1001, 'B-3071') + order(1002, 'W-2107') + order(1003, 'K-9812') + order(1004, 'T-5553'),
    '<o id="1003">',
    '<o id="1004">',
  ),
  carried(
    'a large record that is renamed, although a new one takes its `id`',
    `<i id="a">${CHAPTER}${CHAPTER.replaceAll('one', 'zero')}</i>${JAM}`,
    `<i id="a-old">${CHAPTER}${CHAPTER.replaceAll('one', 'zero')}</i><i id="a"><p>To do</p></i>${JAM}`,
    '<i id="a">',
    '<i id="a-old">',
  ),
  carried(
    'a date that sorts the list, and not a value that happens to be unique',
    '<d on="2024-07-03" wind="10"/><d on="2024-07-04" wind="17"/><d on="2024-07-05" wind="18"/><d on="2024-07-06" wind="20"/>',
    '<d on="2024-07-04" wind="18"/><d on="2024-07-05" wind="17"/><d on="2024-07-06" wind="21"/><d on="2024-07-07" wind="23"/>',
    'on="2024-07-04" wind="17"',
    'on="2024-07-04" wind="18"',
  ),
  carried(
    'a large record whose key changes with another value',
    `<i id="a" v="1">${CHAPTER}</i>${JAM}`,
    `<i id="b" v="2">${CHAPTER}</i>${JAM}`,
    '<i id="a" v="1">',
    '<i id="b" v="2">',
  ),
  stopped(
    'a record that is now there twice',
    `${JAM}<i id="a" of="kettle"/>`,
    `${JAM}<i id="a" of="kettle" y="1"/><i id="a" of="kettle" y="1"/>`,
    'of="kettle"',
  ),
  stopped(
    'one of two records with one key',
    `<i id="a" y="1"/><i id="a" y="2"/>`,
    '<i id="a" y="3"/>',
    '<i id="a" y="1"/>',
  ),
  carried(
    'a declared key, though it is there twice',
    '<i v="0" a="tea"/><i v="0" a="jam"/>',
    '<i v="0" a="tea"/><i v="0" a="fig"/>',
    '<i v="0" a="jam"/>',
    '<i v="0" a="fig"/>',
    { keys: { i: '@v' } },
  ),

  stopped(
    'a number when two records have swapped their words',
    numbered('tea', 'jam'),
    numbered('jam', 'tea'),
    'do="jam"',
  ),
  carried('a record that is renumbered', numbered('tea', 'jam'), numbered('egg', 'tea', 'jam'), 'do="jam"'),
  stopped(
    'a number whose record keeps nothing else',
    '<s n="1" a="tea" b="hot"/><s n="2" a="jam" b="red"/>',
    '<s n="1" a="egg" b="raw"/><s n="2" a="jam" b="red"/>',
    'b="hot"',
  ),
  carried(
    'a number whose record keeps one other field',
    '<s n="1" a="tea" b="7"/><s n="2" a="jam" b="7"/>',
    '<s n="1" a="egg" b="7"/><s n="2" a="jam" b="7"/>',
    'a="tea" b="7"',
    'a="egg" b="7"',
  ),
  [
    'a row of a spreadsheet that one side removes stays removed when the other renumbers',
    sheet('tea', 'jam', 'egg'),
    sheet('jam', 'egg'),
    sheet('tea', 'jam'),
    conflict('removal'),
  ],

  carried(
    'an only child that keeps its first field',
    '<d a="1" b="1" c="1"/>',
    '<d a="1" b="2" c="2"/>',
    'c="1"',
    'c="2"',
  ),
  carried('an only child that keeps half of its fields', '<d a="1" b="1"/>', '<d a="2" b="1"/>', 'b="1"'),
  stopped('an only child that keeps less', '<d g="tea" a="pot" v="1"/>', '<d g="jam" a="jar" v="1"/>', 'v="1"'),
  stopped('an only child with another name and content', '<a>tea</a><z/>', '<b>jam</b><z/>', '<a>'),
  carried('an element that is only emptied', '<c k="">tea</c><c>jam</c>', '<c k=""></c><c>jam</c>', 'k=""'),
  carried(
    'a container that keeps most of its records',
    `<g>${items('a', 'b')}<note>${WORDS}</note></g><g/>`,
    `<g>${items('a', 'b').replaceAll('/>', ' y="2"/>')}<note>Something else altogether is said here, and at some length</note></g><g/>`,
    '<g>',
  ),
  [
    'a row is known by a word in its first cell',
    `<tr>${cells('tea 1')}</tr><tr>${cells('jam 1')}</tr>`,
    `<tr>${cells('tea hot')}</tr><tr>${cells('jam 1')}</tr>`.replace('>hot<', '>very hot and strong and sweet too<'),
    `<tr x="1">${cells('tea 1')}</tr><tr>${cells('jam 1')}</tr>`,
    `<tr x="1">${cells('tea hot')}</tr><tr>${cells('jam 1')}</tr>`.replace(
      '>hot<',
      '>very hot and strong and sweet too<',
    ),
  ],
  stopped(
    'a paragraph when a removed one is as like its partner',
    '<p>check the oil level</p><p>check the oil pump</p><hr/>',
    '<p>check the oil</p><hr/>',
    '<p>',
  ),
  [
    'a short value that moves among its siblings takes an edit of another along',
    cells('0 x 1 0'),
    cells('nut 0 1 0'),
    cells('0 0 x 1'),
    cells('nut 0 0 1'),
  ],

  carried('a short element into a new wrapper', cells('1 0'), `<w>${cells('1 0')}</w>`, '<c>'),
  carried('a long element into another parent', `<a>${LONG}<z/></a><b/>`, `<a><z/></a><b>${LONG}</b>`, '<p>'),
  stopped(
    'a long element into another parent, if it is there twice',
    `<a>${LONG}<z/></a><b/><c>${LONG}</c>`,
    `<a><z/></a><b>${LONG}</b><c>${LONG}</c>`,
    '<p>',
  ),
  carried(
    'a name that no other record has into another parent',
    `<a>${items('tea', 'jam')}</a><b/>`,
    `<a>${items('tea')}</a><b>${items('jam')}</b>`,
    'name="jam"',
  ),
  carried(
    'an id from a removed group to a new one',
    `<g id="a">${TEA}</g><g id="z"/>`,
    `<g id="z"/><g id="b">${JAM + EGG + TEA + HAM}</g>`,
    TEA,
  ).with(4, `<g id="z"/><g id="b">${JAM + EGG + marked(TEA, TEA) + HAM}</g>`),
  stopped(
    'a field that two records have swapped',
    `<g id="a"><note>${WORDS}</note></g><g id="b"/>`,
    `<g id="a"/><g id="b"><note>${WORDS}</note></g>`,
    '<note>',
  ),
  stopped(
    'a short record into another parent under another key',
    `<a>${TEA + JAM}</a><b/>`,
    `<a>${JAM}</a><b>${FIG}</b>`,
    TEA,
  ),
  [
    'an edit does not follow a comment into another parent',
    `<a><!--${WORDS}--><z/></a><b/>`,
    `<a><z/></a><b><!--${WORDS}--></b>`,
    `<a><!--${WORDS} more--><z/></a><b/>`,
    conflict('removal'),
  ],
  [
    'an edit follows a comment into a new wrapper',
    `<!--${WORDS}-->${TEA}`,
    `<w><!--${WORDS}-->${TEA}</w>`,
    `<!--${WORDS} more-->${TEA}`,
    `<w><!--${WORDS} more-->${TEA}</w>`,
  ],
  [
    'both sides may make the same change of a record that is a guess',
    '<i n="1" a="tea"/><i n="2" a="jam"/>',
    '<i n="1" a="jam"/>',
    '<i n="1" a="jam" y="0"/>',
    '<i n="1" a="jam" y="0"/>',
  ],
  [
    'an attribute that becomes another does not make a new record',
    '<i/><i id="jam"/>',
    '<i id="jam"/>',
    '<i j="jam"/>',
    '<i j="jam"/>',
  ],
  [
    'one of several equal elements is not followed when both sides change their number',
    '<hr/><hr/><hr/><hr/>',
    '<hr><hr/></hr><hr/><hr/><hr/>',
    '<hr><hr/></hr><hr y="1"/><hr/>',
    conflict('value'),
  ],
  stopped(
    'a new key if only a short value is left',
    '<i id="a" v="1"/><i id="b" v="2"/>',
    '<i id="c" v="1"/><i id="b" v="2"/>',
    '<i id="a"',
  ),
  stopped(
    'a row whose first cell has another word',
    `<tr>${cells('tea 1')}</tr><tr>${cells('jam 1')}</tr>`,
    `<tr>${cells('egg 1')}</tr><tr>${cells('jam 1')}</tr>`,
    '<tr>',
  ),
  stopped(
    'a row that keeps only its number',
    `<tr>${cells('1 tea hot')}</tr><tr>${cells('2 jam red')}</tr>`,
    `<tr>${cells('1 egg raw')}</tr><tr>${cells('2 jam red')}</tr>`,
    '<tr>',
  ),
  stopped(
    'a row whose first cell another row had too',
    `<tr>${cells('tea hot')}</tr><tr>${cells('tea red')}</tr><tr>${cells('jam old')}</tr>`,
    `<tr>${cells('tea new')}</tr><tr>${cells('jam old')}</tr>`,
    '<tr>',
  ),
  stopped(
    'a long element that is now there twice',
    `<a>${LONG}<z/></a><b/><c/>`,
    `<a><z/></a><b>${LONG}</b><c>${LONG}</c>`,
    '<p>',
  ),
  [
    'numbers that all rise by one amount may have been edited in place',
    box(60) + box(62),
    box(62) + box(64),
    box(60) + marked(box(62), '<v>'),
    conflict('removal'),
  ],
]);

test.run();
