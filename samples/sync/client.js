import { applyPatch, createPatch, merge, parse } from 'xupdiff';

/** In milliseconds. It is longer than the server's own limit. */
const PATIENCE = 30_000;

/** Keeps a parsed copy of the server's document, exact to the byte. It runs in Node and in a browser. */
export class Client {
  constructor(url) {
    this.url = url;
    /** The texts whose saving has failed since the last answer. If only the reply was lost, the server has them. */
    this.unconfirmed = [];
  }

  copy() {
    return Object.assign(new Client(this.url), this);
  }

  /** Catches up: by a patch, if the server still knows our version. Returns the HTTP status. */
  async pull() {
    const response = await this.#request({
      headers: this.etag ? { 'If-None-Match': this.etag, 'A-IM': 'xupdate' } : {},
    });
    if (response.status === 304) return 304;
    const body = new Uint8Array(await response.arrayBuffer());
    this.document = response.status === 226 ? applyPatch(this.document, body) : parse(body);
    this.etag = response.headers.get('ETag');
    this.unconfirmed = [];
    return response.status;
  }

  /**
   * Sends an edited copy as a patch, and takes in what others did meanwhile. Returns the conflicts, if there are any:
   * nothing is then saved. `choose` can settle them, as in `merge`; the server's version is ours, and the copy is theirs.
   */
  async push(edited, choose) {
    const body = createPatch(this.document, edited, { bytes: true });
    try {
      return await (this.unconfirmed.length > 0 ? this.#pushMerged(edited, choose) : this.#send(body, edited, choose));
    } catch (error) {
      this.unconfirmed = [...this.unconfirmed, edited];
      throw error;
    }
  }

  async #send(body, edited, choose) {
    const headers = { 'Content-Type': 'application/xml', 'Merge-Base': this.etag };
    try {
      const response = await this.#request({ method: 'PATCH', headers, body });
      if (response.status === 204) await this.pull();
      else {
        this.document = applyPatch(this.document, [body, await response.text()]);
        this.etag = response.headers.get('ETag');
      }
      return [];
    } catch (error) {
      if (error.conflicts && !choose) return error.conflicts;
      if (error.conflicts || error.code === 'UNKNOWN_VERSION') return this.#pushMerged(edited, choose);
      throw error;
    }
  }

  /** Merges here what the server could not. Until that is saved, this client stays at the version that was edited. */
  async #pushMerged(edited, choose) {
    const latest = Object.assign(this.copy(), { unconfirmed: [] });
    await latest.pull();
    // A text that did arrive is what the user went on from: deleting what it added is then a change.
    let base = this.document;
    for (const sent of this.unconfirmed)
      if (String(merge(base, latest.document, sent).document) === String(latest.document)) base = parse(sent);
    const { document, conflicts } = merge(base, latest.document, edited, { choose });
    const open = conflicts.filter(({ settled }) => !settled);
    const left = open.length > 0 ? open : await latest.push(document, choose);
    if (left.length === 0) Object.assign(this, latest);
    return left;
  }

  /** A refusal is thrown, with its `status` and the server's details. */
  async #request(options) {
    const response = await fetch(this.url, { ...options, signal: AbortSignal.timeout(PATIENCE) });
    const { ok, status } = response;
    if (ok || status === 304) return response;
    // A proxy's error page is no JSON.
    const { message = '', ...details } = await response.json().catch(() => ({}));
    throw Object.assign(new Error(`the server answered ${status} ${message}`), details, { status });
  }
}
