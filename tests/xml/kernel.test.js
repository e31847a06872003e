import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { decode } from '../../dist/modules/xml/encoding/decode.js';
import { Kernel, withKernel } from '../../dist/modules/xml/kernel.js';
import { parse, parseWith } from '../../dist/modules/xml/parse/parse.js';
import { fingerprintWith } from '../../dist/modules/xml/tree/fingerprint.js';
import { hashText, mix } from '../../dist/modules/xml/tree/hash.js';
import { damaged } from '../support/damaged.js';
import { holds } from '../support/property.js';

const [inWasm, inJavaScript] = [new Kernel(), new Kernel(false)];
const COLUMNS = ['kinds', 'flags', 'tags', 'hashes', 'parents', 'subtreeEnds', 'sourceStarts', 'sourceEnds'];

function outcome(kernel, xml, options) {
  try {
    const tree = parseWith(kernel, decode(xml, 'doc'), 'doc', options);
    const columns = COLUMNS.map((name) => tree[name].subarray(0, tree.count).join());
    return [...columns, fingerprintWith(kernel, tree, options.window)];
  } catch (error) {
    if (!error.code) throw error;
    return error.message;
  }
}

test('both builds give the same nodes, fingerprints and errors, with windows of any size', () => {
  holds(
    fc.tuple(damaged, fc.boolean(), fc.integer({ min: 1, max: 60 })),
    ([xml, lenient, window]) => {
      const usual = outcome(inWasm, xml, { lenient });
      assert.equal(outcome(inJavaScript, xml, { lenient, window }), usual);
      assert.equal(outcome(inWasm, xml, { lenient, window }), usual);
    },
    3000,
  );
});

/** The names and values in a document, as another parser reads them; undefined if it refuses the document. */
function bySaxes(xml) {
  const [parser, items] = [new SaxesParser({ xmlns: true }), []];
  let [depth, text] = [0, ''];
  const endText = () => {
    if (text) items.push(text);
    text = '';
  };
  const onText = (value) => {
    if (depth > 0) text += value;
  };
  parser.on('text', onText);
  parser.on('cdata', onText);
  parser.on('comment', (value) => endText() ?? items.push(value));
  parser.on('processinginstruction', ({ body }) => endText() ?? items.push(body));
  parser.on('opentag', ({ uri, local, attributes }) => {
    endText();
    depth++;
    items.push(`${uri} ${local}`);
    for (const { name, value } of Object.values(attributes)) if (!/^xmlns(:|$)/.test(name)) items.push(value);
  });
  parser.on('closetag', () => endText() ?? depth--);
  try {
    parser.write(xml).close();
    return items;
  } catch {
    return undefined;
  }
}

test('the kernel accepts what saxes does, and reads the same names and values', () => {
  // saxes reads no DTD and trims a namespace. It takes `<?a?b?>`, and `p:-` for a name.
  const comparable = damaged.filter(
    (xml) => !/<!D|<\?xml|xmlns[:\w]*\s*=\s*("(?![\w:]*")|'(?![\w:]*'))|<\?[^\s?]+\?(?!>)|\w:[-\d.]/.test(xml),
  );
  holds(
    comparable,
    (xml) => {
      const expected = bySaxes(xml);
      if (!expected) return assert.type(outcome(inWasm, xml, {}), 'string');
      const tree = parse(decode(xml, 'doc'), 'doc');
      const nodes = Array.from({ length: tree.count - 1 }, (_, at) => at + 1);
      const itemOf = (node) =>
        tree.kinds[node] === 1 ? `${tree.name(node).uri} ${tree.name(node).local}` : tree.value(node);
      assert.equal(nodes.map(itemOf), expected);
      for (const node of nodes.filter((each) => tree.kinds[each] !== 1))
        assert.is(tree.hashes[node], mix(tree.name(node).hash ^ tree.kinds[node], hashText(tree.value(node))));
    },
    3000,
  );
});

test('many names, attributes, levels and nodes outgrow the tables of both builds', () => {
  const many = (count, write) => Array.from({ length: count }, (_, at) => write(at)).join('');
  const within = (attributes) =>
    `${many(300, (at) => `<n${at}>`)}<e${attributes}/>${many(9000, () => '<b/>')}${many(300, (at) => `</n${299 - at}>`)}`;
  const [xml, reversed] = [(at) => at, (at) => 499 - at].map((order) =>
    within(many(500, (at) => ` a${order(at)}="v"`)),
  );
  const usual = outcome(inWasm, xml, {});
  assert.equal(outcome(inJavaScript, xml, { window: 1000 }), usual);
  assert.is(outcome(inWasm, reversed, {}).at(-1), usual.at(-1));
  assert.is(usual[5].split(',')[1], '9802');
});

test('a kernel that a large item has made grow is not kept', () => {
  const sizeAfter = (xml) =>
    parse(decode(xml, 'doc'), 'doc') && withKernel((kernel) => kernel.exports.memory.buffer.byteLength);
  assert.ok(sizeAfter(`<a>${'x'.repeat(9_000_000)}</a>`) < 4_000_000);
});

test.run();
