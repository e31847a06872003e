import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { serve } from '../../samples/sync/server.js';
import { launchChromium } from '../support/browser.js';
import { sample } from '../support/cli.js';

test('two tabs edit one document, see each other, and are told of a conflict', async () => {
  const old = sample('old.xml');
  const [server, browser] = await Promise.all([serve(Buffer.from(old)), launchChromium()]);
  try {
    const context = await browser.newContext();
    const tabs = [await context.newPage(), await context.newPage()];
    const shows = (tab, text) =>
      tab.waitForFunction((wanted) => document.querySelector('textarea').value === wanted, text, { polling: 50 });
    const press = async (tab, name, status) => {
      await tab.getByRole('button', { name }).click();
      await tab.getByText(status).waitFor();
    };
    for (const tab of tabs) {
      await tab.goto(new URL('/', server.url).href);
      await shows(tab, old);
    }
    const [first, second] = tabs;
    await first.fill('textarea', old.replace('6.90', '7.40'));
    await second.fill('textarea', old.replace('Front lamp', '&lt;b>Headlamp'));
    for (const tab of tabs) await press(tab, 'Save', /Saved|Up to date/);
    const both = old.replace('6.90', '7.40').replace('Front lamp', '&lt;b>Headlamp');
    for (const tab of tabs) await shows(tab, both);

    await first.fill('textarea', both.replace('27.00', '25.00'));
    await second.fill('textarea', both.replace('27.00', '29.00'));
    await first.getByRole('button', { name: 'Save' }).click();
    while (!(await (await fetch(server.url)).text()).includes('25.00'));
    await press(second, 'Save', /it is now 25.00, and you have 29.00/);
    assert.match(await second.inputValue('textarea'), '29.00');
    await press(second, 'Discard my changes', 'Up to date');
    await shows(second, both.replace('27.00', '25.00'));
  } finally {
    await browser.close();
    server.close();
  }
});

test.run();
