import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import AdmZip from 'adm-zip';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diff, render } from '../../dist/index.js';
import { ROOT, workspace } from '../support/cli.js';
import { holds } from '../support/property.js';

const unescaped = (html) => html.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
const pageOf = (old, fresh, options) => render(diff(`<d>${old}</d>`, `<d>${fresh}</d>`, options), 'redline');
const mainOf = (page) => /<\/h1>(.*)<\/main>/s.exec(page)[1];
const paragraphsOf = (page) => Array.from(mainOf(page).matchAll(/<p .*?>(.*?)<\/p>/gs), ([, html]) => html);

const XHTML = 'xmlns="http://www.w3.org/1999/xhtml"';
const WORD = 'xmlns="http://schemas.openxmlformats.org/wordprocessingml/2006/main"';
const MATHML = 'xmlns="http://www.w3.org/1998/Math/MathML"';
const DOCBOOK = 'xmlns="http://docbook.org/ns/docbook"';

const plain = (html) =>
  unescaped(html.replace(/<span class="(?:bold|italic)">(.*?)<\/span>/g, '$1').replaceAll('</del><del>', ''));

function redline(old, fresh, options) {
  const page = pageOf(old, fresh, options);
  return [/<h1>(.*)<\/h1>/.exec(page)[1], ...paragraphsOf(page).map(plain)];
}

