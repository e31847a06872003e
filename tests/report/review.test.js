import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diff, render } from '../../dist/index.js';
import { lineDiff } from '../../dist/modules/report/lines.js';
import { renderMarkdown } from '../../dist/modules/report/markdown.js';
import { holds } from '../support/property.js';

const textOf = (old, fresh, options) => render(diff(old, fresh), 'text', options).split('\n').slice(3, -1);

test('context shows the neighbours of an update, an insertion and a deletion', () => {
  const doc = (middle) => `<s>\n<far/>\n<!-- Checked -->\n${middle}<end>\n <x/>\n</end>\n<more/>\n</s>`;
  const around = (...lines) => ['  <!-- Checked -->', ...lines, '  <end><x/></end>'];
  assert.equal(textOf(doc('<i a="1"/>\n'), doc('<i a="2"/>\n'), { context: 1 }), around('  <i a="2"/>', '- 1', '+ 2'));
  assert.equal(textOf(doc(''), doc('<i/>\n'), { context: 1 }), around('+ <i/>'));
  assert.equal(textOf(doc('<i/>\n'), doc(''), { context: 1 }), around('- <i/>'));
});

test('a move without a key says what moved', () => {
  const steps = (...words) => `<l>${words.map((word) => `<s>Press to ${word}</s>`).join('')}</l>`;
  assert.equal(textOf(steps('open', 'save', 'quit'), steps('quit', 'open', 'save')), ['  <s>Press to quit</s>']);
});

test('changed words keep their sentence, across markup and line breaks', () => {
  const doc = (word, more = '') => `<p>First. The bones\nof the <t>${word}</t> skeleton${more} last. Next.</p>`;
  assert.equal(textOf(doc('inner'), doc('outer')), ['~ The bones of the [-inner-]{+outer+} skeleton last.']);
  assert.equal(textOf(doc('inner', '<n/>'), doc('inner', '<n/><br/>')), [
    '~ The bones of the inner skeleton{+<br/>+} last.',
  ]);
});

test('changed line ends and a changed encoding get one line each', () => {
  const lines = textOf(Buffer.from('<r>1</r>\n'), Buffer.from('\uFEFF<r>2</r>\r\n', 'utf16le'));
  assert.equal(lines.slice(2), [
    'line ends changed from LF to CRLF',
    'encoding changed from UTF-8 to UTF-16LE with a byte-order mark',
  ]);
});

test('the hunks of a line diff turn the old text into the new', () => {
  const text = fc
    .array(fc.constantFrom(...'abcdefg'), { maxLength: 30 })
    .map((lines) => lines.map((line) => `${line}\n`));
  holds(fc.tuple(text, text, fc.nat(3)), ([olds, news, context]) => {
    const made = [];
    let done = 0;
    for (const line of lineDiff(olds.join(''), news.join(''), context)) {
      const [, start, count] = /^@@ -(\d+),(\d+)/.exec(line) ?? [];
      if (start) while (done < start - Math.min(1, count)) made.push(olds[done++]);
      else if (line[0] !== '+') assert.is(olds[done++], `${line.slice(1)}\n`);
      if (/^[ +]/.test(line)) made.push(`${line.slice(1)}\n`);
    }
    assert.equal([...made, ...olds.slice(done)], news);
  });
});

const unfenced = (markdown) =>
  markdown.replace(/^(`{3,})diff\n.*?^ {0,3}\1`*$/gms, '').replace(/(`+)(?!`).*?(?<!`)\1(?!`)/g, '');

test("in markdown, no text of a user's stands outside a fence or code", () => {
  const hostile = '\n```\n````\n# @everyone <img src=x> [a](b) `\n';
  const result = diff('<r/>', `<r><![CDATA[${hostile}]]></r>`);
  const markdown = render(result, 'markdown', { newName: hostile, note: hostile });
  assert.match(markdown, /^\*\*1 inserted\*\*\n.*@everyone/s);
  assert.not.match(unfenced(markdown), /@|<img|\[a|`/);
});

test('markdown shares its room among the files, and says what it leaves out', () => {
  const file = (name, count, line = '+ é'.repeat(9)) => ({
    name,
    outcome: 'added',
    remarks: [],
    isXml: !name.endsWith('.js'),
    lines: new Array(count).fill(line),
  });
  const few = renderMarkdown('3 files', [file('a', 9000), file('b', 3, '+ small'), file('c', 1, 'x'.repeat(99_999))]);
  const many = renderMarkdown('9000 files', new Array(9000).fill(file('a', 9)));
  for (const markdown of [few, many]) assert.ok(Buffer.byteLength(markdown) < 65_000 && markdown.length > 40_000);
  assert.match(few, '+ small\n+ small\n+ small\n');
  assert.is(Number(/_(\d+) more lines/.exec(few)[1]) + few.match(/^\+ é/gm).length, 9000);
  assert.is(Number(/comment: (\d+) files/.exec(many)[1]) + many.match(/^####/gm).length, 9000);
  const mixed = renderMarkdown('2 files', [file('a.js', 9000, '+ code'), file('b', 1500)]);
  assert.equal(
    [mixed.match(/^\+ é/gm).length, mixed.match(/^#### .*/gm)],
    [1500, ['#### `b`: added', '#### `a.js`: added']],
  );
});

test('markdown is never cut between an old value and the new one', () => {
  const lines = new Array(100).fill(['update /r', '- old', `+ ${'n'.repeat(900)}`]).flat();
  assert.not.match(
    renderMarkdown('1 file', [{ name: 'a', outcome: 'changed', remarks: [], isXml: true, lines }]),
    '- old\n```',
  );
});

test.run();
