import { pathToFileURL } from 'node:url';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { diff, render } from '../../dist/index.js';
import { launchChromium } from '../support/browser.js';
import { sample, workspace } from '../support/cli.js';
import { items } from '../support/scripts.js';

const test = suite('the HTML view in Chromium');
let browser;

test.before(async () => {
  browser = await launchChromium();
});
test.after(() => browser?.close());

async function open(oldXml, newXml, { colorScheme, viewport, format = 'html', html, ...names } = {}) {
  const { path } = workspace({ 'view.html': html ?? render(diff(oldXml, newXml), format, names) });
  const page = await browser.newPage({ colorScheme, viewport });
  const events = [];
  page.on('request', (request) => events.push(request.url()));
  page.on('pageerror', (error) => events.push(error.message));
  page.on('console', (message) => events.push(message.text()));
  await page.goto(pathToFileURL(path('view.html')).href);
  assert.is(events.length, 1, `the page loads nothing else and has no errors: ${events}`);
  return page;
}

const styleOf = (page, selector, property) =>
  page
    .locator(selector)
    .first()
    .evaluate((element, name) => getComputedStyle(element)[name], property);

test('old stands beside new, with words marked by more than colour', async () => {
  const page = await open(sample('old.xml'), sample('new.xml'));
  const [old, fresh] = await Promise.all(
    ['del:text-is("28")', 'ins:text-is("32")'].map((selector) => page.locator(selector).boundingBox()),
  );
  assert.ok(old.y === fresh.y && old.x < fresh.x);
  assert.equal(
    [await styleOf(page, 'del', 'textDecorationLine'), await styleOf(page, 'ins', 'textDecorationLine')],
    ['line-through', 'underline'],
  );
});

test('keys go to the next and the previous change', async () => {
  const page = await open(sample('old.xml'), sample('new.xml'));
  for (const key of 'nnnp') await page.keyboard.press(key);
  assert.is(await page.textContent('#count'), '2 of 7');
  assert.match(await page.textContent(':focus'), 'Double-walled');
});

test('each end of a move leads to the other', async () => {
  const page = await open(sample('old.xml'), sample('new.xml'));
  await page.click('text=moved to line 20');
  await page.click(':target');
  assert.is(await page.textContent(':target'), 'moved to line 20');
});

test('an unchanged stretch is folded until it is opened', async () => {
  const page = await open(`<r>${items(1, 2, 3, 4, 5)}<a/></r>`, `<r>${items(1, 2, 3, 4, 5)}<b/></r>`);
  assert.is(await page.isVisible('text=Part3'), false);
  await page.click('summary');
  assert.is(await page.isVisible('text=Part3'), true);
});

test('the page follows a dark scheme', async () => {
  const backgrounds = [];
  for (const colorScheme of ['light', 'dark'])
    backgrounds.push(await styleOf(await open('<a/>', '<b/>', { colorScheme }), 'body', 'backgroundColor'));
  assert.equal(backgrounds, ['rgb(255, 255, 255)', 'rgb(13, 17, 23)']);
});

test('markup in a document or a name stays text', async () => {
  const markup = '</pre></title></script><img src="x" onerror="document.title=1"><script>document.title=1</script>';
  const newXml = `<r><script>document.title=1</script><![CDATA[${markup}]]><!--${markup}--></r>`;
  const page = await open('<r/>', newXml, { oldName: markup });
  assert.equal([await page.locator('img').count(), await page.locator('script').count()], [0, 1]);
  assert.is(await page.title(), `${markup} → new`);
  assert.match(await page.textContent('main'), newXml);
});

const PHONE = { width: 360, height: 640 };
const long = (value) => `<r>\n${Array.from({ length: 60 }, (_, at) => `<i id="k${at}">${value}</i>\n`).join('')}</r>`;

