import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, merge, pick, query, render, verifyPatch } from '../../../dist/index.js';
import { pair } from '../../support/documents.js';
import { holds } from '../../support/property.js';

const RULES = [
  { ignoreWhitespace: true },
  { ignoreComments: true },
  { ignorePrefixes: true },
  { ignoreNamespaces: true },
  { normalizeSpace: true },
  { ignoreCase: true },
  { tolerance: 1 },
  { ignore: ['//@v', '/*//c'] },
  { split: ['//@*', '//a'] },
  { textOnly: ['/*//b', '//far'] },
  { unordered: true },
  { unordered: ['//a'] },
  { keys: { a: '@id' } },
  { ignoreDoctype: true },
];
const rule = fc.constantFrom(...RULES);
const cases = fc.tuple(pair, rule, rule).map(([documents, one, other]) => [...documents, { ...one, ...other }]);

test('under any two rules, the verdict is the same both ways, and the changes and the patch agree with it', () => {
  holds(cases, ([old, fresh, options]) => {
    const result = diff(old, fresh, options);
    assert.is(diff(fresh, old, options).equal, result.equal);
    assert.is(result.changes.length === 0, result.equal);
    const patch = render(result, 'xupdate');
    assert.equal(verifyPatch(old, patch, fresh, options), { equal: true });
    assert.is(applyPatch(old, patch) === old, result.equal);
  });
});

test('under any two rules, `only` changes its own part and no other', () => {
  const inParts = (chosen, other) => `<r><chosen>${chosen}</chosen><other>${other}</other></r>`;
  const partOf = (xml, name) => query(xml, `/r/${name}`)[0].xml;
  holds(fc.tuple(cases, fc.constantFrom('far', 'away')), ([[old, fresh, rules], renamed]) => {
    const other = (name, word) => `<${name} n="${word}">rest<i>kept</i></${name}><last>${word}</last>`;
    const [before, after] = [inParts(old, other('far', 'one')), inParts(fresh, other(renamed, 'two'))];
    const options = { ...rules, only: ['/r/chosen'] };
    const patched = applyPatch(before, createPatch(before, after, options));
    assert.is(partOf(patched, 'other'), partOf(before, 'other'));
    assert.ok(diff(patched, after, options).equal);
  });
});

const PLANTED_IN = `<r><defs><i id="red">cherry</i><i id="blue">sky</i></defs><use ref="#red"/><t>#red</t>
<j>{"to": "red", "n": 1}</j><x>&lt;u to="red">one&lt;/u></x><s role="prod"><host>alpha</host></s><s role="test"><host>beta</host></s>
<dict><key>Port</key><true/><key>Debug</key><false/></dict><p>OK</p><n>10</n></r>`;

const EVERY_RULE = [
  ...RULES,
  { ignore: ['//defs'] },
  { textOnly: ['//t', '//p'] },
  { ids: ['//@id'] },
  { embedded: ['//j', '//x'] },
  { only: ['//use', '//t', '//j', '//x', "//s[@role='prod']/host", '//dict', '//p', '//n'] },
  { sameValue: (old, fresh) => old.trim() === fresh.trim() },
  { placeholders: true },
  { allowExtra: true },
];

const swapped = (one, other) => (xml) =>
  xml.replace(new RegExp(`${one}|${other}`, 'g'), (found) => (found === one ? other : one));

/** Changes that none of those rules excuses. */
const PLANTS = {
  'another target': (xml) => xml.replace('ref="#red"', 'ref="#blue"'),
  'another target in a text': (xml) => xml.replace('>#red', '>#blue'),
  'another target in JSON': (xml) => xml.replace(': "red"', ': "blue"'),
  'a word in inner XML': (xml) => xml.replace('one', 'two'),
  'other roles': swapped('prod', 'test'),
  'values under other keys': swapped('<true/>', '<false/>'),
  'a word before a text': (xml) => xml.replace('OK', '<b>NOT </b>OK'),
  'a number': (xml) => xml.replace('10', '12'),
};

test('under any two rules, a planted change is never equal, and is in every view', () => {
  for (const [at, one] of EVERY_RULE.entries()) {
    for (const options of EVERY_RULE.slice(at).map((other) => ({ ...one, ...other }))) {
      const isExpectation = options.placeholders || options.allowExtra;
      for (const [name, plant] of Object.entries(PLANTS)) {
        const result = diff(PLANTED_IN, plant(PLANTED_IN), options);
        const what = `${name}, under ${JSON.stringify(options)}`;
        assert.not(result.equal, what);
        assert.not.match(render(result, 'stat'), 'no changes', what);
        assert.match(render(result, 'text'), '@@', what);
        assert.match(render(result, 'markdown'), '@@', what);
        if (isExpectation) continue;
        assert.match(render(result, 'html'), 'class="row change', what);
        assert.ok(verifyPatch(PLANTED_IN, render(result, 'xupdate'), plant(PLANTED_IN), options).equal, what);
      }
    }
  }
});

