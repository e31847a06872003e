import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Comparison } from '../../dist/modules/diff/compare.js';
import { Rules } from '../../dist/modules/diff/rules/rules.js';
import { diff, render } from '../../dist/modules/index.js';
import { VIEWS } from '../../dist/modules/report/views.js';
import { compareStreams } from '../../dist/modules/stream/reduce.js';
import { workspace } from '../support/cli.js';
import { damaged } from '../support/damaged.js';
import { pair } from '../support/documents.js';

const { RUNS, SEED = 1 } = process.env;
const holds = (arbitrary, check, runs) =>
  fc.assert(fc.asyncProperty(arbitrary, check), {
    numRuns: Number(RUNS ?? runs),
    seed: Number(SEED),
    includeErrorInReport: true,
  });

const inChunks = (xml, size) =>
  async function* chunks() {
    const bytes = Buffer.from(xml);
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  };

/** Gives the view, and the length of the new document's excerpt. */
function streamed(old, fresh, format, options = {}, { chunk = 100, window = 50, largestUnit = 300 } = {}) {
  return compareStreams(inChunks(old, chunk), inChunks(fresh, chunk), {
    options,
    isForChanged: format === 'changed',
    mostBytes: 1e9,
    sizes: { window, largestUnit },
    compare(...excerpts) {
      const comparison = new Comparison(...excerpts, new Rules(options, excerpts));
      return [[comparison.equal, VIEWS[format].one(comparison, {}), excerpts[1].bytes.length], comparison];
    },
  });
}

function ordinary(old, fresh, format, options) {
  const result = diff(Buffer.from(old), Buffer.from(fresh), options);
  return [result.equal, render(result, format)];
}

const sizes = fc.record({
  chunk: fc.integer({ min: 7, max: 3000 }),
  window: fc.integer({ min: 20, max: 500 }),
  largestUnit: fc.integer({ min: 200, max: 900 }),
});
const format = fc.constantFrom('summary', 'csv', 'changed');

const item = ({ code, price }) =>
  `\n  <item sku="K-${code}"><g:name><![CDATA[Part <${code * 7}> é]]></g:name><price>${price}</price></item>`;
const offer = ({ code, price }) =>
  `<offer><ref>R${code}</ref><line n="a${code % 3}"><v>${price}</v><w/></line><line n="b"><v>1</v><w/></line></offer>`;
const written = (shelves, made) =>
  `<?xml version="1.0"?>\n<!--<made>-->\n<shop xmlns:g="urn:g" made="${made}">${shelves
    .map(
      (records, at) =>
        `\n<shelf name="s${at}"><title>Shelf</title>${records.map((each) => (each.code % 700 < 600 ? item : offer)(each)).join('')}\n</shelf>`,
    )
    .join('')}\n</shop>\n`;

const EDITS = {
  price: (list, at) => list.splice(at, 1, { ...list[at], price: 99 }),
  remove: (list, at, count) => list.splice(at, count % 4),
  add: (list, at, _, __, turn) => list.splice(at, 0, { code: 7000 + turn, price: 1 }),
  move: (list, at, count) => list.splice((at * 31) % list.length, 0, ...list.splice(at, count)),
  reshelve: (list, at, count, other) => other.splice(at, 0, ...list.splice(at, count % 3)),
  shuffle: (list, _, count) => count < 40 && list.sort((a, b) => ((a.code * 7919) % 1009) - ((b.code * 7919) % 1009)),
};

const exports = fc
  .array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(1), fc.nat(680), fc.nat(200)), { maxLength: 6 })
  .map((edits) => {
    const olds = [0, 700].map((start) => Array.from({ length: 700 }, (_, at) => ({ code: start + at, price: at % 9 })));
    const news = olds.map((list) => [...list]);
    for (const [turn, [edit, shelf, at, count]] of edits.entries())
      EDITS[edit](news[shelf], at, count, news[1 - shelf], turn);
    return [written(olds, 1), written(news, edits.length % 2)];
  });

const rules = fc.constantFrom(
  {},
  {},
  { unordered: true },
  { unordered: ["//shelf[@name='s1']"] },
  { keys: { item: '@sku' } },
  { ignore: ['//price'] },
  { ignoreWhitespace: true },
  { only: ['//price'] },
);

test('an export that is streamed gives what it does in the ordinary way', async () => {
  await holds(
    fc.tuple(exports, format, rules, sizes),
    async ([documents, ...how]) => {
      assert.equal((await streamed(...documents, ...how)).slice(0, 2), ordinary(...documents, how[0], how[1]));
    },
    40,
  );
});

test('so does any pair of documents', async () => {
  const withoutMarkup = pair.filter((documents) => !documents.join().includes('<!ENTITY'));
  await holds(
    fc.tuple(withoutMarkup, format, sizes),
    async ([documents, view, { chunk, window }]) => {
      const [equal, text] = await streamed(...documents, view, {}, { chunk, window, largestUnit: 20 });
      assert.equal([equal, text], ordinary(...documents, view));
    },
    200,
  );
});

