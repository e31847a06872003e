import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { launchChromium } from '../support/browser.js';
import { bundled, PROGRAM, SEEN } from '../support/bundle.js';

const test = suite('the library in Chromium');
let browser;
let page;

test.before(async () => {
  browser = await launchChromium();
  page = await browser.newPage();
  await page.addScriptTag({ content: await bundled("export * from 'xupdiff'", { globalName: 'xupdiff' }) });
});
test.after(() => browser?.close());

test('a bundle works in a page', async () => {
  await page.addScriptTag({ content: await bundled(`${PROGRAM} globalThis.seen = seen;`) });
  assert.equal(await page.evaluate('seen'), SEEN);
});

test('it works under a content policy that forbids WebAssembly', async () => {
  const strict = await browser.newPage();
  const forbids = `try { new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0)); } catch { globalThis.isForbidden = true; }`;
  const files = {
    '/': ['text/html', '<script src="/main.js"></script>'],
    '/main.js': ['text/javascript', await bundled(`${PROGRAM} globalThis.seen = seen; ${forbids}`)],
  };
  await strict.route('**/*', (route) => {
    const [contentType, body] = files[new URL(route.request().url()).pathname] ?? ['text/plain', ''];
    return route.fulfill({ contentType, body, headers: { 'Content-Security-Policy': "default-src 'self'" } });
  });
  await strict.goto('http://localhost/');
  assert.equal(await strict.evaluate('[isForbidden, seen]'), [true, SEEN]);
});

test('it works in a web worker', async () => {
  const seen = await page.evaluate(
    (code) =>
      new Promise((onmessage, onerror) => {
        Object.assign(new Worker(URL.createObjectURL(new Blob([code]))), { onmessage, onerror });
      }).then(({ data }) => data),
    await bundled(`${PROGRAM} postMessage(seen);`),
  );
  assert.equal(seen, SEEN);
});

test("the browser's own Document goes in and comes out", async () => {
  const [before, after] = [1, 2].map(
    (value) => `<!DOCTYPE r SYSTEM "r.dtd"><r xmlns:p="urn:p"><p:a k="${value}"/></r>`,
  );
  const text = await page.evaluate(
    ([oldXml, newXml]) => {
      const document = new DOMParser().parseFromString(oldXml, 'text/xml');
      return new XMLSerializer().serializeToString(xupdiff.applyPatch(document, xupdiff.createPatch(oldXml, newXml)));
    },
    [before, after],
  );
  assert.is(text, after);
});

test('a patch in place touches only what changes, and leaves the focus and the selection', async () => {
  const seen = await page.evaluate(() => {
    document.body.innerHTML =
      '<div><input><p>Some words</p><svg><g id="a"><circle id="c" r="1"/></g><g id="b"/></svg><hr></div>';
    const [div, input, p, circle] = ['div', 'input', 'p', 'circle'].map((name) => document.querySelector(name));
    const fresh = div.cloneNode(true);
    fresh.querySelector('#b').append(fresh.querySelector('circle'));
    fresh.querySelector('circle').setAttribute('r', '2');
    fresh.querySelector('hr').insertAdjacentHTML('afterend', '<ul><li>new</li></ul>');
    input.focus();
    const range = new Range();
    range.setStart(p.firstChild, 5);
    fresh.querySelector('p').textContent = 'Oh. Some words';
    const observer = new MutationObserver(() => {});
    observer.observe(document, { subtree: true, childList: true, attributes: true, characterData: true });
    xupdiff.patchDom(div, xupdiff.createPatch(div, fresh));
    return [
      observer.takeRecords().map(({ type, target }) => `${type} ${target.id || target.nodeName}`),
      [div.isEqualNode(fresh), document.activeElement === input, circle.parentNode.id, range.startOffset],
    ];
  });
  assert.equal(seen, [
    ['childList DIV', 'characterData #text', 'childList a', 'childList b', 'attributes c'],
    [true, true, 'b', 9],
  ]);
});

test('a Document that stands for a parse error is refused', async () => {
  const code = await page.evaluate(() => {
    try {
      return xupdiff.diff(new DOMParser().parseFromString('<r><a></r>', 'text/xml'), '<r/>').equal;
    } catch (error) {
      return error.code;
    }
  });
  assert.is(code, 'ILL_FORMED');
});

test.run();