for (const [what, old, fresh, wanted, options] of [
  [
    'words across runs',
    '<p><r>due each mon</r><r>th.</r></p>',
    '<p><r>due each year.</r></p>',
    ['1 paragraph changed', 'due each <del>month</del><ins>year</ins>.'],
  ],
  [
    'words in a <style>, unless it is a style sheet of XHTML',
    ...['ten', 'two'].map((sum) => `<style xmlns="http://www.w3.org/1999/xhtml">a {}</style><style>pay ${sum}</style>`),
    ['1 paragraph changed', 'pay <del>ten</del><ins>two</ins>'],
  ],
  [
    'a note after its paragraph, and a sign for it and for a reference',
    ...['Net', 'Gross'].map(
      (note) => `<para ${DOCBOOK}>EUR 900<footnote><para>${note}</para></footnote>, see <xref/>.</para>`,
    ),
    ['1 paragraph changed', 'EUR 900†, see ↗.', '<del>Net</del><ins>Gross</ins>'],
  ],
  [
    'the lines of a listing',
    ...['a\n b', 'a\n c'].map((code) => `<screen ${DOCBOOK}>${code}</screen>`),
    ['1 paragraph changed', 'a\n <del>b</del><ins>c</ins>'],
  ],
  [
    'a number whole',
    '<p>costs 2.40 a day</p>',
    '<p>costs 2.10 a day</p>',
    ['1 paragraph changed', 'costs <del>2.40</del><ins>2.10</ins> a day'],
  ],
  [
    'what empty elements stand for, and cells apart',
    '<p>a<noBreakHyphen/>b c<lb break="no"/>d <cell>1</cell><cell>2</cell> <sym char="F0"/></p>',
    '<p>a<noBreakHyphen/>b c<lb break="no"/>d <cell>1</cell><cell>2</cell> <sym char="F1"/></p>',
    ['1 paragraph changed', 'a‑b cd 1 2 [<del>F0</del><ins>F1</ins>] <small><sym char="F0"> → <sym char="F1"></small>'],
  ],
  [
    'nothing for a rewrapped paragraph',
    '<p>a b\nc</p>',
    '<p>a\n  b c</p>',
    ['no words changed; the differences are of kinds that this page does not show', 'a b c'],
  ],
  [
    'that markup changed where words did not',
    '<p>a b</p>',
    '<p>a <b>b</b></p>',
    ['no words changed; the markup changed in 1 paragraph whose words did not', 'a b <small>“b”: <b> added</small>'],
  ],
  [
    'that markup changed elsewhere',
    '<img src="1"/>',
    '<img src="2"/>',
    ['no words changed; the markup changed in 1 place outside the paragraphs'],
  ],
  [
    'titles and nested paragraphs',
    '<title>T</title><para>Do: <l><para>one</para></l></para>',
    '<title>U</title><para>Do: <l><para>one</para></l></para>',
    ['1 paragraph changed', '<del>T</del><ins>U</ins>', 'Do:', 'one'],
  ],
  [
    'the paragraphs that are selected',
    '<s><a>x</a><b>y z</b></s>',
    '<s><a>xy</a><b> w</b></s>',
    ['1 paragraph changed', 'xy <del>z</del><ins>w</ins>'],
    { textOnly: ['//s'] },
  ],
  [
    'a new paragraph beside an edited one',
    '<p>one two three</p>',
    '<p>quite new</p><p>one two four</p>',
    ['2 paragraphs changed', '<ins>quite new</ins>', 'one two <del>three</del><ins>four</ins>'],
  ],
  [
    'a new target of a link, also beside changed words',
    '<p>See <a href="a">this</a> now</p>',
    '<p>See <a href="b">this</a> later</p>',
    [
      '1 paragraph changed',
      'See this <del>now</del><ins>later</ins> <small>“this”: <a href="a"> → <a href="b"></small>',
    ],
  ],
  [
    'no change of markup for words that go with their markup, or that are added within it',
    '<p>one <b>two</b> <i>three</i> four</p>',
    '<p>one <i>three more</i> four</p>',
    ['1 paragraph changed', 'one <del>two </del>three<ins> more</ins> four'],
  ],
  [
    'markup that goes to another of two equal words',
    '<p><b>no</b> or no</p>',
    '<p>no or <b>no</b></p>',
    [
      'no words changed; the markup changed in 1 paragraph whose words did not',
      'no or no <small>“no”: <b> moved</small>',
    ],
  ],
  [
    'a moved paragraph as one change',
    '<p>first of all</p><p>b</p><p>c</p>',
    '<p>b</p><p>c</p><p>first of all</p>',
    [
      '1 paragraph changed',
      '<del>first of all</del> <small>moved away</small>',
      'b',
      'c',
      '<ins>first of all</ins> <small>moved here</small>',
    ],
  ],
  [
    'raised and struck words as such, also within a change',
    ...[2, 3].map((power) => `<p>10<sup>${power}</sup> or <del>1</del>2</p>`),
    [
      '1 paragraph changed',
      '<del>10</del><span class="raised"><del>2</del></span><ins>10</ins><span class="raised"><ins>3</ins></span> or <span class="struck">1</span>2',
    ],
  ],
  [
    'the keys of a combination apart',
    ...['C', 'V'].map(
      (key) => `<para ${DOCBOOK}><keycombo><keycap>Ctrl</keycap> <keycap>${key}</keycap></keycombo></para>`,
    ),
    ['1 paragraph changed', 'Ctrl+<del>C</del><ins>V</ins>'],
  ],
  [
    'two paragraphs as one, if the break between them is tracked as deleted',
    ...['', '<pPr><rPr><del/></rPr></pPr>'].map(
      (mark) => `<body ${WORD}><p>${mark}<r><t>one two three </t></r></p><p><r><t>four</t></r></p></body>`,
    ),
    [
      '2 paragraphs changed; the markup changed in 1 place outside the paragraphs',
      'one two three<ins> four</ins>',
      '<del>four</del>',
    ],
  ],
  [
    'a list that gets numbers',
    ...['ul', 'ol'].map((list) => `<${list}><li>one</li></${list}>`),
    [
      'no words changed; the markup changed in 1 paragraph whose words did not, and in 1 place outside the paragraphs',
      'one <small>bullet → number</small> <small>now in <ol>, no longer in <ul></small>',
    ],
  ],
  [
    'a change of the markup around paragraphs at the first of them, and again in the next such element',
    ...['warning', 'tip'].map((tag) => `<${tag}><p>a</p><p>b</p></${tag}><${tag}><p>c</p></${tag}>`),
    [
      'no words changed; the markup changed in 2 paragraphs whose words did not, and in 2 places outside the paragraphs',
      'a <small>now in <tip> (2 paragraphs), no longer in <warning> (2 paragraphs)</small>',
      'b',
      'c <small>now in <tip>, no longer in <warning></small>',
    ],
  ],
  [
    'a paragraph that leaves its section without changing its place in the text',
    '<s><s><p>a</p><p>our margin</p></s><p>c</p></s>',
    '<s><s><p>a</p></s><p>our margin</p><p>c</p></s>',
    [
      'no words changed; the markup changed in 1 paragraph whose words did not',
      'a',
      'our margin <small>no longer in <s> (2 paragraphs)</small>',
      'c',
    ],
  ],
  [
    'a tab that puts a figure in another column',
    ...[1, 2].map((tabs) => `<p ${WORD}><r><t>Rent</t>${'<tab/>'.repeat(tabs)}<t>500</t></r></p>`),
    ['1 paragraph changed', 'Rent<del>⇥</del><ins>⇥⇥</ins>500'],
  ],
  [
    'a word whole that a line break parts',
    ...['May', 'June'].map((month) => `<p>agree\n<lb break="no"/>\nment of ${month}</p>`),
    ['1 paragraph changed', 'agreement of <del>May</del><ins>June</ins>'],
  ],
  [
    'the boxes and the choices of a form in Word',
    ...[
      ['', '', 'F0A8'],
      ['<checked/>', '<result val="1"/>', 'F0FE'],
    ].map(
      ([checked, result, char]) =>
        `<p ${WORD}><ffData><checkBox><default val="0"/>${checked}</checkBox></ffData><t> law </t>` +
        `<ffData><ddList>${result}<listEntry val="Kent"/><listEntry val="Ohio"/></ddList></ffData>` +
        `<t> paid </t><sym font="Wingdings" char="${char}"/></p>`,
    ),
    [
      '1 paragraph changed',
      '<del>☐</del><ins>☒</ins> law <del>Kent</del><ins>Ohio</ins> paid <del>☐</del><ins>☑</ins>',
    ],
  ],
  [
    'those of a form in ODF',
    ...[0, 1].map(
      (at) =>
        `<p xmlns="urn:oasis:names:tc:opendocument:xmlns:text:1.0"><fieldmark type="FORMCHECKBOX"><param name="Checkbox_Checked" value="${at === 1}"/></fieldmark> the law of <fieldmark>` +
        '<param name="Dropdown_ListEntry" value="Kent"/><param name="Dropdown_ListEntry" value="Ohio"/>' +
        `<param name="Dropdown_Selected" value="${at}"/></fieldmark></p>`,
    ),
    ['1 paragraph changed', '<del>☐</del><ins>☒</ins> the law of <del>Kent</del><ins>Ohio</ins>'],
  ],
  [
    'a formula of MathML on one line',
    ...[12, 4].map(
      (part) =>
        `<math ${MATHML}><mn>3</mn><mfrac><mn>1</mn><mn>${part}</mn></mfrac><mo>+</mo>` +
        '<msup><mi>x</mi><mrow><mi>n</mi><mo>-</mo><mn>1</mn></mrow></msup><msqrt><mn>2</mn></msqrt></math>',
    ),
    ['1 paragraph changed', '3 1/<del>12</del><ins>4</ins>+x^(n-1)√2'],
  ],
  [
    "a formula's operators and brackets, and what only its attributes say",
    ...[
      ['plus', ']', ''],
      ['minus', ')', ' mathvariant="bold"'],
    ].map(
      ([operator, close, variant]) =>
        `<p><math ${MATHML}><apply><${operator}/><ci>a</ci></apply></math></p><p><math ${MATHML}><mfenced close="${close}"><mn>0</mn></mfenced></math></p>` +
        `<p><math ${MATHML}><mn>2</mn><mo>&#x2062;</mo><mi${variant}>v</mi></math></p>`,
    ),
    [
      '2 paragraphs changed; the markup changed in 1 paragraph whose words did not',
      'apply(<del>plus</del><ins>minus</ins>, a) <small><plus> → <minus></small>',
      '(0<del>]</del><ins>)</ins> <small><mfenced close="]"> → <mfenced close=")"></small>',
      '2v <small><mi> → <mi mathvariant="bold"></small>',
    ],
  ],
  [
    'the words of an element that is only called `math`',
    ...['A', 'B'].map((grade) => `<math><teacher>Ann</teacher><grade>${grade}</grade></math>`),
    ['1 paragraph changed', 'Ann', '<del>A</del><ins>B</ins>'],
  ],
  [
    'a formula of Word on one line',
    ...['f', 'sSup'].map(
      (tag) =>
        `<p ${WORD}><t>Sum </t><oMath xmlns="http://schemas.openxmlformats.org/officeDocument/2006/math"><nary><naryPr><chr val="∑"/></naryPr><sub><r><t>i</t></r></sub><sup/><e><d><e><${tag}>` +
        `<e><r><t>P</t></r></e><e><r><t>n</t></r></e></${tag}></e></d></e></nary></oMath></p>`,
    ),
    ['1 paragraph changed', 'Sum ∑_i (P<del>/</del><ins>^</ins>n)'],
  ],
  [
    'the blocks in an item apart',
    ...['a', 'b'].map((word) => `<li ${XHTML}>one<div>two</div>${word}</li>`),
    ['1 paragraph changed', 'one two <del>a</del><ins>b</ins>'],
  ],
  [
    'no space for the indentation between the runs of Word',
    ...['th', 'ey'].map((end) => `<p ${WORD}>\n <r><t>mon</t></r>\n <r><t>${end}</t></r>\n</p>`),
    ['1 paragraph changed', '<del>month</del><ins>money</ins>'],
  ],
]) {
  test(`the redline shows ${what}`, () => assert.equal(redline(old, fresh, options), wanted));
}

