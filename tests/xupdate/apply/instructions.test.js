import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch } from '../../../dist/index.js';
import { INSTRUCTIONS } from '../../support/instructions.js';
import { refuses, script } from '../../support/scripts.js';

for (const { name, document, body, expected, attributes } of INSTRUCTIONS) {
  test(name, () => {
    for (const xpath of ['1.0', '3.1']) assert.is(applyPatch(document, script(body, attributes), { xpath }), expected);
  });
}

const DOCUMENT = '<r k="1" j="2"><a>x</a><!--c--></r>';

for (const [what, body, code, pattern] of [
  [
    'a select that matches nothing',
    '\n\n<xu:remove select="//z"/>',
    'NO_MATCH',
    /^patch:3:1: remove select="\/\/z": nothing matches/,
  ],
  ['a select that gives a value', '<xu:remove select="1 + 1"/>', 'BAD_XPATH', /nodes are needed/],
  ['a malformed select', '\n<xu:remove select="//a["/>', 'BAD_XPATH', /^patch:2:1: .*\/\/a\[/],
  ['an undeclared prefix', '<xu:remove select="/q:r"/>', 'BAD_XPATH', /prefix "q"/],
  ['an undefined variable', '<xu:remove select="$v"/>', 'BAD_XPATH', /\$v is not defined/],
  ['an unknown instruction', '<xu:delete select="/r"/>', 'BAD_SCRIPT', /<xu:delete>/],
  ['an unknown instruction of ours', '<xd:new xmlns:xd="urn:xupdiff:1"/>', 'BAD_SCRIPT', /<xd:new> is not known/],
  [
    'an instruction in content',
    '<xu:append select="/r"><xu:remove select="/r"/></xu:append>',
    'BAD_SCRIPT',
    /cannot stand in content/,
  ],
  ['a misspelt attribute', '<xu:append select="/r" chlid="1"/>', 'BAD_SCRIPT', /no attribute "chlid"/],
  [
    'a select on a constructor',
    '<xu:append select="/r"><xu:text select="1"/></xu:append>',
    'BAD_SCRIPT',
    /no attribute "select"/,
  ],
  ['a missing select', '<xu:remove/>', 'BAD_SCRIPT', /needs a "select"/],
  ['stray text', 'remove', 'BAD_SCRIPT', /between instructions/],
  [
    'an invalid name',
    '<xu:append select="/r"><xu:element name="a b"/></xu:append>',
    'BAD_SCRIPT',
    /not a valid element name/,
  ],
  [
    'a declaration as an attribute',
    '<xu:append select="/r"><xu:attribute name="xmlns:p">u</xu:attribute></xu:append>',
    'BAD_SCRIPT',
    /not an attribute/,
  ],
  ['no root', '<xu:remove select="/r"/>', 'BAD_RESULT', /0 root elements/],
  ['two roots', '<xu:insert-after select="/r"><s/></xu:insert-after>', 'BAD_RESULT', /2 root elements/],
  ['text beside the root', '<xu:insert-after select="/r">t</xu:insert-after>', 'BAD_RESULT', /outside the root/],
  [
    'a comment that would end early',
    '<xu:update select="//comment()">a--&gt;&lt;b/></xu:update>',
    'BAD_RESULT',
    /"--"/,
  ],
  [
    'a processing instruction that would end early',
    '<xu:append select="/r"><xu:processing-instruction name="p">?></xu:processing-instruction></xu:append>',
    'BAD_RESULT',
    /"\?>"/,
  ],
  ['a rename to markup', '<xu:rename select="/r">a b="1"</xu:rename>', 'BAD_RESULT', /not a valid element name/],
  ['a rename onto another attribute', '<xu:rename select="/r/@k">j</xu:rename>', 'BAD_RESULT', /"j" already/],
  ['children for text', '<xu:append select="//text()">t</xu:append>', 'BAD_RESULT', /only an element/],
  [
    'a variable in a namespace',
    '<xu:append select="/r"><xu:element name="e" namespace="{$u}"/></xu:append>',
    'BAD_SCRIPT',
    /not evaluated/,
  ],
  ['child="0"', '<xu:append select="/r" child="0">t</xu:append>', 'BAD_RESULT', /not a position/],
  [
    'an entity that the document cannot have',
    '<xu:update select="//a"><xd:entity xmlns:xd="urn:xupdiff:1" name="e"/></xu:update>',
    'BAD_RESULT',
    /&e; is not declared/,
  ],
]) {
  test(`a script with ${what} is refused`, () => refuses(() => applyPatch(DOCUMENT, script(body)), code, pattern));
}

for (const [select, content, expected] of [
  ['comment()', '<xu:comment>b</xu:comment>', '<r k="1"><!--b--><?p d?></r>'],
  ['comment()', ' <!--b--> ', '<r k="1"><!--b--><?p d?></r>'],
  ['comment()', '<!--a remark-->b', '<r k="1"><!--b--><?p d?></r>'],
  [
    'processing-instruction()',
    '<xu:processing-instruction name="q">e</xu:processing-instruction>',
    '<r k="1"><!--a--><?q e?></r>',
  ],
  ['@k', '<xu:value-of select="//comment()"/>', '<r k="a"><!--a--><?p d?></r>'],
]) {
  test(`an update of ${select} with ${content} gives it that value`, () => {
    const patch = script(`<xu:update select="/r/${select}">${content}</xu:update>`);
    assert.is(applyPatch('<r k="1"><!--a--><?p d?></r>', patch), expected);
  });
}

test('an edit through a variable whose text has been joined is refused, unless it loses nothing', () => {
  const after = (position, edit) =>
    applyPatch(
      '<r>a<b/>c</r>',
      script(`<xu:variable name="t" select="/r/text()[${position}]"/><xu:remove select="/r/b"/>${edit}`),
    );
  for (const position of [1, 2]) {
    for (const edit of ['<xu:update select="$t">X</xu:update>', '<xu:remove select="$t[1]"/>']) {
      refuses(() => after(position, edit), 'BAD_RESULT', /\$t holds has since been joined/);
    }
  }
  refuses(() => after(2, '<xu:insert-after select="$t">X</xu:insert-after>'), 'BAD_RESULT');
  assert.is(after(1, '<xu:insert-before select="$t">X</xu:insert-before>'), '<r>Xac</r>');
  assert.is(after(1, '<xu:variable name="t" select="/r/text()"/><xu:update select="$t">X</xu:update>'), '<r>X</r>');
});

test('child="first()" is the start', () => {
  assert.is(
    applyPatch('<r><a/></r>', script('<xu:append select="/r" child="first()"><b/></xu:append>')),
    '<r><b/><a/></r>',
  );
});

test('braces in a namespace are text around a GUID, and in a generated script', () => {
  const guid = '{0f8fad5b-d9cb-469f-a165-70867728950e}';
  const patch = script(`<xu:append select="/r"><xu:element name="p:e" namespace="${guid}"/></xu:append>`);
  assert.is(applyPatch('<r/>', patch), `<r><p:e xmlns:p="${guid}"/></r>`);
  const [before, after] = ['', ' p:k="1"'].map((more) => `<r xmlns:p="{$u}"${more}>${'text '.repeat(99)}</r>`);
  assert.is(applyPatch(before, createPatch(before, after, { fingerprint: false })), after);
});

test('an element that looks like an instruction is skipped with a warning, and any other without', () => {
  const warnings = [];
  const patch = script('<note/>\n<remove select="//a"/><x:updat xmlns:x="urn:typo" select="/r"/>');
  assert.is(applyPatch('<r><a/></r>', patch, { onWarning: (each) => warnings.push(each) }), '<r><a/></r>');
  assert.equal(
    warnings.map(({ line, reason }) => `${line} ${reason.split(',')[0]}`),
    ['2 <remove> is skipped', '2 <x:updat> is skipped'],
  );
});

test('allowNoMatch passes over a select that matches nothing', () => {
  assert.is(
    applyPatch('<r><a/></r>', script('<xu:remove select="//z"/><xu:remove select="//a"/>'), { allowNoMatch: true }),
    '<r></r>',
  );
});

test('a select that misses because of a default namespace is shown the fix, which works', () => {
  const [xml, patch] = ['<r xmlns="urn:d"><a id="x"/></r>', (select) => script(`<xu:remove select="${select}"/>`)];
  const { message } = refuses(() => applyPatch(xml, patch("/r/a[@id='x' and not(b)]")), 'NO_MATCH', /`anyNamespace`/);
  const [, fixed] = / or write (.*)/.exec(message);
  assert.is(fixed, "/_:r/_:a[@id='x' and not(_:b)]");
  assert.is(applyPatch(xml, patch(fixed)), '<r xmlns="urn:d"></r>');
  for (const xpath of ['1.0', '3.1'])
    assert.is(applyPatch(xml, patch('/r/a[@id]'), { xpath, anyNamespace: true }), '<r xmlns="urn:d"></r>');
  assert.is(applyPatch(xml, patch('/r/a'), { xpath: '3.1', defaultNamespace: 'urn:d' }), '<r xmlns="urn:d"></r>');
});

test('a variable from the caller is a value, whatever it holds', () => {
  const patch = script('<xu:update select="//a[@id = $id]"><xu:value-of select="$id"/></xu:update>');
  const id = `' or '<1>' = "`;
  assert.is(
    applyPatch(`<r><a id="' or '&lt;1>' = &quot;"/><a/></r>`, patch, { variables: { id } }),
    `<r><a id="' or '&lt;1>' = &quot;">' or '&lt;1&gt;' = "</a><a/></r>`,
  );
});

test("a script that fails at its last instruction leaves the caller's bytes as they were", () => {
  const bytes = Buffer.from(DOCUMENT);
  refuses(() => applyPatch(bytes, script('<xu:remove select="//a"/><xu:remove select="//a"/>')), 'NO_MATCH');
  applyPatch(bytes, script('')).fill(0);
  assert.is(bytes.toString(), DOCUMENT);
});

test('the document and the patch in the wrong order are told so', () => {
  refuses(() => applyPatch(script(''), DOCUMENT), 'BAD_SCRIPT', /wrong order/);
  refuses(() => applyPatch(DOCUMENT, '<modifications/>'), 'BAD_SCRIPT', /not an XUpdate script/);
});

test('positions stay right through many edits of a long list', () => {
  const names = Array.from({ length: 3000 }, (_, at) => `${at % 3 ? 'a' : 'b'} n="${at}"`);
  const xml = (list) => `<r>${list.map((name) => `<${name}/>`).join('')}</r>`;
  const model = [...names];
  const nth = (name, position) => model.flatMap((each, at) => (each.startsWith(name) ? at : []))[position - 1];
  const body = Array.from({ length: 1500 }, (_, turn) => {
    const position = turn % 5 < 3 ? 400 : 1 + ((turn * 37) % 600);
    if (turn % 5 === 3) return model.splice(nth('a', position), 1) && `<xu:remove select="/r/a[${position}]|/r/z"/>`;
    if (turn % 5 === 4)
      return (
        model.splice(nth('a', position), 1, model[nth('a', position)].replace('a', 'b')) &&
        `<xu:rename select="/r/a[${position}]">b</xu:rename>`
      );
    return (
      model.splice(nth('b', position), 0, `a m="${turn}"`) &&
      `<xu:insert-before select="/r/b[${position}]"><a m="${turn}"/></xu:insert-before>`
    );
  });
  assert.is(applyPatch(xml(names), script(body.join(''))), xml(model));
});

test.run();