test('ill-formed input fails at the same place', async () => {
  const placeOf = (call) =>
    Promise.resolve()
      .then(call)
      .then(
        () => 'accepted',
        ({ code, line, column, reason }) => [
          code,
          line,
          column,
          /from line \d+|the attribute value is never closed/.exec(reason)?.[0],
        ],
      );
  const padded = damaged
    .filter((xml) => !/<!ENTITY \w+ "[^"]*<|<\?xml|<!D/.test(xml))
    .map((xml) => `<!--${'é\n'.repeat(400)}-->${xml}`);
  await holds(
    fc.tuple(padded, sizes),
    async ([xml, { chunk, window }]) => {
      const sized = { chunk: 1 + (chunk % 40), window, largestUnit: 20 };
      const found = await placeOf(() => streamed(xml, xml, 'csv', {}, sized));
      const expected = await placeOf(() => ordinary(xml, xml, 'csv'));
      // At `k="a<`, a stream does not read on to see whether a quote follows, and so points at the start of the value.
      if (found.at(-1) === 'the attribute value is never closed') assert.is(expected[0], 'ILL_FORMED');
      else assert.equal(found, expected);
    },
    400,
  );
});

const list = (count, write) => `<r>${Array.from({ length: count }, (_, at) => write(at)).join('')}\n</r>`;
const record = (at, price = 1) => `\n<i id="k${at}"><p>${price}</p></i>`;
const [OLD, NEW] = [list(3000, record), list(3000, (at) => record(at, at === 2000 ? 'é' : 1))];

test('only the sample, the changes and their neighbours are held', async () => {
  const shuffled = list(3000, (at) => record((at * 7) % 3000));
  for (const [fresh, view, options] of [
    [NEW, 'csv'],
    [shuffled, 'changed'],
    [shuffled, 'csv', { unordered: true }],
  ])
    assert.ok((await streamed(OLD, fresh, view, options, { chunk: 5000 }))[2] < OLD.length / 10);
});

test('the same bytes are no twins if a namespace or an entity gives them another meaning', async () => {
  const entity = (value) =>
    `<!DOCTYPE r [<!ENTITY e "${value}">]>${list(3000, (at) => record(at, at === 2000 ? '&e;' : 1))}`;
  assert.match((await streamed(entity('a'), entity('b'), 'csv'))[1], 'changed,i,k2000,p,a,b');
  const bound = (uri) =>
    list(3000, (at) => record(at, at === 2000 ? '<q:x/>' : 1)).replace('<r', `<r xmlns:q="${uri}"`);
  assert.match((await streamed(bound('a'), bound('b'), 'csv'))[1], 'k2000');
});

test('a long list of keys and values is not taken for single records', async () => {
  const dict = (flip) =>
    list(1000, (at) => `<key>k${at}</key>${(at % 2 === 0) !== (flip && at >= 998) ? '<true/>' : '<false/>'}`);
  assert.not((await streamed(dict(false), dict(true), 'csv', { unordered: true }))[0]);
});

test('records that repeat are paired as in the ordinary way', async () => {
  const entry = (at) => `\n<e><msg>kind ${at % 13}</msg><h>h${at % 5}</h></e>`;
  const edited = list(1000, (at) => (at === 300 ? '' : entry(at) + (at === 800 ? entry(3) : '')));
  const documents = [list(1000, entry), edited];
  assert.equal((await streamed(...documents, 'csv')).slice(0, 2), ordinary(...documents, 'csv'));
});

test('the command streams gzip and other encodings, and writes `changed` in the encoding of the file', () => {
  const declared = (encoding, xml) => `<?xml version="1.0" encoding="${encoding}"?>\n${xml}`;
  const space = workspace({
    'old.gz': gzipSync(OLD),
    'wide.xml': Buffer.from(`\uFEFF${declared('UTF-16', NEW)}`, 'utf16le'),
    'latin.xml': Buffer.from(declared('ISO-8859-1', NEW), 'latin1'),
  });
  const { status, stdout } = space.run('--stream --format csv old.gz wide.xml');
  assert.equal([status, stdout], [1, '\uFEFFchange,record,key,field,old,new\r\nchanged,i,k2000,p,1,é\r\n']);
  space.run('--stream --format changed old.gz latin.xml -o out.xml');
  assert.is(space.run('query --format value out.xml //p').stdout, 'é\n');
});

test('the command refuses by name what it cannot stream, and writes nothing', () => {
  const space = workspace({
    'a.xml': OLD,
    'b.xml': NEW,
    'bad.xml': NEW.replace('é</p>', '</q>'),
    'mixed.xml': list(3000, (at) => record((at * 7) % 3000)),
  });
  for (const [args, message] of [
    ['--ids //@id a.xml b.xml', '--ids needs the whole document'],
    ['--ignore //i[2000] a.xml b.xml', '--ignore //i[2000], which'],
    ['--ignore /descendant::p[130] a.xml b.xml', '--ignore /descendant::p[130], which'],
    ['--only //i[@id=-1] a.xml b.xml', 'unless in unchanged records'],
    ['--ignore //i[p=//q] a.xml b.xml', '--ignore //i[p=//q], which'],
    ['--ignore /r[i/p=2]/i a.xml b.xml', '--ignore /r[i/p=2]/i, which'],
    ['--key i=position() a.xml b.xml', '--key position(), which'],
    ['--format text a.xml b.xml', 'and not text'],
    ['- b.xml', 'takes no pipe'],
    ['a.xml bad.xml', 'bad.xml:2002:18: expected the end of <p> from line 2002'],
    ['--max-size 20K a.xml mixed.xml', 'if order does not count, add --unordered'],
  ]) {
    const { status, stdout, stderr } = space.run(`--stream ${args}`);
    assert.equal([status, stdout], [2, ''], args);
    assert.match(stderr, message);
  }
  assert.is(space.run('--stream --ignore //i[p>5] --key i=@id a.xml b.xml').status, 1);
  assert.match(space.run('--max-size 20K a.xml b.xml').stderr, '--stream takes files of any size');
});

test.run();