test('markup in the words or in a remark stays text', () => {
  assert.not.match(mainOf(pageOf('<p>a</p>', '<p><img src="x"/>a &lt;img></p>')), '<img');
});

/** Each row of the page's tables, as `a | -b +c`. A cell that spans two columns ends in `>`. */
const rowsOf = (page) =>
  Array.from(mainOf(page).matchAll(/<tr.*?<\/tr>/gs), ([row]) =>
    Array.from(row.matchAll(/<t[dh]( colspan="2")?.*?>(.*?)<\/t[dh]>/gs), ([, span, html]) =>
      html
        .replaceAll('<del>', '-')
        .replaceAll('<ins>', '+')
        .replace(/<.*?>/g, '')
        .concat(span ? '>' : ''),
    ).join(' | '),
  );
const table = (...rows) =>
  `<table>${rows.map((row) => `<tr><td>${row.replaceAll(',', '</td><td>')}</td></tr>`).join('')}</table>`;
const cals = (column) =>
  `<tgroup ${DOCBOOK}><colspec colname="a"/><colspec colname="b"/><colspec colname="c"/><thead><row><entry>Item</entry>` +
  `<entry namest="b" nameend="c">Sums</entry></row></thead><tbody><row><entry>Rent</entry><entry colname="${column}">5</entry></row></tbody></tgroup>`;