test('under `ids` and any other rule, a reference that keeps its text and leads elsewhere is a change', () => {
  const defs = (one, other) => `<defs><i id="${one}">cherry</i><i id="${other}">sky</i></defs>`;
  for (const [use, rules] of [
    ['<use ref="#red"/>', { ignore: ['//defs'] }],
    ['<use ref="#red"/>', { textOnly: ['//defs'] }],
    ['<t>#red</t>', { textOnly: ['//t'] }],
    ['<t>#red<!--c--> </t>', { ignoreComments: true }],
    ['<j>{"red": "red"}</j>', { embedded: ['//j'] }],
    ['<x>&lt;u to="red"/></x>', { embedded: ['//x'], tolerance: 1 }],
    ['<x>&lt;u to="red"/></x>', { embedded: ['//x'], refs: ['//@to'] }],
  ]) {
    const [old, options] = [`<r>${defs('red', 'blue')}${use}</r>`, { ids: ['//@id'], ...rules }];
    assert.not(diff(old, `<r>${defs('blue', 'red')}${use}</r>`, options).equal, use);
    assert.ok(diff(old, `<r>${defs('blue', 'red')}${use.replace(/red(?!":)/, 'blue')}</r>`, options).equal, use);
  }
});

test('`only` counts the change that makes it select another value, and no other', () => {
  const servers = (first, second, port) =>
    `<r><s role="${first}"><host>a</host><port>${port}</port></s><s role="${second}"><host>b</host></s></r>`;
  const { changes } = diff(servers('prod', 'test', 1), servers('test', 'prod', 2), {
    only: ["//s[@role='prod']/host"],
    keys: { s: 'host' },
  });
  assert.equal(
    changes.map(({ old }) => old.path),
    ['/r[1]/s[1]/@role', '/r[1]/s[2]/@role'],
  );
});

test('under `unordered`, a key keeps its value in verdicts, patches and merges', () => {
  const entries = fc.uniqueArray(fc.tuple(fc.constantFrom(...'ABCDE'), fc.constantFrom('true', 'false', 'null')), {
    selector: ([key]) => key,
    minLength: 2,
  });
  const written = (list) => `<dict>${list.map(([key, value]) => `\n<key>${key}</key><${value}/>`).join('')}\n</dict>`;
  const read = (xml) =>
    Object.fromEntries(Array.from(xml.matchAll(/<key>(\w)<\/key>\s*<(\w+)/g), ([, ...entry]) => entry));
  holds(fc.tuple(entries, entries, entries, fc.constantFrom({}, { tolerance: 1 })), ([one, two, three, more]) => {
    const [[base, ours, theirs], options] = [[one, two, three].map(written), { unordered: true, ...more }];
    assert.ok(diff(base, written(one.toReversed()), options).equal);
    assert.is(diff(base, ours, options).equal, String(one.toSorted()) === String(two.toSorted()));
    assert.equal(read(applyPatch(base, createPatch(base, ours, options))), read(ours));
    const { document, conflicts } = merge(base, ours, theirs, options);
    for (const key of conflicts.length === 0 ? 'ABCDE' : '')
      assert.is(read(document)[key], read(read(ours)[key] === read(base)[key] ? theirs : ours)[key], document);
  });
});

test('`only` takes a key together with its value', () => {
  const [one, two] = ['', '<key>B</key><false/>'].map((more) => `<dict><key>A</key><true/>${more}</dict>`);
  for (const [old, fresh] of [
    [one, two],
    [two, one],
  ])
    assert.is(applyPatch(old, createPatch(old, fresh, { only: ['//false'] })), fresh);
});

test('a change that `only` leaves out stays out of a `textOnly` element', () => {
  const options = { only: ['//v'], textOnly: ['//b'] };
  const old = '<r><v>1</v><b>x</b></r>';
  assert.is(applyPatch(old, createPatch(old, '<r><v>2</v><c>x</c></r>', options)), '<r><v>2</v><b>x</b></r>');
});

test('the changes in a `textOnly` element are picked together', () => {
  const result = diff('<r><b>the old text</b></r>', '<r><i>the old text!</i></r>', { textOnly: ['/r/*'] });
  deepStrictEqual(
    result.changes.map(({ kind }) => kind),
    ['rename', 'update'],
  );
  assert.throws(() => pick(result, result.changes.slice(1)), /needs the rename/);
});

test('`textOnly` with `normalizeSpace` keeps the spaces between words', () => {
  const areEqual = (one, other) =>
    diff(`<p>${one}</p>`, `<p>${other}</p>`, { textOnly: ['//p'], normalizeSpace: true }).equal;
  assert.not(areEqual('Press <b>Save</b> now', 'Press<b>Save</b>now'));
  assert.not(areEqual('<b>north</b>\n<i>quay</i>', 'northquay'));
  assert.ok(areEqual('\n<b>north</b>\n<i>quay</i>\n', 'north quay'));
  assert.ok(areEqual('\n<b/>\n', ''));
});

test('an idle `only` and an unbound prefix are fields of the error', () => {
  const fails = (options, fields) =>
    assert.throws(
      () => diff('<r><a b="1"/></r>', '<r/>', options),
      (error) => Object.entries(fields).every(([name, value]) => error[name] === value),
    );
  fails({ only: ['//a', '//z'] }, { code: 'NO_MATCH', xpath: '//z' });
  for (const xpath of ['1.0', '3.1'])
    for (const ignored of ['//w:a', '//a[not(@w:b) and 1 = 1]'])
      fails({ ignore: [ignored], xpath }, { code: 'BAD_XPATH', prefix: 'w' });
  fails({ ignore: ['//a['] }, { code: 'BAD_XPATH', prefix: undefined });
});

test.run();
