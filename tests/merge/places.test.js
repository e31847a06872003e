import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';
import { choice, conflict, mergeTests } from '../support/merges.js';

const [A, B, C, D, N] = ['a', 'b', 'c', 'd', 'n'].map((id) => `<i id="${id}"/>`);
const paragraphs = (...texts) => texts.map((text) => `<p>${text}</p>`).join('');
const [STOP, OPEN, WASH] = ['Stop the old pump.', 'Open the heavy lid.', 'Wash it.'];
const args = (values) => values.replace(/ ?(\S+)/g, '<arg>$1</arg>');
const UNORDERED = { unordered: true };

const withOption = (id) =>
  ['a', 'b', 'c'].map((own) => `<g id="${own}"><t>Title ${own}</t>${own === id ? '<opt v="1"/>' : ''}</g>`).join('');

mergeTests(test, [
  [
    'a small field that the sides move to different records does not come twice',
    ...['a', 'b', 'c'].map(withOption),
    conflict('value', 'value'),
  ],
]);

// An insertion needs its place.
mergeTests(test, [
  [
    'a new child conflicts if both its neighbours are gone',
    A + B + C + D,
    A + B + N + C + D,
    A + D,
    conflict('removal'),
  ],
  ['where order is ignored, it needs no neighbours', A + B + C + D, A + B + N + C + D, A + D, A + N + D, UNORDERED],
  ['a replacement conflicts with a removal', A + B + C, A + N + C, A + C, choice('removal', A + N + C, A + C)],
  ['a replacement conflicts if its place is swapped with the next', A + B, N + B, B + A, conflict('removal')],
  [
    'a replacement conflicts if its place is swapped with the one before',
    A + B + C + D,
    A + B + N + D,
    A + C + B + D,
    conflict('removal'),
  ],
  [
    'a new child in a sentence needs no neighbours among the elements',
    '<p><a/> one two three four five six seven eight nine ten <z/></p>',
    '<p><a/> one two three four five <n/> six seven eight nine ten <z/></p>',
    '<p>one two three four five six seven eight nine ten</p>',
    '<p>one two three four five <n/> six seven eight nine ten</p>',
  ],
  [
    'the second half of a paragraph conflicts if the next one has moved away',
    paragraphs(`${STOP} ${OPEN} Go on.`, 'Rinse all the cups twice.', 'Dry them well.', WASH),
    paragraphs(`${STOP} ${OPEN}`, 'Go on.', 'Rinse all the cups twice.', 'Dry them well.', WASH),
    paragraphs('Rinse all the cups twice.', 'Dry them well.', WASH, `${STOP} ${OPEN} Go on.`),
    conflict('removal'),
  ],
  [
    'two replacements for a lone element conflict',
    '<a>1</a><z/>',
    '<b>2</b><z/>',
    '<c>3</c><z/>',
    choice('value', '<b>2</b><z/>', '<c>3</c><z/>'),
  ],
  ['one replacement that both make is taken', args('1 0'), args('7 0'), `${args('7 0')}<z/>`, `${args('7 0')}<z/>`],
  ['a new comment conflicts if its element is gone', A + B, `${A}<!--why-->${B}`, A, conflict('removal')],
  ['a new comment stays if another element is gone', A + B, `${A}<!--why-->${B}`, B, `<!--why-->${B}`],
  ['a new comment may be about an element that both add', A, A + B, `${A}<!--why-->${B}`, `${A}<!--why-->${B}`],
  ['markup in a comment is about no element', A + B, `${A}<!--<old/>-->${B}`, A, `${A}<!--<old/>-->`],
  ['an instruction is about no element', A + B, `${A}<?why?>${B}`, A, `${A}<?why?>`],
  [
    'the second half of a paragraph conflicts if the first has moved',
    paragraphs(`${STOP} ${OPEN}`, WASH),
    paragraphs(STOP, OPEN, WASH),
    paragraphs(WASH, `${STOP} ${OPEN}`),
    conflict('removal'),
  ],
  [
    'a new paragraph conflicts between two that are joined',
    paragraphs(STOP, OPEN),
    paragraphs(STOP, WASH, OPEN),
    paragraphs(`${STOP} ${OPEN}`),
    conflict('removal'),
  ],
  [
    'a new paragraph goes after both halves of one that is split',
    paragraphs(`${STOP} ${OPEN}`),
    paragraphs(`${STOP} ${OPEN}`, WASH),
    paragraphs(STOP, OPEN),
    paragraphs(STOP, OPEN, WASH),
  ],
  [
    'a new paragraph goes before both halves of one that is split',
    paragraphs(`Go on. ${STOP} ${OPEN}`),
    paragraphs('Go on.', `${STOP} ${OPEN}`),
    paragraphs(WASH, `Go on. ${STOP} ${OPEN}`),
    paragraphs(WASH, 'Go on.', `${STOP} ${OPEN}`),
  ],
  [
    'a new paragraph goes before a new heading',
    paragraphs(STOP),
    `${paragraphs(STOP)}<h>Care</h>${paragraphs(WASH)}`,
    paragraphs(STOP, OPEN),
    `${paragraphs(STOP, OPEN)}<h>Care</h>${paragraphs(WASH)}`,
  ],
  [
    'a short sentence that one side removes does not live on as a paragraph',
    paragraphs(`${STOP} Open it.`),
    paragraphs(STOP, 'Open it.'),
    paragraphs(STOP),
    conflict('removal'),
  ],
  [
    'a sentence that both sides move to the same place is there once',
    `<a>${STOP} ${OPEN} Be quick about it.</a><b>${WASH}</b>`,
    `<a x="1">${STOP}</a><b>${WASH} ${OPEN} Be quick about it.</b>`,
    `<a>${STOP}</a><b y="1">${WASH} ${OPEN} Be quick about it.</b>`,
    `<a x="1">${STOP}</a><b y="1">${WASH} ${OPEN} Be quick about it.</b>`,
  ],
  ['two values for one new flag conflict', args('x'), args('x --timeout 30'), args('x --timeout 60'), conflict('key')],
  [
    'two new members of a set that both add are there once',
    args('x'),
    args('x kettle saucer'),
    args('x kettle teapot'),
    args('x kettle saucer teapot'),
  ],
]);

