// Serves one document, and keeps clients' copies of it in step by patches. docs/guides/syncing.md gives the protocol.
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { accepts, bodyOf, decoded, failedPrecondition, Refusal, refusalFor, tagsIn } from './http.js';
import { MOST_BYTES, Store } from './store.js';

const PATCH_TYPES = ['application/xml', 'application/xml-patch+xml', 'text/xml'];
const ACCEPT_PATCH = { 'Accept-Patch': PATCH_TYPES.join(', ') };

export async function serve(initial, { port = 0, folder, timeLimit = 10_000 } = {}) {
  const store = await Store.open(initial, { folder, timeout: timeLimit });
  const resources = new Map([
    ['/document', { GET: (request) => get(store, request), PATCH: (request) => patch(store, request) }],
    ...pageFiles(),
  ]);
  const server = createServer(async (request, response) => {
    const { status, headers, body } = await answer(resources, request).catch(answerFor);
    if (body !== undefined) response.setHeader('Content-Length', Buffer.byteLength(body));
    // Node leaves the body out for HEAD.
    response.writeHead(status, headers).end(body);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}/document`,
    close() {
      server.close();
      server.closeAllConnections();
      return store.close();
    },
  };
}

async function answer(resources, request) {
  const methods = resources.get(request.url.split('?')[0]);
  if (!methods) throw new Refusal(404, { message: 'the document is at /document' });
  const allowed = {
    Allow: [...Object.keys(methods), 'HEAD', 'OPTIONS'].join(', '),
    ...(methods.PATCH && ACCEPT_PATCH),
  };
  if (request.method === 'OPTIONS') return { status: 204, headers: allowed };
  const handler = methods[request.method === 'HEAD' ? 'GET' : request.method];
  if (!handler) throw new Refusal(405, { message: `use ${allowed.Allow}` }, allowed);
  return handler(request);
}

async function get(store, request) {
  const { head } = store;
  const headers = { ETag: head.etag, 'Cache-Control': 'no-cache', Vary: 'A-IM', ...ACCEPT_PATCH };
  const status = failedPrecondition(request, head.etag);
  if (status) return { status, headers };
  const wantsPatch = accepts(request.headers['a-im'], 'xupdate');
  const known =
    wantsPatch &&
    tagsIn(request.headers['if-none-match'], true)
      .map((tag) => store.find(tag))
      .find(Boolean);
  if (!known) return { status: 200, headers: { ...headers, 'Content-Type': 'application/xml' }, body: head.bytes };
  const delta = {
    'Cache-Control': 'no-store',
    'Content-Type': 'application/xml',
    IM: 'xupdate',
    'Delta-Base': known.etag,
  };
  return { status: 226, headers: { ...headers, ...delta }, body: await store.patchBetween(known, head) };
}

async function patch(store, request) {
  const { headers } = request;
  const body = await bodyOf(request, MOST_BYTES);
  if (!PATCH_TYPES.includes(headers['content-type']?.split(';')[0].trim().toLowerCase()))
    throw new Refusal(415, { message: 'send the patch as XML' }, ACCEPT_PATCH);
  const check = ({ etag }) => {
    if (failedPrecondition(request, etag))
      throw new Refusal(412, { message: 'the document has changed; to have your patch merged, use Merge-Base' });
  };
  const [id, baseTag] = [headers['idempotency-key'], headers['merge-base']];
  const saved = await store.save({ id, baseTag, patch: decoded(body, headers['content-type']), check });
  if (!saved) return { status: 204 };
  return { status: 200, headers: { ETag: saved.head.etag, 'Content-Type': 'application/xml' }, body: saved.reply };
}

function answerFor(error) {
  const { status, details, headers } = refusalFor(error);
  return { status, headers: { 'Content-Type': 'application/json', ...headers }, body: JSON.stringify(details) };
}

/** The editing page, and the library as browsers take it. */
function pageFiles() {
  const library = new URL('dist/portable/', import.meta.resolve('xupdiff/package.json'));
  const files = [
    ['/', new URL('page.html', import.meta.url)],
    ...['page.js', 'client.js', 'editor.js'].map((name) => [`/${name}`, new URL(name, import.meta.url)]),
    ...readdirSync(library).map((name) => [`/xupdiff/${name}`, new URL(name, library)]),
  ];
  return files.map(([path, file]) => {
    const headers = { 'Content-Type': `text/${path === '/' ? 'html' : 'javascript'}; charset=utf-8` };
    return [path, { GET: () => ({ status: 200, headers, body: readFileSync(file) }) }];
  });
}