for (const [what, old, fresh, wanted] of [
  [
    'a figure that changes its column',
    table('Item,Debit,Credit', 'Rent,1200,'),
    table('Item,Debit,Credit', 'Rent,,1200'),
    ['Item | Debit | Credit', 'Rent | -1200 | +1200'],
  ],
  ['flipped cells as changed', table('A,Yes,No'), table('A,No,Yes'), ['A | -Yes+No | -No+Yes']],
  [
    'a row by its first cell, although all its figures change',
    table('Rent,1,2,3', 'Gas,4,5,6'),
    table('Tax,7,8,9', 'Rent,11,12,13', 'Gas,4,5,6'),
    ['+Tax | +7 | +8 | +9', 'Rent | -1+11 | -2+12 | -3+13', 'Gas | 4 | 5 | 6'],
  ],
  [
    'a new column without shifting the others',
    table('Item,Sum', 'Rent,5', 'Gas,6'),
    table('Item,Tax,Sum', 'Rent,1,5', 'Gas,2,7'),
    ['Item | +Tax | Sum', 'Rent | +1 | 5', 'Gas | +2 | -6+7'],
  ],
  [
    'a cell under its head, below one that spans two rows',
    ...[1, 2].map((sum) => `<table><tr><td rowspan="2">May</td><td>Rent</td></tr><tr><td>Gas ${sum}</td></tr></table>`),
    ['May | Rent', 'May | Gas -1+2'],
  ],
  [
    'no change where only the spans differ, as when a word processor saves it again',
    table('a,b', 'c,d').replace(/>(\w)</g, '><p>$1</p><'),
    '<table><tr><td colspan="2"><p>a</p></td><td><p>b</p></td></tr><tr><td><p>c</p></td><td colspan="2"><p>d</p></td></tr></table>',
    ['a> | b', 'c | d>'],
  ],
  [
    'a figure in each row that it spans, and so that it spans one less',
    '<table><tr><td>Bolt</td><td rowspan="0">10%</td></tr><tr><td>Nut</td></tr><tr><td>Pin</td></tr></table>',
    '<table><tr><td>Bolt</td><td rowspan="2">10%</td></tr><tr><td>Nut</td></tr><tr><td>Pin</td><td/></tr></table>',
    ['Bolt | 10%', 'Nut | 10%', 'Pin | -10%'],
  ],
  [
    'a row of Word by its own first cell, not by one that it shares',
    ...[
      ['North', '', 'South'],
      ['North', 'South', ''],
    ].map((zones) => {
      const zone = (name) => `<tc><tcPr><vMerge${name && ' val="restart"'}/></tcPr><p>${name}</p></tc>`;
      const rows = ['Bolt', 'Nut', 'Pin'].map((item, at) => `<tr>${zone(zones[at])}<tc><p>${item}</p></tc></tr>`);
      return `<tbl ${WORD}>${rows.join('')}</tbl>`;
    }),
    ['North | Bolt', '-North+South | Nut', 'South | Pin'],
  ],
  [
    'no span beyond its head',
    ...[1, 2].map(
      (sum) =>
        `<table><thead><tr><td rowspan="2">Name</td></tr></thead><tbody><tr><td>Nut</td><td>${sum}</td></tr></tbody></table>`,
    ),
    ['Name | ', 'Nut | -1+2'],
  ],
  [
    'a head that spans other figures',
    '<table><tr><td colspan="2">Buyer</td><td>Seller</td></tr><tr><td>1</td><td>2</td><td>3</td></tr></table>',
    '<table><tr><td>Buyer</td><td colspan="2">Seller</td></tr><tr><td>1</td><td>2</td><td>3</td></tr></table>',
    ['Buyer spanned 2 columns, now 1 | Seller spanned 1 column, now 2>', '1 | 2 | 3'],
  ],
  [
    'a new column by its own head, not by one that it shares',
    '<table><tr><td>Item</td><td>2026</td></tr><tr><td/><td>H2</td></tr><tr><td>Nut</td><td>3</td></tr></table>',
    '<table><tr><td>Item</td><td colspan="2">2026</td></tr><tr><td/><td>H1</td><td>H2</td></tr><tr><td>Nut</td><td>9</td><td>3</td></tr></table>',
    ['Item | 2026 spanned 1 column, now 2>', ' | +H1 | H2', 'Nut | +9 | 3'],
  ],
  [
    'a cell after a span that DocBook names',
    ...[1, 2].map(
      (sum) =>
        `<tgroup ${DOCBOOK}><colspec colname="a"/><colspec colname="b"/><spanspec spanname="ab" namest="a" nameend="b"/>` +
        `<row><entry spanname="ab">Total</entry><entry>${sum}</entry></row></tgroup>`,
    ),
    ['Total> | -1+2'],
  ],
  ['the columns that DocBook names', cals('b'), cals('c'), ['Item | Sums>', 'Rent | -5 | +5']],
  [
    'the head and the neighbours of a changed row, and the other rows folded',
    ...['x', 'y'].map((word) => table('Head', ...'abcdef', `last ${word}`)),
    ['Head', '4 unchanged rows', ...'abcdef', 'last -x+y'],
  ],
])
  test(`a table shows ${what}`, () => assert.equal(rowsOf(pageOf(old, fresh)), wanted));