// Moves and wrappers.
mergeTests(test, [
  ['a record that is only wrapped may be removed', A + B + C, `<w>${A + B + C}</w>`, A + C, `<w>${A + C}</w>`],
  [
    'two places in one new parent conflict',
    `<x>${N}<z/></x><y>${A + B}</y>`,
    `<x><z/></x><y>${N + A + B}</y>`,
    `<x><z/></x><y>${A + B + N}</y>`,
    conflict('move'),
  ],
  [
    'where order is ignored, one new parent is one place',
    `<x>${N}<z/></x><y>${A + B}</y>`,
    `<x><z/></x><y>${N + A + B}</y>`,
    `<x><z/></x><y>${A + B + N}</y>`,
    `<x><z/></x><y>${N + A + B}</y>`,
    UNORDERED,
  ],
  [
    'a move that both make may stand beside a move of one',
    A + B + C + D + N,
    B + C + A + D + N,
    B + C + A + N + D,
    B + C + A + N + D,
  ],
  [
    'a new child between two that are wrapped goes along',
    A + B + C,
    A + B + N + C,
    `${A}<w>${B + C}</w>`,
    `${A}<w>${B + N + C}</w>`,
  ],
  [
    'a new child beside a part that is wrapped stays outside',
    A + B + C,
    A + B + C + N,
    `${A}<w>${B + C}</w>`,
    `${A}<w>${B + C}</w>${N}`,
  ],
  ['a child that both add is no rider', A + B, A + N + B, `<w>${A + B}</w>${N}`, `<w>${A + B}</w>${N}`],
  ['a new child does not ride into a text', A + B, A + N + B, `<w>see ${A + B}</w>`, conflict('removal')],
  ['a new child at the end of a list that is wrapped conflicts', A, `<w>${A}</w>`, `${A}<z/>`, conflict('move')],
  [
    'an edit in a wrapper that is dissolved conflicts',
    `<w>${A}<e>1</e></w>`,
    `<w>${A}<e>2</e><z/></w>`,
    A,
    conflict('removal'),
  ],
  [
    'the removal of a child is an edit of its parent',
    `<w>${A + B}</w><z/>`,
    `<w>${A}</w><z/>`,
    '<z/>',
    conflict('removal'),
  ],
  [
    'an edit of a comment is an edit of its parent',
    `<w><!--a b-->${A}</w><z/>`,
    `<w><!--a c-->${A}</w><z/>`,
    '<z/>',
    conflict('removal'),
  ],
  [
    'a move into a removed element is one conflict',
    '<tea/><jam>1</jam>',
    '',
    '<tea><jam>1</jam></tea>',
    conflict('removal'),
  ],
  [
    'a record may take the place of one in a parent that both remove',
    '<a><i ref="jam" v="1"/><i/></a><z/>',
    '<z/>',
    '<z/><i v="2"/>',
    '<z/><i v="2"/>',
  ],
  [
    'a replacement of the only child conflicts with emptying its parent',
    '<r>\n<m>kettle</m></r>',
    '<r/>',
    '<r>\n<m>grater</m></r>',
    conflict('removal'),
  ],
  [
    'a removal does not conflict with a new order of the others',
    '<m>kettle</m><m>teapot</m><hr/>',
    '<m>teapot</m><m>kettle</m><hr/>',
    '<m>teapot</m><hr><m>kettle</m></hr>',
    '<m>teapot</m><hr><m>kettle</m></hr>',
  ],
  [
    'a node that is moved into a new element brings the edit made in its old place',
    `<x>${A}<z/></x><y/>`,
    `<x><z/></x><y><w>${A}</w></y>`,
    '<x><i id="a" v="1"/><z/></x><y/>',
    '<x><z/></x><y><w><i id="a" v="1"/></w></y>',
  ],
]);

