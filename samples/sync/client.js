import { applyPatch, createPatch, parse } from 'xupdiff';

/** Keeps a parsed copy of the server's document, exact to the byte. It runs in Node and in a browser. */
export class Client {
  constructor(url) {
    this.url = url;
  }

  /** Catches up: by a patch, if the server still knows our version. Returns the HTTP status. */
  async pull() {
    const response = await fetch(this.url, {
      headers: this.etag ? { 'If-None-Match': this.etag, 'A-IM': 'xupdate' } : {},
    });
    const body = new Uint8Array(await response.arrayBuffer());
    if (response.status === 304) return 304;
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    this.document = response.status === 226 ? applyPatch(this.document, body) : parse(body);
    this.etag = response.headers.get('ETag');
    return response.status;
  }

  /** Sends an edited copy as a patch, and takes in what others did meanwhile. Returns the conflicts, if any. */
  async push(edited, options = { bytes: true }) {
    const body = createPatch(this.document, edited, options);
    const headers = { 'Content-Type': 'application/xml', 'Merge-Base': this.etag };
    const response = await fetch(this.url, { method: 'PATCH', headers, body });
    if (!response.ok) {
      const { conflicts, message } = await response.json();
      if (conflicts) return conflicts;
      throw new Error(`the server answered ${response.status}: ${message}`);
    }
    this.document = applyPatch(this.document, [body, await response.text()]);
    this.etag = response.headers.get('ETag');
    return [];
  }
}