test("a change has its section's title in sight, and not that of a figure", () => {
  const filler = '<para>a</para><para>b</para><para>c</para><para>d</para><para>e</para>';
  const section = (word) =>
    `<section ${DOCBOOK}><title>Fees</title><figure><title>Plan</title></figure>${filler}<para>pay ${word}</para></section>`;
  const inSight = pageOf(section('ten'), section('two')).replace(/<details>.*?<\/details>/gs, '');
  assert.equal(paragraphsOf(inSight), ['Fees', 'd', 'e', 'pay <del>ten</del><ins>two</ins>']);
});

test('the items of a list have their numbers, and a change outside the paragraphs is named', () => {
  const page = pageOf(...[3, 8].map((start) => `<ol type="i" start="${start}"><li>a</li><li>b</li></ol>`));
  assert.equal(page.match(/(?<=data-marker=")[^"]*/g), ['viii.', 'ix.']);
  assert.match(page, 'outside the paragraphs: update /d/ol/@start');
});

test('a reversed list counts down', () => {
  const page = pageOf(...['b', 'c'].map((word) => `<ol reversed="reversed"><li>a</li><li>${word}</li></ol>`));
  assert.equal(page.match(/(?<=data-marker=")[^"]*/g), ['2.', '1.']);
});

test("the value of a DITA property stays in its column without the property's type", () => {
  const page = render(
    diff(...[1, 2].map((value) => `<reference><property><propvalue>${value}</propvalue></property></reference>`)),
    'redline',
  );
  assert.equal(rowsOf(page), [' | -1+2']);
});

