// The sync sample under a bad network and restarts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { query } from '../dist/index.js';
import { Client } from '../samples/sync/client.js';
import { serve } from '../samples/sync/server.js';
import { ROOT, workspace } from './support/cli.js';

const { SEED = 1, RUNS = 2 } = process.env;

function randomFrom(seed) {
  let state = seed * 7919;
  return (count) => {
    state = (state * 48271) % 2147483647;
    return state % count;
  };
}

/** A server, and a way to it on which requests and replies are lost, repeated and late until `isBad` is turned off. */
async function network(initial, random) {
  const { folder } = workspace();
  let server = await serve(initial, { folder });
  const late = [];
  const deliver = ({ signal: _, ...options }) => fetch(server.url, options);
  const net = {
    isBad: true,
    async send(_, options) {
      const fault = net.isBad ? random(10) : -1;
      if (late.length > 0 && random(3) === 0) await deliver(late.splice(random(late.length), 1)[0]);
      if (fault === 0 || fault === 1) late.push(options);
      if (fault === 2 || fault === 3) await deliver(options);
      if (fault === 0 || fault === 2 || fault === 4) throw new Error('lost');
      return deliver(options);
    },
    async restart() {
      await server.close();
      appendFileSync(join(folder, 'history.jsonl'), '{"id":"half a li');
      server = await serve(Buffer.from('<unused/>'), { folder });
    },
    close: () => server.close(),
  };
  return net;
}

/** If both remove an item and one adds another in its place, the merge asks whether that is an edit of it. */
const keepsAdded = ({ ours }) => (ours === null ? 'theirs' : 'ours');

// Each user has a count of their own, adds items, and deletes any item in sight. So a save that is lost shows in a count, and
// one that is applied twice brings back an item, or has it twice.
for (let seed = Number(SEED); seed < Number(SEED) + Number(RUNS); seed++)
  test(`all copies end equal, and each edit is applied once: seed ${seed}`, async () => {
    const random = randomFrom(seed);
    const net = await network(Buffer.from('<r>\n<n id="u0">0</n>\n<n id="u1">0</n>\n<n id="u2">0</n>\n</r>'), random);
    const users = [0, 1, 2].map((at) => ({
      id: `u${at}`,
      client: new Client('', net.send),
      count: 0,
      text: undefined,
    }));
    const items = new Set();
    const attempt = (step) => step().catch(({ message }) => assert.is(message, 'lost'));
    const save = async (user) => {
      assert.equal(await user.client.push(user.text, keepsAdded), []);
      user.text = undefined;
    };
    try {
      for (let turn = 0; turn < 120; turn++) {
        const user = users[random(users.length)];
        if (random(25) === 0) await net.restart();
        if (user.text === undefined) await attempt(() => user.client.pull());
        if (!user.client.document || random(4) === 0) continue;
        const shown = Array.from(
          (user.text ?? String(user.client.document)).matchAll(/<item id="(\w+)"/g),
          ([, id]) => id,
        );
        const [doomed, added] = [random(2) === 0 && shown[random(shown.length || 1)], `i${turn}`];
        items.add(added).delete(doomed);
        user.text = (user.text ?? String(user.client.document))
          .replace(`<item id="${doomed}"/>\n`, '')
          .replace(new RegExp(`"${user.id}">\\d+</n>\n`), `"${user.id}">${++user.count}</n>\n<item id="${added}"/>\n`);
        await attempt(() => save(user));
      }
      net.isBad = false;
      for (const user of users) if (user.text !== undefined) await save(user);
      await net.restart();
      for (const { client } of users) await client.pull();
      assert.is(new Set(users.map(({ client }) => String(client.document))).size, 1);
      const values = (xpath) => query(users[0].client.document, xpath).map(({ value }) => value);
      assert.equal(
        values('//n').map(Number),
        users.map(({ count }) => count),
      );
      assert.equal(values('//item/@id').sort(), [...items].sort());
    } finally {
      await net.close();
    }
  });

test('a server that is killed in the middle of saves has all that it acknowledged', async () => {
  const { folder } = workspace();
  const start = async () => {
    const child = spawn(process.execPath, [join(ROOT, 'samples/sync/demo.js'), '--serve', folder]);
    const client = new Client(`${/http:\S+/.exec(await once(child.stdout, 'data'))[0]}document`);
    await client.pull();
    return { child, client };
  };
  const countIn = ({ document }) => Number(/<stock n="(\d+)"/.exec(document)?.[1] ?? 0);
  let acknowledged = 0;
  for (const delay of [0, 3, 8, undefined]) {
    const { child, client } = await start();
    const [exit, found] = [once(child, 'exit'), countIn(client)];
    const saveOn = async () => {
      await client.push(String(client.document).replace(/<stock( n="\d+")?/, `<stock n="${countIn(client) + 1}"`));
      acknowledged = countIn(client);
      if (acknowledged === found + 3) setTimeout(() => child.kill('SIGKILL'), delay);
      await saveOn();
    };
    const isWhole = found === acknowledged || found === acknowledged + 1;
    if (isWhole && delay !== undefined) await saveOn().catch(() => {});
    child.kill('SIGKILL');
    await exit;
    assert.ok(isWhole, `${found} of ${acknowledged}`);
  }
  assert.ok(acknowledged >= 9);
});

test.run();
