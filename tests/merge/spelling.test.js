import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';
import { choice, conflict, mergeTests } from '../support/merges.js';

const words = (start, middle, end) => `<p>${start} one two three ${middle} four five six ${end}</p>`;
const lines = (...each) => `<r>\n${each.map((line) => `  ${line}\n`).join('')}</r>`;
const [A, B, C, D, E] = ['a', 'b', 'c', 'd', 'e'].map((id) => `<i id="${id}"/>`);
const ASCII = '<?xml version="1.0" encoding="US-ASCII"?>';
const UTF8 = '<?xml version="1.0" encoding="UTF-8"?>';
const EXTERNAL = '<!DOCTYPE r SYSTEM "r.dtd">';

// Tags and namespaces.
mergeTests(test, [
  ['a value under a name that both add is no rename', '<r a="x"/>', '<r b="x"/>', '<r b="y"/>', conflict('value')],
  [
    'an attribute may have the name of its element',
    ...['', ' p:a="1"', ' b="1"', ' p:a="1" b="1"'].map((own) => `<r xmlns:p="u:1"><p:a${own}/></r>`),
  ],
  ['an element that is filled gets an end tag', '<r a="1"/>', '<r a="2"/>', '<r a="1">x</r>', '<r a="2">x</r>'],
  [
    'an empty element keeps its end tag',
    '<r a="1"></r>',
    '<r a="2"></r>',
    '<r a="1" b="1"></r>',
    '<r a="2" b="1"></r>',
  ],
  ['two values for a new attribute conflict', '<r/>', '<r a="x"/>', '<r a="y"/>', conflict('value')],
  ['an edit of an attribute conflicts with its removal', '<r a="x"/>', '<r a="y"/>', '<r/>', conflict('removal')],
  [
    'a rename of an attribute conflicts with its removal',
    '<r a="x"/>',
    '<r b="x"/>',
    '<r/>',
    choice('removal', '<r b="x"/>', '<r/>'),
  ],
  [
    'an attribute that both rename alike is renamed',
    '<r a="x"/>',
    '<r b="x" c="1"/>',
    '<r b="x"/>',
    '<r b="x" c="1"/>',
  ],
  [
    'a value that an old attribute takes over is no rename',
    '<r a="x" b="y"/>',
    '<r b="x"/>',
    '<r b="y" c="1"/>',
    '<r b="x" c="1"/>',
  ],
  [
    'a new declaration is no renamed attribute',
    '<r a="u:x"/>',
    '<r xmlns:p="u:x"/>',
    '<r c="1"/>',
    '<r xmlns:p="u:x" c="1"/>',
  ],
  [
    'two namespaces for one prefix conflict',
    '<r xmlns:p="u:0"/>',
    '<r xmlns:p="u:1"/>',
    '<r xmlns:p="u:2"/>',
    conflict('value'),
  ],
  [
    'a new element follows a namespace that is replaced throughout',
    '<r xmlns="u:1"><a/></r>',
    '<r xmlns="u:2"><a/></r>',
    '<r xmlns="u:1"><a/><b/></r>',
    '<r xmlns="u:2"><a/><b/></r>',
  ],
  [
    'a new element follows into the first namespace',
    '<r><a/></r>',
    '<r xmlns="u:2"><a/></r>',
    '<r><a/><b/></r>',
    '<r xmlns="u:2"><a/><b/></r>',
  ],
  [
    'a new element keeps a namespace that is still in use',
    '<r xmlns:p="u:1"><z/></r>',
    '<r xmlns:p="u:2" xmlns:q="u:1"><z/></r>',
    '<r xmlns:p="u:1"><z/><p:b/></r>',
    '<r xmlns:p="u:2" xmlns:q="u:1"><z/><p:b xmlns:p="u:1"/></r>',
  ],
  [
    'a new element keeps its namespace if its side knows the other one too',
    '<r xmlns:p="u:1"><z/></r>',
    '<r xmlns:p="u:2"><z/></r>',
    '<r xmlns:p="u:1"><z/><p:b/><y xmlns:p="u:2"/></r>',
    '<r xmlns:p="u:2"><z/><p:b xmlns:p="u:1"/><y xmlns:p="u:2"/></r>',
  ],
  [
    'a new element declares a prefix that the other side has dropped',
    '<r xmlns:p="u:1"><z/></r>',
    '<r><z/></r>',
    '<r xmlns:p="u:1"><z/><p:b/></r>',
    '<r><z/><p:b xmlns:p="u:1"/></r>',
  ],
  [
    'a new attribute conflicts with another meaning of its prefix on that element',
    '<r xmlns:p="u:1"><z/></r>',
    '<r xmlns:p="u:1"><z xmlns:p="u:2" p:k="1"/></r>',
    '<r xmlns:p="u:1"><z p:j="1"/></r>',
    conflict('value'),
  ],
  [
    'a new prefix conflicts where both sides need it for different namespaces',
    '<r><a><z/></a></r>',
    '<r xmlns:p="u:1"><a><z p:k="1"/></a></r>',
    '<r><a xmlns:p="u:2"><z p:j="1"/></a></r>',
    conflict('value'),
  ],
]);