test('a long first row is no head', () => {
  assert.match(pageOf(...['a', 'b'].map((word) => table('long '.repeat(99), word))), '<thead></thead>');
});

/** Calls `check` with the sorted letters of each side of a page, and of each version, for markup nested at random. */
function forNestedMarkup(moreTags, check) {
  const tags = [
    'p',
    'b',
    'sup',
    'table',
    'tr',
    'tr',
    'td',
    'td',
    'td colspan="2"',
    ...moreTags,
    'ol',
    'li',
    'h1',
    'div',
  ];
  const { content } = fc.letrec((tie) => ({
    content: fc
      .array(fc.oneof({ maxDepth: 5 }, fc.constantFrom('ab ', 'c', ' de'), tie('element'), tie('element')), {
        maxLength: 3,
      })
      .map((parts) => parts.join('')),
    element: fc
      .tuple(fc.constantFrom(...tags), tie('content'))
      .map(([tag, inner]) => `<${tag}>${inner}</${tag.split(' ')[0]}>`),
  }));
  const lettersOf = (markup) => [...markup.replace(/<.*?>|[^a-e]/gs, '')].sort().join('');
  holds(fc.tuple(content, content, content), ([same, old, fresh]) => {
    const versions = [old, fresh].map((own) => `<table><tr><td>${same}</td>${own}</tr></table>${own}${same}`);
    const shown = mainOf(pageOf(...versions)).replace(
      /<(small|summary|div class="remark")>.*?<\/(small|summary|div)>/gs,
      '',
    );
    const sides = ['ins', 'del'].map((other) => shown.replace(new RegExp(`<${other}>.*?</${other}>`, 'gs'), ''));
    check(sides.map(lettersOf), versions.map(lettersOf));
  });
}

test('each side of the page has the letters of its version, however the markup is nested', () => {
  forNestedMarkup([], assert.equal);
});

test('no letter is lost where cells span rows, which repeats some', () => {
  forNestedMarkup(['td rowspan="2"'], (sides, versions) => {
    for (const [at, version] of versions.entries())
      for (const letter of 'abcde') assert.ok(sides[at].split(letter).length >= version.split(letter).length, letter);
  });
});

