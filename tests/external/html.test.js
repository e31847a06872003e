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
  assert.is(await styleOf(page, '.change:focus', 'outlineStyle'), 'solid');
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

test("in a folder's report, the name of the file stays in sight", async () => {
  const { run } = workspace({ 'a/1.xml': long(1), 'b/1.xml': long(2), 'a/2.xml': long(1), 'b/2.xml': long(2) });
  const page = await open('', '', { html: run('--format html a b').stdout, viewport: PHONE });
  await page.locator('.change').nth(90).scrollIntoViewIfNeeded();
  const [header, name] = await Promise.all(['header', '#file1 h2'].map((each) => page.locator(each).boundingBox()));
  assert.ok(Math.abs(name.y - header.height) < 2);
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
