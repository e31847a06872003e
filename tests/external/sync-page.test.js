import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { serve } from '../../samples/sync/server.js';
import { launchChromium } from '../support/browser.js';
import { sample } from '../support/cli.js';

const test = suite('the page of the sync sample');
const OLD = sample('old.xml');
let browser;

test.before(async () => {
  browser = await launchChromium();
});
test.after(() => browser?.close());

const shows = (tab, text) =>
  tab.waitForFunction((wanted) => document.querySelector('textarea').value === wanted, text, { polling: 50 });

async function press(tab, name, status) {
  await tab.getByRole('button', { name }).click();
  await tab.getByText(status).waitFor();
}

/** Runs a check with two tabs, as narrow as a phone, and a function that gives the server's bytes. */
function withTabs(check, initial = Buffer.from(OLD)) {
  return async () => {
    const server = await serve(initial);
    const context = await browser.newContext({ viewport: { width: 360, height: 700 } });
    try {
      const tabs = [await context.newPage(), await context.newPage()];
      for (const tab of tabs) {
        await tab.goto(new URL('/', server.url).href);
        await tab.getByText('Up to date').waitFor();
      }
      await check(...tabs, async () => Buffer.from(await (await fetch(server.url)).arrayBuffer()));
    } finally {
      await context.close();
      server.close();
    }
  };
}

test(
  'two tabs edit one document, and see each other',
  withTabs(async (first, second) => {
    await first.fill('textarea', OLD.replace('6.90', '7.40'));
    await second.fill('textarea', OLD.replace('Front lamp', '&lt;b>Headlamp'));
    for (const tab of [first, second]) await press(tab, 'Save', /Saved|Up to date/);
    for (const tab of [first, second])
      await shows(tab, OLD.replace('6.90', '7.40').replace('Front lamp', '&lt;b>Headlamp'));
  }),
);

test(
  'a conflict offers both values, keeps the text until one is chosen, and can be settled by keyboard',
  withTabs(async (first, second, saved) => {
    const mine = OLD.replace('27.00', '&lt;i>29').replace('6.90', '7.00');
    await second.fill('textarea', mine);
    await first.fill('textarea', OLD.replace('27.00', '25.00').replace('6.90', '6.50'));
    await press(first, 'Save', 'Saved.');
    await press(second, 'Save', 'Not saved yet');
    assert.match(await second.textContent('#conflicts'), /Keep mine: 7.00\s+Take the other: 6.50.*mine: <i>29/s);
    assert.is(await second.inputValue('textarea'), mine);
    assert.is(await second.evaluate(() => document.documentElement.scrollWidth), 360);
    for (const key of ['ArrowDown', 'Tab', 'Space', 'Tab', 'Enter']) await second.keyboard.press(key);
    await second.getByText('Saved.', { exact: true }).waitFor();
    assert.is(String(await saved()), OLD.replace('27.00', '&lt;i>29').replace('6.90', '6.50'));
  }),
);

const legacy = (tag) =>
  Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>\r\n<r>\r\n${tag}é\r\n</r>\r\n`, 'latin1');

test(
  'a change of spelling alone is saved, in the encoding and line ends of the document',
  withTabs(async (tab, _, saved) => {
    await tab.fill('textarea', (await tab.inputValue('textarea')).replace('<a k="1"/>', "<a k='1'></a>"));
    await press(tab, 'Save', 'Saved.');
    assert.ok((await saved()).equals(legacy("<a k='1'></a>")));
  }, legacy('<a k="1"/>')),
);

test(
  'an update on both sides of the cursor leaves it among the same words',
  withTabs(async (first, second) => {
    const at = OLD.indexOf('Hub dynamo');
    await second.locator('textarea').evaluate((area, start) => area.setSelectionRange(start, start + 3), at);
    const edited = OLD.replace('6.90', '16.90 or less').replace('27.00', '2');
    await first.fill('textarea', edited);
    await press(first, 'Save', 'Saved.');
    await shows(second, edited);
    assert.is(
      await second.locator('textarea').evaluate((area) => area.value.slice(area.selectionStart, area.selectionEnd)),
      'Hub',
    );
  }),
);

test(
  'what is not saved never reads as saved, and a failure is told in plain words',
  withTabs(async (tab, _, saved) => {
    await tab.fill('textarea', OLD.replace('6.90', '1'));
    await press(tab, 'Save', 'Saved.');
    await tab.fill('textarea', OLD.replace('6.90', '2 & 3'));
    assert.is(await tab.textContent('output'), 'You have changes that are not saved.');
    await press(tab, 'Save', /^Not saved. Line 12 has a mistake/);
    const edited = OLD.replace('6.90', '2');
    await tab.fill('textarea', edited);
    await tab.route('**/document', (route) => route.fulfill({ status: 502, body: '<h1>Bad Gateway</h1>' }), {
      times: 1,
    });
    await press(tab, 'Save', 'Perhaps not saved. The server could not do it');
    await tab.route('**/document', (route) => route.abort(), { times: 1 });
    await press(tab, 'Save', 'Perhaps not saved. The server cannot be reached');
    assert.equal([await tab.inputValue('textarea'), String(await saved())], [edited, OLD.replace('6.90', '1')]);
    await press(tab, 'Save', /^Saved/);
    assert.is(String(await saved()), edited);
  }),
);

test(
  'after a save whose reply is lost, taking the change back is saved too',
  withTabs(async (tab, _, saved) => {
    await tab.fill('textarea', OLD.replace('</stock>', '<step/></stock>'));
    await tab.route('**/document', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await press(tab, 'Save', 'Perhaps not saved');
    assert.match(String(await saved()), '<step/>');
    await tab.fill('textarea', OLD);
    await press(tab, 'Save', /^Saved/);
    assert.is(String(await saved()), OLD);
  }),
);

test(
  'while the server hangs, Discard is done at once, and Save says that it is at work',
  withTabs(async (tab) => {
    await tab.route('**/document', () => {});
    await tab.waitForRequest('**/document');
    await tab.fill('textarea', '<r/>');
    await press(tab, 'Discard', 'Discarded.');
    assert.is(await tab.inputValue('textarea'), OLD);
    await tab.fill('textarea', '<s/>');
    await press(tab, 'Save', 'Saving…');
  }),
);

test(
  'a mistake is scrolled into sight, and the buttons suit a finger',
  withTabs(async (tab) => {
    await tab.fill('textarea', `<r>${'\n'.repeat(200)}&${'\n'.repeat(200)}</r>`);
    await press(tab, 'Save', 'Line 201');
    const middle = await tab
      .locator('textarea')
      .evaluate((area) => [area.scrollTop, area.scrollTop + area.clientHeight].map((top) => top / area.scrollHeight));
    assert.ok(middle[0] <= 0.5 && middle[1] >= 0.5, String(middle));
    for (const button of await tab.getByRole('button').all()) assert.ok((await button.boundingBox()).height >= 44);
  }),
);

test.run();
