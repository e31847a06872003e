import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Client } from '../samples/sync/client.js';
import { serve } from '../samples/sync/server.js';
import { etagOf } from '../samples/sync/store.js';
import { sample } from './support/cli.js';
import { script } from './support/scripts.js';

const OLD = sample('old.xml').replaceAll('\n', '\r\n');
const edit = (client, from, to) => client.push(Buffer.from(client.document.toString().replace(from, to)));

function withClients(name, options, scenario) {
  test(name, async () => {
    const server = await serve(Buffer.from(OLD), options);
    try {
      const clients = [new Client(server.url), new Client(server.url)];
      assert.equal(await Promise.all(clients.map((client) => client.pull())), [200, 200]);
      await scenario(...clients);
    } finally {
      await server.close();
    }
  });
}

const send = (client, body, headers = {}) =>
  fetch(client.url, { method: 'PATCH', headers: { 'Content-Type': 'application/xml', ...headers }, body });

withClients('two clients that edit one version end up with the same bytes', {}, async (first, second) => {
  assert.equal(await Promise.all([edit(first, '6.90', '7.40'), edit(second, '"Lights"', "'Lamps'")]), [[], []]);
  assert.equal((await Promise.all([first.pull(), second.pull()])).sort(), [226, 304]);
  for (const { document, etag } of [first, second]) {
    assert.is(document.toString(), OLD.replace('6.90', '7.40').replace('"Lights"', "'Lamps'"));
    assert.is(etag, etagOf(document.toBytes()));
  }
});

withClients('a conflict is answered with 409, and changes nothing', {}, async (first, second) => {
  await edit(first, '6.90', '7.40');
  const [{ base, ours, theirs }] = await edit(second, '6.90', '5.00');
  assert.equal([base, ours, theirs], ['6.90', '7.40', '5.00']);
  assert.is(await first.pull(), 304);
});

withClients('a bad patch and an unknown version are refused', {}, async (client) => {
  const bad = await send(client, script('<xu:remove select="//absent"/>'));
  assert.equal([bad.status, (await bad.json()).code], [422, 'NO_MATCH']);
  assert.is((await send(client, script(''), { 'Merge-Base': '"unknown"' })).status, 409);
  assert.is((await send(client, '<xu:modifications')).status, 400);
  const untyped = await send(client, script(''), { 'Content-Type': 'text/plain' });
  assert.equal([untyped.status, untyped.headers.has('Accept-Patch')], [415, true]);
});

withClients('validators can be weak, listed or *, and a stale If-Match is 412', {}, async (first, second) => {
  const stale = second.etag;
  await edit(first, '6.90', '7.40');
  const { etag, url } = first;
  for (const [value, get, patch] of [
    [etag, 304, 200],
    [`W/${etag}`, 304, 412],
    [`"a,b", ${etag}`, 304, 200],
    ['*', 304, 200],
    [stale, 200, 412],
  ]) {
    assert.is((await fetch(url, { headers: { 'If-None-Match': value } })).status, get, value);
    assert.is((await send(first, script(''), { 'If-Match': value })).status, patch, value);
  }
  assert.is((await send(first, script(''), { 'If-None-Match': '*' })).status, 412);
});

withClients('HEAD is answered like GET, and a wrong method with those that are allowed', {}, async ({ url, etag }) => {
  const head = await fetch(url, { method: 'HEAD' });
  assert.equal(
    [head.headers.get('ETag'), head.headers.get('Content-Length'), await head.text()],
    [etag, `${Buffer.byteLength(OLD)}`, ''],
  );
  const put = await fetch(url, { method: 'PUT' });
  assert.equal([put.status, put.headers.get('Allow')], [405, 'GET, PATCH, HEAD, OPTIONS']);
});

withClients(
  'a script that would run for ages is stopped, and the service goes on',
  { timeLimit: 2000 },
  async (client) => {
    const endless = script(`<xu:remove select="${'//node()['.repeat(12)}0${']'.repeat(12)}"/>`);
    assert.is((await (await send(client, endless)).json()).code, 'TIMEOUT');
    assert.equal(await edit(client, '6.90', '7.40'), []);
  },
);

withClients('plain patches that arrive together are applied one after the other', {}, async (client) => {
  await send(client, script('<xu:append select="/*"><xu:attribute name="n">0</xu:attribute></xu:append>'));
  const addOne = script('<xu:update select="/*/@n"><xu:value-of select="/*/@n + 1"/></xu:update>');
  const answers = await Promise.all([1, 2, 3].map(() => send(client, addOne)));
  assert.equal(
    answers.map(({ status }) => status),
    [200, 200, 200],
  );
  assert.match(await (await fetch(client.url)).text(), ' n="3"');
});

withClients('the charset of a patch and the quality in A-IM are honoured', {}, async (client) => {
  const body = Buffer.from(script('<xu:append select="/*">é</xu:append>'), 'latin1');
  const statusFor = async (charset) =>
    (await send(client, body, { 'Content-Type': `text/xml; charset="${charset}"` })).status;
  assert.equal([await statusFor('utf-8'), await statusFor('none'), await statusFor('ISO-8859-1')], [400, 415, 200]);
  for (const [accepted, status] of [
    ['gzip, XUpdate;q=0.5', 226],
    ['xupdate; q=0', 200],
  ]) {
    const answer = await fetch(client.url, { headers: { 'A-IM': accepted, 'If-None-Match': client.etag } });
    assert.is(answer.status, status);
    assert.match(await answer.text(), 'é');
  }
});

withClients('windows-1252 has its euro sign', {}, async (client) => {
  const body = Buffer.from(script('<xu:append select="/*">\x80</xu:append>'), 'latin1');
  assert.is((await send(client, body, { 'Content-Type': 'text/xml; charset=windows-1252' })).status, 200);
  assert.match(await (await fetch(client.url)).text(), '€');
});

withClients('a patch that makes the document too large is refused, and changes nothing', {}, async (client) => {
  const grow = script(`<xu:append select="/*"><big>${'x'.repeat(600_000)}</big></xu:append>`);
  const [first, second] = [await send(client, grow), await send(client, grow)];
  assert.equal([first.status, second.status], [200, 422]);
  assert.is((await fetch(client.url, { method: 'HEAD' })).headers.get('etag'), first.headers.get('etag'));
});

withClients('a text that declares another encoding is refused, and changes nothing', {}, async (first, second) => {
  for (const encoding of ['UFT-8', 'windows-1252', 'UTF-16']) {
    const edited = String(first.document).replace('UTF-8', encoding).replace('6.90', '€7');
    assert.is(await first.push(edited).catch(({ code }) => code), 'ENCODING');
    assert.is(await second.pull(), 304);
  }
});

test.run();
