import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Client } from '../samples/sync/client.js';
import { etagOf, serve } from '../samples/sync/server.js';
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

const send = (client, body, etag = client.etag) =>
  fetch(client.url, { method: 'PATCH', headers: { 'If-Match': etag }, body });

withClients('two clients that edit one version end up with the same bytes', {}, async (first, second) => {
  assert.equal(await Promise.all([edit(first, '6.90', '7.40'), edit(second, '"Lights"', "'Lamps'")]), [[], []]);
  assert.equal((await Promise.all([first.pull(), second.pull()])).sort(), [226, 304]);
  for (const { document, etag } of [first, second]) {
    assert.is(document.toString(), OLD.replace('6.90', '7.40').replace('"Lights"', "'Lamps'"));
    assert.is(etag, etagOf(document));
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
  assert.is((await send(client, script(''), '"unknown"')).status, 412);
});

withClients(
  'a script that would run for ages is stopped, and the service goes on',
  { timeLimit: 2000 },
  async (client) => {
    const endless = script(`<xu:remove select="${'//node()['.repeat(12)}0${']'.repeat(12)}"/>`);
    assert.is((await (await send(client, endless)).json()).code, 'TOO_COSTLY');
    assert.equal(await edit(client, '6.90', '7.40'), []);
  },
);

test.run();
