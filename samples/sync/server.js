// Serves one document, and keeps clients' copies of it in step by patches. docs/sync.md gives the protocol.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Engine, Refusal } from './engine.js';

const MOST_BYTES = 1_000_000;
const MOST_VERSIONS = 100;
const LIMITS = { maxSize: MOST_BYTES, maxGrowth: MOST_BYTES, maxExpansion: MOST_BYTES };

export const etagOf = (bytes) => `"${createHash('sha256').update(bytes).digest('base64url')}"`;

export async function serve(initial, { port = 0, timeLimit = 10_000 } = {}) {
  const engine = new Engine(timeLimit);
  const versions = new Map([[etagOf(initial), initial]]);
  let head = initial;
  let queue = Promise.resolve();

  async function patchToHead(status, from) {
    const body = await engine.call('createPatch', from, head, { ...LIMITS, bytes: true });
    return { status, body, headers: { ETag: etagOf(head), 'Content-Type': 'application/xml', IM: 'xupdate' } };
  }

  function get({ headers }) {
    const known = versions.get(headers['if-none-match']);
    if (headers['if-none-match'] === etagOf(head)) return { status: 304, headers: { ETag: etagOf(head) } };
    if (known && headers['a-im'] === 'xupdate') return patchToHead(226, known);
    return { status: 200, body: head, headers: { ETag: etagOf(head), 'Content-Type': 'application/xml' } };
  }

  async function patch({ headers }, body) {
    const base = versions.get(headers['if-match']);
    if (!base) throw new Refusal(412, { code: 'UNKNOWN_VERSION', message: 'If-Match must name a recent version' });
    const theirs = await engine.call('applyPatch', base, body, LIMITS);
    const isStale = headers['if-match'] !== etagOf(head);
    const { document = theirs, conflicts = [] } = isStale ? await engine.call('merge', base, head, theirs, LIMITS) : {};
    if (conflicts.length > 0) throw new Refusal(409, { code: 'CONFLICT', message: 'the changes conflict', conflicts });
    head = document;
    versions.delete(etagOf(head));
    versions.set(etagOf(head), head);
    if (versions.size > MOST_VERSIONS) versions.delete(versions.keys().next().value);
    return patchToHead(200, theirs);
  }

  async function answer(request) {
    if (request.url !== '/document') throw new Refusal(404, { message: 'the only resource is /document' });
    const handler = { GET: get, PATCH: patch }[request.method];
    if (!handler) throw new Refusal(405, { message: 'use GET or PATCH' });
    const body = await bodyOf(request);
    // Requests take turns, so that each sees the head that the last one left.
    const turn = queue.then(() => handler(request, body));
    queue = turn.catch(() => {});
    return turn;
  }

  const server = createServer(async (request, response) => {
    const { status, headers, body } = await answer(request).catch((error) => ({
      status: error.status ?? 500,
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify(error.details ?? { message: 'internal error' }),
    }));
    response.writeHead(status, headers).end(body);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}/document`,
    async close() {
      server.close();
      server.closeAllConnections();
      await engine.close();
    },
  };
}

async function bodyOf(request) {
  const chunks = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= MOST_BYTES) chunks.push(chunk);
  }
  if (size > MOST_BYTES) throw new Refusal(413, { message: `a patch may have ${MOST_BYTES} bytes at most` });
  return Buffer.concat(chunks);
}
