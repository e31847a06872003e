// What a service does: long chains, patches for a document that has moved on, and many clients at once.

import * as later from '../dist/async.js';
import { applyPatch, createPatch, parse, query } from '../dist/index.js';
import { Client } from '../samples/sync/client.js';
import { serve } from '../samples/sync/server.js';
import { script } from '../tests/support/scripts.js';
import { generate } from './generate.js';
import { median, megabytesHeld, row } from './measure.js';

const CLIENTS = 8;
const ROUNDS = 2000;
const TIME_LIMIT = 2000;

function timed(call) {
  return median(
    Array.from({ length: 7 }, () => {
      const start = performance.now();
      call();
      return performance.now() - start;
    }),
  );
}

function chain() {
  let document = parse(generate('records', 240)[0]);
  const held = [];
  for (let turn = 1; turn <= 10_000; turn++) {
    // A new name each time would show in any table that is handed on.
    document = applyPatch(document, script(`<xu:rename select="/*/*[1]">n${turn}</xu:rename>`));
    if ([1_000, 5_000, 10_000].includes(turn)) held.push(megabytesHeld());
  }
  row(['Memory held after 1,000, 5,000 and 10,000 chained patches', held.join(', ')]);
}

function anchors() {
  const [oldXml, newXml] = [0, 1].map((version) => {
    const record = (_, at) =>
      `<item id="i${at}"><name>Item ${at}</name><price>${at % 50 ? 5 : version}</price></item>\n`;
    return `<list>\n${Array.from({ length: 50_000 }, record).join('')}</list>`;
  });
  const times = [false, true].map((anchored) => {
    const patch = createPatch(oldXml, newXml, { anchored });
    return `${timed(() => applyPatch(oldXml, patch)).toFixed(0)} ms`;
  });
  row(['Applying 1,000 edits among 50,000 records: positional, and anchored', times.join(', ')]);
}

async function calls() {
  const [oldXml, newXml] = generate('records', 240);
  const times = [];
  for (let turn = 0; turn < 500; turn++) {
    const start = performance.now();
    await later.createPatch(oldXml, newXml);
    times.push(performance.now() - start);
  }
  row([
    '`createPatch` on 30 KB through `xupdiff/async`: the first call, and the median',
    `${times[0].toFixed(0)} and ${median(times).toFixed(1)} ms`,
  ]);
}

/**
 * Each client counts up in a record of its own, and all of them also in one that they share. There each edit is signed with
 * its client and round: from `7 by 3`, the edit `8 by 3` would be a part of `8 by 4`, and a merge takes a change once.
 */
async function crowd() {
  const counters = Array.from({ length: CLIENTS }, (_, at) => `<counter id="c${at}">0</counter>\n`).join('');
  const server = await serve(Buffer.from(`<r>\n${counters}<shared>0 by nobody</shared>\n</r>`), {
    timeLimit: TIME_LIMIT,
  });
  const clients = Array.from({ length: CLIENTS }, () => new Client(server.url));
  const accepted = { own: clients.map(() => 0), shared: 0, refused: 0 };
  const edit = async (client, at) => {
    await client.pull();
    for (let round = 0; round < ROUNDS; round++) {
      const isShared = round % 10 === at;
      const pattern = isShared ? /(<shared>)(\d+)[^<]*/ : new RegExp(`("c${at}">)(\\d+)`);
      const next = (_, tag, count) => `${tag}${Number(count) + 1}${isShared ? ` by ${at}.${round}` : ''}`;
      const conflicts = await client.push(String(client.document).replace(pattern, next));
      if (conflicts.length > 0) await client.pull().then(() => accepted.refused++);
      else if (isShared) accepted.shared++;
      else accepted.own[at]++;
    }
  };
  const runaway = async () => {
    const body = script(`<xu:remove select="${'//node()['.repeat(12)}0${']'.repeat(12)}"/>`);
    const start = performance.now();
    const response = await fetch(server.url, { method: 'PATCH', headers: { 'Content-Type': 'application/xml' }, body });
    return `${(await response.json()).code} after ${((performance.now() - start) / 1000).toFixed(1)} s`;
  };
  const start = performance.now();
  const [refusal] = await Promise.all([runaway(), ...clients.map(edit)]);
  const seconds = ((performance.now() - start) / 1000).toFixed(0);
  await Promise.all(clients.map((client) => client.pull()));
  server.close();
  const copies = new Set(clients.map(({ document }) => String(document))).size;
  const counts = query(clients[0].document, '/r/*').map(({ value }) => Number.parseInt(value, 10));
  const lost = [...accepted.own, accepted.shared].reduce((sum, count, at) => sum + Math.abs(count - counts[at]), 0);
  row([
    `${CLIENTS} clients, ${ROUNDS} edits each`,
    `${seconds} s, ${accepted.refused} conflicts, ${lost} edits lost, ${copies} distinct copy`,
  ]);
  row([`A runaway patch meanwhile, with a limit of ${TIME_LIMIT / 1000} s`, refusal]);
  if (lost > 0 || copies > 1 || !refusal.startsWith('TIMEOUT')) process.exitCode = 1;
}

export async function service() {
  row(['In a service', 'Result'], true);
  chain();
  anchors();
  await calls();
  await crowd();
}