// LibreOffice saved each `.fodt` in this folder as `.docx`, `.odt` and `.txt`.
const OFFICE = join(ROOT, 'tests/fixtures/office');
const office = (ending) => ['old', 'new'].map((side) => join(OFFICE, `${side}.${ending}`));

for (const ending of ['docx', 'odt']) {
  const { stdout: page, status } = workspace().run(['--format', 'redline', ...office(ending)]);

  test(`each side of a ${ending} has the words of LibreOffice's export to text`, () => {
    // That export leaves out the asides, numbers the footnote, and keeps the word that is marked as deleted.
    const running = mainOf(page).replace(
      /<p [^>]*data-aside=.*?<\/p>|<(small|summary|div class="remark")>.*?<\/(small|summary|div)>/g,
      '',
    );
    const numbered = (other) =>
      running.replace(new RegExp(`data-marker="([^"]*)">(?!<${other}>[^<]*</${other}></p>)`, 'g'), '>$1 ');
    const shown = ['ins', 'del'].map((other) =>
      numbered(other)
        .replace(new RegExp(`<${other}>.*?</${other}>|</?(ins|del|span)\\b.*?>|†`, 'g'), '')
        .replace(/<.*?>/g, ' '),
    );
    const [old, fresh] = office('txt').map((path) => readFileSync(path, 'utf8').replace(/\uFEFF|(?<=9\d0)1/g, ''));
    const wordsOf = (text) => text.trim().split(/\s+/);
    assert.equal(shown.map(unescaped).map(wordsOf), [old, fresh.replace('written ', '')].map(wordsOf));
  });

  test(`a ${ending} is one document, with its notes, lists and changes of markup`, () => {
    assert.is(status, 1);
    assert.not.match(mainOf(page), /\.xml|Draft|Final|Landlord|2020/);
    for (const part of [
      'the new version has tracked changes, which are read as accepted',
      /late\.<\/p>\n<p [^>]*"† Note"><del>Net<\/del><ins>Gross<\/ins> of tax/,
      /“not allowed”: strike-through( solid)? added/,
      'link to https://example.com/rules → link to https://example.com/terms',
      /picture #\S+ → picture #/,
      /aria-level="4"[^>]*>Duties/,
      /"† Comment">Are these/,
      /--depth:2" data-marker="1.a\)">every/,
      /<th><p [^>]*>Debit/,
      /<td colspan="2"><p [^>]*>Carried over/,
      /"Header or footer">Lease of <del>May/,
    ])
      assert.match(page, part);
    assert.equal([page.match(/Due in/g).length, page.match(/<small>/g).length], [1, 3]);
  });
}

test('in a folder, a docx is one file of the index', () => {
  const [old, fresh] = office('docx').map((path) => readFileSync(path));
  const { run } = workspace({
    'a/lease.docx': old,
    'b/lease.docx': fresh,
    'a/x.xml': '<p>a</p>',
    'b/x.xml': '<p>b</p>',
  });
  const { stdout } = run('--format redline a b');
  assert.equal(stdout.match(/(?<=<h1>|href="#file\d">)[^<]*/g), ['changes in 2 files', 'lease.docx', 'x.xml']);
});

test('an added file has no remark on what changed in it', () => {
  const { stdout } = workspace({ 'a/x.txt': '', 'b/x.txt': '', 'b/y.xml': '<doc><p>b</p></doc>' }).run(
    '--format redline a b',
  );
  assert.match(stdout, 'y.xml</a> <small>added</small>');
});

test('a docx says if a chart has changed', () => {
  const [old, fresh] = [1, 2].map((value) => {
    const zip = new AdmZip(readFileSync(office('docx')[0]));
    zip.addFile('word/charts/chart1.xml', Buffer.from(`<v>${value}</v>`));
    return zip.toBuffer();
  });
  const { stdout } = workspace({ 'a.docx': old, 'b.docx': fresh }).run('--format redline a.docx b.docx');
  assert.match(stdout, 'a chart, diagram or embedded object has changed');
});

test.run();
