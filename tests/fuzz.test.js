// Seeded mutations of the project's own samples. For a long run: RUNS=1000000 SEED=2 npm test -- fuzz
import { deepStrictEqual } from 'node:assert';
import iconv from 'iconv-lite';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, query, render, XupdiffError } from '../dist/index.js';
import { contentOf } from './support/canonical.js';
import { CASES } from './support/cases.js';
import { sample } from './support/cli.js';
import { INSTRUCTIONS } from './support/instructions.js';
import { script } from './support/scripts.js';
import { randomBelow } from './support/trees.js';

const RUNS = Number(process.env.RUNS ?? 1500);
const SEED = Number(process.env.SEED ?? 1);

const SUBSET = `<?xml version="1.0" standalone="no"?><!DOCTYPE r PUBLIC "-//x" 'r.dtd' [<!ELEMENT r (a|b)*><!ATTLIST r k (x|y) "x">
<!ENTITY % p "<!ENTITY a 'x&#38;#38;#60;'>">%p;<!ENTITY b "<b k='&a;'>&a;</b>]"><!ENTITY c ""><!NOTATION n SYSTEM "n">
<!ENTITY u SYSTEM "u" NDATA n><!--]>--><?p ]>?>]><r k="&a;&o;" xmlns:p="&a;">&b;&c;<p:a>&o;&c;</p:a>\r\n&b;</r>`;
const DOCUMENTS = [
  ...[sample('old.xml'), SUBSET, SUBSET, SUBSET].map((xml) => Buffer.from(xml)),
  ...CASES.flatMap(({ before, after }) => [before, after]).filter((bytes) => bytes.length < 400),
];
const TOKENS = [
  ...'<>&;"\'=/!?[]-%:#*@$|(), \r\n\t\x000159x\xe9\xff',
  '<a>',
  '</a>',
  '<b/>',
  '&a;',
  '&b;',
  '&c;',
  '&#13;',
  ']]>',
  '<![CDATA[',
  '<!--',
  '-->',
  ' xmlns="u"',
  ' xmlns:p="v"',
  'p:',
  '\xc3\xa9',
  '\xef\xbf\xbf',
  'text()',
  '[1]',
  '[last()]',
];

function mutated(original, below) {
  let text = original.toString('latin1');
  for (let left = 1 + below(3); left > 0; left--) {
    const [at, from, length] = [below(text.length + 1), below(text.length + 1), below(2) ? below(3) : below(30)];
    const inserted = ['', TOKENS[below(TOKENS.length)], TOKENS[below(TOKENS.length)], text.slice(from, from + length)][
      below(4)
    ];
    text = text.slice(0, at) + inserted + text.slice(at + (inserted && below(3) ? 0 : length));
  }
  return Buffer.from(text, 'latin1');
}

/** The result, or undefined for an error of ours. Any other error, and a failed verification, go on up. */
function attempt(call) {
  try {
    return call();
  } catch (error) {
    if (error instanceof XupdiffError && error.code !== 'VERIFY_FAILED') return undefined;
    throw error;
  }
}

/** A document as independent readers have it: iconv-lite and saxes. */
function independentContent(bytes) {
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1'))?.[1];
  const wide = { fffe: 'utf16le', feff: 'utf16be' }[bytes.toString('hex', 0, 2)];
  const encoding = wide ?? (declared === undefined || /^utf/i.test(declared) || bytes[0] === 0xef ? 'utf8' : declared);
  return contentOf(iconv.decode(bytes, encoding).trimStart());
}

let judged = 0;

/** Saxes knows no declared entities, so a document with such is left to the check of exact bytes. */
function assertSameContent(result, wanted) {
  let content;
  try {
    content = independentContent(wanted);
  } catch {
    return;
  }
  deepStrictEqual(independentContent(result), content);
  judged++;
}

/** `check` returns whether the input was accepted. */
function fuzz(name, seeds, check) {
  test(name, () => {
    const below = randomBelow(SEED);
    let accepted = 0;
    for (let run = 0; run < RUNS; run++) {
      const seed = seeds[below(seeds.length)];
      const input = mutated(seed.bytes, below);
      try {
        accepted += Number(check(input, seed));
      } catch (error) {
        error.message += `\nin run ${run}, on ${JSON.stringify(input.toString('latin1'))}\nfrom ${JSON.stringify(seed.bytes.toString('latin1'))}`;
        throw error;
      }
    }
    assert.ok(accepted > RUNS / 50 && accepted < RUNS, `${accepted} of ${RUNS} accepted`);
  });
}

fuzz(
  'a mutated document is refused, or survives diff and apply',
  DOCUMENTS.map((bytes) => ({ bytes })),
  (input, { bytes }) => {
    const result = attempt(() => diff(bytes, input));
    // The new document is parsed with the old one's help, which must not change the verdict.
    assert.is(result !== undefined, attempt(() => query(input, '/')) !== undefined);
    if (!result) return false;
    for (const [from, to] of [
      [bytes, input],
      [input, bytes],
    ]) {
      assertSameContent(applyPatch(from, createPatch(from, to)), to);
      assert.ok(to.equals(applyPatch(from, createPatch(from, to, { bytes: true }))));
    }
    for (const format of ['text', 'html', 'merged', 'marked']) render(result, format);
    const isPlain = /^<[^?]/.test(input) && !/DOCTYPE|\0|xmlns[^=]*="(\s|[^"]*\s")/.test(input);
    if (isPlain) deepStrictEqual(contentOf(query(input, '/')[0].xml), contentOf(input));
    return true;
  },
);

test('the independent parser has judged a good part of those', () => assert.ok(judged > RUNS / 20, `${judged}`));

const SCRIPTS = [
  ...INSTRUCTIONS.map(({ document, body, attributes }) => ({ document, bytes: Buffer.from(script(body, attributes)) })),
  ...CASES.map(({ before, after }) => ({
    document: before,
    bytes: Buffer.from(createPatch(before, after, { bytes: true, fingerprint: false })),
  })),
];

fuzz('a mutated script is refused, or gives a document', SCRIPTS, (input, { document }) => {
  const result = attempt(() => applyPatch(document, input));
  if (result !== undefined) createPatch(document, result);
  return result !== undefined;
});

const PATHS = [
  '/stock[1]/shelf[2]/item[last()]/@sku|/*/@updated',
  "/*/shelf/item[@sku='L-120']/note/text()[2]",
  'stock/shelf[1]/node()[position()>=2 and position()<=5]|/comment()[1]',
  `concat(substring(/stock/shelf/item[1]/name,2,7),"'",'x',substring($v,3))`,
].map((xpath) => ({ bytes: Buffer.from(xpath) }));

fuzz('a mutated path gives what the general engine gives', PATHS, (input) => {
  const ask = (xpath) => attempt(() => query(sample('old.xml'), xpath, { variables: { v: 'value' } }));
  // A space in front is more than the native evaluator reads.
  const [native, general] = [ask(input.toString()), ask(` ${input}`)];
  if (general && native) deepStrictEqual(native, general);
  else assert.ok(!native?.some((item) => item.path) || /[^\0-~]/.test(input));
  return native !== undefined;
});

test.run();