test('at phone width both pages fit, and old stands above new', async () => {
  for (const format of ['redline', 'html']) {
    const page = await open(sample('old.xml'), sample('new.xml'), { viewport: PHONE, format });
    assert.is(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
    if (format !== 'html') continue;
    const [old, fresh] = await Promise.all([0, 1].map((at) => page.locator('.change pre').nth(at).boundingBox()));
    assert.ok(old.x === fresh.x && old.y < fresh.y && old.width > 250);
  }
});

test('one kind of change can be shown alone, by keyboard, each with its path and line', async () => {
  const page = await open(sample('old.xml'), sample('new.xml'));
  for (const key of ['Tab', 'ArrowDown', 'ArrowDown', 'n']) await page.keyboard.press(key);
  assert.equal(await page.locator('.row:visible .where').allTextContents(), [
    "delete: /stock/shelf[@name='Lights']/item[@sku='L-051'], old line 25",
  ]);
  assert.equal([await page.locator('.row:visible').count(), await page.textContent('#count')], [1, '1 of 1']);
});

test('Next and Previous go on from where the reader has scrolled to, with a visible focus', async () => {
  const page = await open(long(1), long(2), { viewport: { width: 900, height: 400 } });
  /** Returns the number of the first change that is then in sight. */
  const scrollTo = async (at) => {
    await page.locator('.change').nth(at).scrollIntoViewIfNeeded();
    await page.screenshot();
    const { height } = await page.locator('header').boundingBox();
    const tops = await page
      .locator('.change')
      .evaluateAll((rows) => rows.map((row) => row.getBoundingClientRect().top));
    return 1 + tops.findIndex((top) => top >= height - 1);
  };
  await page.keyboard.press('n');
  const far = await scrollTo(40);
  await page.click('#next');
  assert.equal([far > 20, await page.textContent('#count')], [true, `${far} of 60`]);
  assert.is(await styleOf(page, '.current', 'outlineStyle'), 'solid');
  const near = await scrollTo(15);
  await page.keyboard.press('p');
  assert.is(await page.textContent('#count'), `${near - 1} of 60`);
});

test('a fold says if indentation changed, and counts elements in a file on one line', async () => {
  const doc = (space, name) => `<r>${[1, 2, 3, 4, 5].map((at) => `${space}<i n="${at}"/>`).join('')}<${name}/></r>`;
  const labelOf = async (old, fresh) => (await open(doc(old, 'a'), doc(fresh, 'b'))).textContent('summary');
  assert.equal(
    [await labelOf('\n', '\n'), await labelOf('\n', '\n\t'), await labelOf('', '')],
    ['3 unchanged lines', '3 lines: only indentation changed', '3 unchanged elements'],
  );
});

test('a change of an invisible character can be seen', async () => {
  const page = await open('<r a="x y" b="x y">ab</r>', '<r a="x\u00a0y" b="x  y">a\u200bb</r>');
  assert.equal(await page.locator('ins').allTextContents(), ['\\u00a0', '␣␣', 'a\\u200bb']);
});

/** Twelve files in three folders. Each has lines that wrap, and one is too large to be open from the start. */
function folderPage() {
  const files = { 'b/new.xml': '<r/>', 'a/x.bin': '\0a', 'b/x.bin': '\0b' };
  for (let at = 0; at < 12; at++) {
    const name = `${['', 'src/', 'src/deep/'][at % 3]}${at}.xml`;
    const text = (word) => `${word} ${'and so on '.repeat(at === 7 ? 3000 : 5 * at)}`;
    files[`a/${name}`] = long(text('one'));
    files[`b/${name}`] = at === 4 ? long(text('one')).replace('</r>', '<more/></r>') : long(text('two'));
  }
  return workspace(files).run('--format html a b').stdout;
}
const FOLDER = folderPage();
const topOf = async (page, selector) => (await page.locator(selector).first().boundingBox()).y;

for (const viewport of [PHONE, { width: 1200, height: 700 }])
  test(`each link of an index leads to its file, and back, at a width of ${viewport.width}`, async () => {
    const page = await open('', '', { html: FOLDER, viewport });
    assert.equal(await page.locator('#index h2').allTextContents(), ['src/', 'src/deep/']);
    assert.is(await page.locator('.file:not([open])').count(), 1);
    const { height } = await page.locator('header').boundingBox();
    for (const link of await page.locator('#index a').all()) {
      await link.click();
      const below = await page.evaluate(
        (y) => document.elementFromPoint(150, y).closest('.file[open]').querySelector('h2').textContent,
        height + 10,
      );
      assert.is(below.split('/').at(-1), await link.textContent());
      await page.click('header a');
      assert.ok(Math.abs((await topOf(page, '#index')) - height) < 2);
    }
    assert.is(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width);
  });

test("in a folder's report, the name of the file stays in sight, and folds the file", async () => {
  const page = await open('', '', { html: FOLDER, viewport: PHONE });
  await page.locator('#file1 .change').nth(30).scrollIntoViewIfNeeded();
  const { height } = await page.locator('header').boundingBox();
  assert.ok(Math.abs((await topOf(page, '#file1 > summary')) - height) < 2);
  await page.click('#file1 > summary');
  await page.waitForFunction(() => document.querySelector('#file1').getBoundingClientRect().top > 0);
  assert.is(await page.isVisible('#file1 .change >> nth=0'), false);
});

test('Next stays under the finger and keeps the focus, and is large enough for a phone', async () => {
  const page = await open('', '', { html: FOLDER, viewport: PHONE });
  const box = await page.locator('#next').boundingBox();
  await page.focus('#next');
  for (let times = 0; times < 11; times++) await page.keyboard.press('Enter');
  assert.match(await page.textContent('#count'), /^11 of /);
  assert.equal([await page.locator('#next:focus').boundingBox(), box.height >= 44], [box, true]);
});

test('the filter counts as the heading does, and leaves only links that lead somewhere', async () => {
  const page = await open('', '', { html: FOLDER });
  assert.is(await page.textContent('h1'), '14 files: 1 inserted, 660 updated');
  assert.equal((await page.locator('option').allTextContents()).slice(1), [
    'Insertions (1)',
    'Updates (660)',
    'Added files (1)',
  ]);
  await page.selectOption('#kind', 'insert');
  assert.equal(await page.locator('#index :is(h2, a, b):visible').allTextContents(), ['src/', '4.xml']);
});

test('the filter takes words that were deleted inside a paragraph for deletions', async () => {
  const doc = (not, end) => `<d><p>We shall ${not}pay.</p><p>The same.</p><p>The end${end}.</p></d>`;
  for (const format of ['html', 'redline']) {
    const page = await open(doc('not ', ''), doc('', ' is near'), { format });
    await page.selectOption('#kind', { label: 'Deletions (0, and words in 1)' });
    assert.equal(await page.locator('main :is(del, ins):visible').allTextContents(), ['not ']);
  }
});

test('an opened fold has the line numbers of both versions', async () => {
  const page = await open(long(1).replace('</r>', '<a/></r>'), `\n\n${long(1).replace('</r>', '<b/></r>')}`);
  await page.click('summary');
  // A counter is not in the DOM, but it is in what a screen reader gets.
  const { nodes } = await (await page.context().newCDPSession(page)).send('Accessibility.getFullAXTree');
  const texts = nodes.filter(({ role }) => role?.value === 'StaticText').map(({ name }) => name.value);
  assert.ok(['3', '5', '60', '62'].every((number) => texts.includes(number)));
  assert.is(await page.locator('u').count(), 58);
});

test('Next reaches a change of markup, and a far cell with its head and the first cell of its row in sight', async () => {
  const cells = (text) => Array.from({ length: 12 }, (_, at) => `<td>${text}-${at}</td>`).join('');
  const doc = (link, word) =>
    `<d><p>See <a href="${link}">this</a>.</p><table><tr>${cells('head')}</tr>${Array.from(
      { length: 40 },
      (_, at) => `<tr>${cells(`row${at}`)}<td>${word}</td></tr>`,
    ).join('')}</table></d>`;
  const page = await open(doc('a', 'one'), doc('b', 'two'), { format: 'redline', viewport: PHONE });
  await page.keyboard.press('n');
  assert.match(await page.textContent('.current small'), '<a href="a"> → <a href="b">');
  for (let times = 0; times < 35; times++) await page.keyboard.press('n');
  for (const selector of ['.current ins', '.current td', 'thead td:nth-child(12)']) {
    const isOnTop = (element) => {
      const { right, y, height } = element.getBoundingClientRect();
      return element.contains(document.elementFromPoint(right - 3, y + height / 2));
    };
    assert.ok(await page.locator(selector).first().evaluate(isOnTop), selector);
  }
});

test('a redline prints black on white, with its marks and without its buttons', async () => {
  const page = await open('<p>due each month</p>', '<p>due each year</p>', { format: 'redline', colorScheme: 'dark' });
  await page.emulateMedia({ media: 'print' });
  assert.equal(
    [
      await styleOf(page, 'body', 'backgroundColor'),
      await styleOf(page, 'del', 'textDecorationLine'),
      await page.isVisible('#next'),
    ],
    ['rgb(255, 255, 255)', 'line-through', false],
  );
});

test.run();
