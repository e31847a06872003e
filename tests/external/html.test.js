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

async function open(oldXml, newXml, { colorScheme, ...names } = {}) {
  const { path } = workspace({ 'view.html': render(diff(oldXml, newXml), 'html', names) });
  const page = await browser.newPage({ colorScheme });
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

test.run();