// What both sides add.
mergeTests(test, [
  [
    'a field that one side removes is gone, though the other unwraps it',
    '<d><g>tea</g><v>2</v></d>',
    '<d><v>2</v></d>',
    '<g>tea</g>',
    '',
  ],
  [
    'the same markup after two different words is there twice',
    '<p>one two three four five six seven</p>',
    '<p>one <br/> two three four five six seven</p>',
    '<p>one two three four five six <br/> seven</p>',
    '<p>one <br/> two three four five six <br/> seven</p>',
  ],
  [
    'a new list that both add after a list is one',
    A + B,
    `${A + B}<l>${C}</l>`,
    `${A + B}<l>${D}</l>`,
    `${A + B}<l>${C + D}</l>`,
  ],
  [
    'a comment beside a record that both add is there once',
    A,
    `${A}<!--why-->${N + B}`,
    `${A}<!--why-->${N + C}`,
    `${A}<!--why-->${N + B + C}`,
  ],
  [
    'two new entries of a property list may have one type and value',
    ...['a1 b2 c3 d4', 'o9 a1 b2 c3 d4 p!', 'a1 q9 t! b2 c3 d4', 'o9 a1 q9 t! b2 c3 d4 p!'].map((entries) =>
      entries.replace(/ ?(\w)(\S)/g, '<key>$1</key><s>$2</s>').replaceAll('<s>!</s>', '<true/>'),
    ),
  ],
  [
    'an empty element that repeats may be added twice',
    `${A}<x/><y/>${B}`,
    `${A}<x/><x/><y/>${B}`,
    `${A}<x/><y/>${B}<x/>`,
    `${A}<x/><x/><y/>${B}<x/>`,
  ],
  [
    'a lone element that both add at two points is not dropped from one',
    '<a/><b/>',
    '<a/><wait/><b/>',
    '<a/><b/><wait/>',
    conflict('key', 'key'),
  ],
  ['where order is ignored, it is one', '<a/><b/>', '<a/><wait/><b/>', '<a/><b/><wait/>', '<a/><wait/><b/>', UNORDERED],
  [
    'where order is ignored, so is the order within what both add',
    '<z/>',
    '<z/><g><a/><b/></g>',
    '<z/><g><b/><a/></g>',
    '<z/><g><a/><b/></g>',
    UNORDERED,
  ],
  ['two new lists of one name become one', '', `<l>${A}</l>`, `<l>${B}</l>`, `<l>${A + B}</l>`],
  ['two new lists with one id stay two records', '', `<l id="l">${A}</l>`, `<l id="l">${B}</l>`, conflict('key')],
  ['two new lists with different attributes conflict', '', `<l v="1">${A}</l>`, `<l>${B}</l>`, conflict('key')],
  ['two new texts of one name conflict', '', `<l>see ${A}</l>`, `<l>see ${B}</l>`, conflict('key')],
  ['two new records with different fields conflict', '', '<w><f>1</f></w>', '<w><f>1</f><u/></w>', conflict('key')],
  ['a new element with an id and one without conflict', '', '<g id="a"/>', '<g/>', conflict('key')],
  [
    'similar new records of different names are two',
    '<z/>',
    '<z/><a>tea and jam</a>',
    '<z/><b>tea and jam</b>',
    '<z/><a>tea and jam</a><b>tea and jam</b>',
  ],
  [
    'similar new paragraphs at one point conflict',
    paragraphs(WASH),
    paragraphs(WASH, 'Open the heavy lid.'),
    paragraphs(WASH, 'Open the heavy door.'),
    conflict('key'),
  ],
  [
    'unlike new paragraphs at one point are both kept',
    paragraphs(WASH),
    paragraphs(WASH, STOP),
    paragraphs(WASH, 'Go home now.'),
    paragraphs(WASH, STOP, 'Go home now.'),
  ],
  [
    'the same step at two places is two steps',
    paragraphs(STOP, OPEN),
    paragraphs(WASH, STOP, OPEN),
    paragraphs(STOP, OPEN, WASH),
    paragraphs(WASH, STOP, OPEN, WASH),
  ],
  ['one element in the places of two others conflicts', '<a/><z/>', '<a/><i/>', '<i/><z/>', conflict('key')],
  [
    'a number that counts is not given twice',
    '<i n="2" v="1"/>',
    '<i n="1" v="1"/>',
    '<i n="1" v="0"/><i n="2" v="1"/>',
    conflict('key'),
  ],
  [
    'a value that one side repeats need not be unique',
    args('kettle'),
    args('saucer kettle'),
    args('kettle saucer saucer'),
    args('saucer kettle saucer saucer'),
  ],
  [
    'without a base, rows of one length are laid over each other',
    null,
    args('0 0 5'),
    args('0 1 0'),
    conflict('value', 'value'),
  ],
  ['without a base, rows of two lengths are united', null, args('0 0'), args('0 0 7'), args('0 0 7')],
  [
    'without a base, two roots with ids are one',
    null,
    '<r id="a"><x/></r>',
    '<r id="b"><y/></r>',
    choice('value', '<r id="a"><x/><y/></r>', '<r id="b"><x/><y/></r>'),
  ],
]);

test('a conflict over a place shows what each version has there', () => {
  const [{ base, ours, theirs }] = merge(
    ...[A + B + C + D, A + B + N + C + D, A + D].map((each) => `<r>${each}</r>`),
  ).conflicts;
  assert.equal([base, ours, theirs], [null, N, null]);
});

test('a position in `oursAt` counts in the base, not in a side that has shifted it', () => {
  const list = (first, a, b) => `<r>${first}<i id="a" v="${a}"/><i id="b" v="${b}"/></r>`;
  const { conflicts } = merge(list('', 0, 0), list(N, 1, 1), list('', 2, 2), { oursAt: ['/r/i[2]'] });
  assert.equal(
    conflicts.map(({ settled }) => settled),
    [undefined, 'ours'],
  );
});

test.run();
