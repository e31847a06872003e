import { applyPatch, createPatch } from 'xupdiff';

/** Keeps a copy of the server's document, exact to the byte. */
export class Client {
  constructor(url) {
    this.url = url;
  }

  /** Catches up: by a patch, if the server still knows our version. Returns the HTTP status. */
  async pull() {
    const response = await fetch(this.url, {
      headers: this.etag ? { 'If-None-Match': this.etag, 'A-IM': 'xupdate' } : {},
    });
    const body = Buffer.from(await response.arrayBuffer());
    if (response.status === 304) return 304;
    if (!response.ok) throw new Error(`the server answered ${response.status}: ${body}`);
    this.document = response.status === 226 ? applyPatch(this.document, body) : body;
    this.etag = response.headers.get('ETag');
    return response.status;
  }

  /** Sends an edited copy as a patch, and takes in what others did meanwhile. Returns the conflicts, if any. */
  async push(edited) {
    const body = createPatch(this.document, edited, { bytes: true });
    const response = await fetch(this.url, { method: 'PATCH', headers: { 'If-Match': this.etag }, body });
    if (response.status === 409) return (await response.json()).conflicts;
    if (!response.ok) throw new Error(`the server answered ${response.status}: ${await response.text()}`);
    this.document = applyPatch(edited, await response.text());
    this.etag = response.headers.get('ETag');
    return [];
  }
}