// Comments, texts and layout.
mergeTests(test, [
  [
    'a text with elements is no list',
    '<v>a,<b>x</b>,c</v>',
    '<v>a,<b>y</b>,c</v>',
    '<v>a,<b k="1">x</b>,c</v>',
    '<v>a,<b k="1">y</b>,c</v>',
    { split: ['//v'] },
  ],
  [
    'a list that one side changes is taken, even with an item twice',
    '<v a="1">a b</v>',
    '<v a="1">a b b</v>',
    '<v a="2">a b</v>',
    '<v a="2">a b b</v>',
    { split: ['//v'] },
  ],
  [
    'a conflict of words does not cover its whole paragraph',
    ...['a z', 'o Z', 't z'].map((ends) => `<p>\n${ends[0]} <b/>\nx\ny\n${ends[2]}\n</p>`),
    choice('value', '<p>\no <b/>\nx\ny\nZ\n</p>', '<p>\nt <b/>\nx\ny\nZ\n</p>'),
  ],
  [
    'a comment in the losing words comes back with them',
    '<p>a <!--c--> b</p>',
    '<p>x</p>',
    '<p>a <!--c--> B</p>',
    choice('value', '<p>x</p>', '<p>a <!--c--> B</p>'),
  ],
  [
    'a new element keeps its place where the other side has broken one line up',
    `<r>${A}</r>`,
    lines(A),
    `<r>${A + B}</r>`,
    `<r>\n  ${A + B}\n</r>`,
  ],
  [
    'an instruction that one side changes is taken',
    '<?a x?><z/>',
    '<?a y?><z/>',
    '<?a x?><z k="1"/>',
    '<?a y?><z k="1"/>',
  ],
  [
    'an instruction that both change alike is taken',
    '<?a x?><z/>',
    '<?a y?><z/>',
    '<?a y?><z k="1"/>',
    '<?a y?><z k="1"/>',
  ],
  [
    'words beside an element that is removed merge',
    words('a <b>x</b>', 'm', 'z'),
    words('a', 'm', 'z'),
    words('a <b>x</b>', 'm', 'Z'),
    words('a', 'm', 'Z'),
  ],
  [
    'two elements of a sentence may change near each other',
    '<p>tea <b>kettle</b> and <i>nut</i> now</p>',
    '<p>tea <u/> <b>kettle</b> and <i>nut</i> now</p>',
    '<p>tea <b>kettle</b> and now</p>',
    '<p>tea <u/> <b>kettle</b> and now</p>',
  ],
  [
    'a new element may stand near a changed word',
    '<p>a b c d</p>',
    '<p>a <u/> b c d</p>',
    '<p>a b c D</p>',
    '<p>a <u/> b c D</p>',
  ],
  [
    'a changed word may stand near a new element',
    '<p>a b c d</p>',
    '<p>A b c d</p>',
    '<p>a b c <u/> d</p>',
    '<p>A b c <u/> d</p>',
  ],
  [
    'a line in conflict is whole, though a later change of it would merge',
    words('a', 'm', 'and seven z'),
    words('A', 'm', 'and seven Z'),
    words('B', 'm', 'and seven z'),
    choice('value', words('A', 'm', 'and seven Z'), words('B', 'm', 'and seven z')),
  ],
  [
    'new words on lines of their own conflict',
    lines('a', 'z'),
    lines('a', 'b', 'z'),
    lines('a', 'c', 'z'),
    conflict('value'),
  ],
  [
    'two replacements for a reference conflict',
    ...['&a;', '&b;', '&c;'].map((reference) => EXTERNAL + lines(reference)),
    conflict('value'),
  ],
  [
    'a new order and new words in one paragraph merge',
    words('<a/> <b/>', 'm', 'z'),
    words('<b/> <a/>', 'm', 'z'),
    words('<a/> <b/>', 'm', 'Z'),
    words('<b/> <a/>', 'm', 'Z'),
  ],
  [
    'a conflict in a paragraph whose elements are reordered covers all of it',
    '<p>\na <b/> c <i/>\nx\ny\nz\n</p>',
    '<p>\na <i/> c <b/>\nx\ny\nO\n</p>',
    '<p>\nA <b/> c <i/>\nx\ny\nT\n</p>',
    choice('value', '<p>\na <i/> c <b/>\nx\ny\nO\n</p>', '<p>\nA <b/> c <i/>\nx\ny\nT\n</p>'),
  ],
  [
    'a list in a text keeps the spelling of the side that changed it',
    '<v a="1">a, b</v>',
    '<v a="1">a,b,  c</v>',
    '<v a="2">a, b</v>',
    '<v a="2">a,b,  c</v>',
  ],
  [
    'code is no list',
    ...['a;b;c', 'x;b;c', 'a;b;y'].map((code) => `<r xml:space="preserve">${code}</r>`),
    conflict('value'),
  ],
  [
    'an item that one side moves and the other removes is gone',
    '<v>a,b,c</v>',
    '<v>c,a,b</v>',
    '<v>a,b</v>',
    '<v>a,b</v>',
  ],
  [
    'a new element takes the new indentation, with all that it holds',
    lines(A),
    lines(A).replace('  ', '\t'),
    lines(A, '<g>\n    <h/>\n  </g>'),
    `<r>\n\t${A}\n\t<g>\n\t\t<h/>\n\t</g>\n</r>`,
  ],
  [
    'a new element keeps its line where the other side has joined all lines',
    lines(A),
    `<r>${A}</r>`,
    lines(A, B),
    `<r>${A}\n  ${B}</r>`,
  ],
  [
    'a blank line that one side adds among untouched records stays',
    lines(A, B, C, D, E),
    lines(A, B, `\n${C}`, D, E),
    lines(A, B, C, D, E, '<z/>'),
    lines(A, B, `\n${C}`, D, E, '<z/>'),
  ],
  [
    'an empty CDATA section among untouched records stays',
    A + B + C + D + E,
    `${A + B}<![CDATA[]]>${C + D + E}`,
    `${A + B + C + D + E}<z/>`,
    `${A + B}<![CDATA[]]>${C + D + E}<z/>`,
  ],
  [
    'a long run that one side moves is written whole',
    `<z/><y/>${A + B + C + D}`,
    `${A + B + C + D}<z/><y/>`,
    `<z k="1"/><y/>${A + B + C + D}`,
    `${A + B + C + D}<z k="1"/><y/>`,
  ],
  [
    'a new reference to an entity that is removed becomes its text',
    '<!DOCTYPE r [<!ENTITY e "tea">]><r><a/></r>',
    '<r><a/></r>',
    '<!DOCTYPE r [<!ENTITY e "tea">]><r><a>&e;</a></r>',
    '<r><a>tea</a></r>',
  ],
]);

test('a character that the new encoding lacks becomes a reference, also in CDATA', () => {
  const versions = [`${UTF8}<r><a/></r>`, `${ASCII}<r><a/></r>`, `${UTF8}<r><a/>é<b><![CDATA[é]]></b></r>`];
  const { document } = merge(...versions.map((each) => Buffer.from(each)));
  assert.is(`${document}`, `${ASCII}<r><a/>&#233;<b><![CDATA[]]>&#233;<![CDATA[]]></b></r>`);
});

test.run();
