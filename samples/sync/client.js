import { applyPatch, createPatch, merge, parse } from 'xupdiff';

/** In milliseconds. It is longer than the server's own limit. */
const PATIENCE = 15_000;

/**
 * Keeps a parsed copy of the server's document, exact to the byte. It runs in Node and in a browser, and takes one call at a time.
 *
 * A save that gets no answer is *unsure*. It is sent again, with the same id, before anything else is. The server applies an id
 * only once, so the client learns how the save ended, and with that, which version the user's text comes from.
 */
export class Client {
  /** The version that the user's text comes from. `etag` is unset while that is no version of the server's. */
  document;
  etag;
  unsure;

  constructor(url, send = (...request) => fetch(...request)) {
    Object.assign(this, { url, send });
  }

  copy() {
    return Object.assign(new Client(), this);
  }

  /** Catches up: by a patch, if the server still knows our version. Returns the HTTP status. */
  async pull() {
    await this.#settle();
    const headers = this.etag ? { 'If-None-Match': this.etag, 'A-IM': 'xupdate' } : {};
    const { status, etag, body } = await this.#request({ headers });
    if (status !== 304) this.document = status === 226 ? applyPatch(this.document, body) : parse(body);
    this.etag = etag;
    return status;
  }

  /**
   * Sends an edited copy as a patch, and takes in what others did meanwhile. Returns the conflicts, if there are any:
   * nothing is then saved. `choose` can settle them, as in `merge`; the server's version is ours, and the copy is theirs.
   */
  async push(edited, choose) {
    // Made by a patch, the copy is in the document's encoding, which a string is not.
    const mine = applyPatch(this.document, createPatch(this.document, edited, { bytes: true }));
    await this.#settle();
    if (this.etag && (await this.#save(this, mine, mine))) return [];
    for (;;) {
      const latest = this.copy();
      await latest.pull();
      const { document, conflicts } = merge(this.document, latest.document, mine, { choose });
      const open = conflicts.filter(({ settled }) => !settled);
      if (open.length > 0) return open;
      if (await this.#save(latest, document, mine)) return [];
    }
  }

  /** Sends the step from a version to `wanted`, for the user's text `mine`. False if the server cannot merge it. */
  async #save({ document, etag }, wanted, mine) {
    const body = createPatch(document, wanted, { bytes: true });
    const headers = {
      'Content-Type': 'application/xml',
      'Merge-Base': etag,
      'Idempotency-Key': `"${crypto.randomUUID()}"`,
    };
    this.unsure = { request: { method: 'PATCH', headers, body }, mine };
    const reply = await this.#settle();
    if (['CONFLICT', 'UNKNOWN_VERSION'].includes(reply.code)) return false;
    if (reply instanceof Error) throw reply;
    if (reply.status === 204) await this.pull();
    else [this.document, this.etag] = [applyPatch(document, [body, reply.body]), reply.etag];
    return true;
  }

  /** Returns the server's reply to the unsure save, or its refusal. Throws if the save is still unsure. */
  async #settle() {
    if (!this.unsure) return undefined;
    const reply = await this.#request(this.unsure.request).catch((error) => {
      if (error.isRefusal) return error;
      throw error;
    });
    // The user has gone on from the text that was saved: to delete what it added is now a change.
    if (!reply.isRefusal) [this.document, this.etag] = [this.unsure.mine, undefined];
    this.unsure = undefined;
    return reply;
  }

  /** A failure is thrown, with its `status` and the server's details. */
  async #request(options) {
    const response = await this.send(this.url, { ...options, signal: AbortSignal.timeout(PATIENCE) });
    const { ok, status, headers } = response;
    if (ok || status === 304)
      return { status, etag: headers.get('ETag'), body: new Uint8Array(await response.arrayBuffer()) };
    // A proxy's error page is no JSON, and says nothing about what the server did.
    const { message, ...details } = await response.json().catch(() => ({}));
    const isRefusal = status < 500 && message !== undefined;
    throw Object.assign(new Error(`the server answered ${status} ${message ?? ''}`), details, { status, isRefusal });
  }
}
