import { createHash } from 'node:crypto';
import { applyPatch, createPatch, merge, parse } from 'xupdiff/async';
import { Refusal } from './http.js';

export const MOST_BYTES = 1_000_000;
const MOST_VERSIONS = 100;

export const etagOf = (bytes) => `"${createHash('sha256').update(bytes).digest('base64url')}"`;

const versionOf = (document) => ({ document, etag: etagOf(document.toBytes()) });

/** One document and its recent versions. The library runs in workers, so no patch can hold up the service. */
export class Store {
  #versions = new Map();
  #queue = Promise.resolve();

  static async open(bytes, timeout) {
    const store = new Store();
    store.limits = { maxSize: MOST_BYTES, maxGrowth: MOST_BYTES, maxExpansion: MOST_BYTES, maxMemory: 500e6, timeout };
    store.#setHead(versionOf(await parse(bytes, store.limits)));
    return store;
  }

  find(etag) {
    return this.#versions.get(etag);
  }

  patchBetween(from, to) {
    return createPatch(from.document, to.document, { ...this.limits, bytes: true });
  }

  /**
   * Applies a patch to the head. With a `base`, applies it to that version and merges the result with what has happened
   * since. `check` is given the head, and can still refuse. Returns the new head, and the patch that leads to it from the
   * patched version.
   */
  async change(base, patch, check) {
    const patchedFrom = async ({ document }) => versionOf(await applyPatch(document, patch, this.limits));
    // Patching can take long, so it is tried before the turn. Without a base, that holds only if the head has stayed.
    const start = base ?? this.head;
    const early = await patchedFrom(start);
    // Changes take turns, so that each sees the head that the last one left.
    const turn = this.#queue.then(async () => {
      check(this.head);
      const hasStayed = this.head.etag === start.etag;
      const patched = hasStayed || base ? early : await patchedFrom(this.head);
      const head = hasStayed || !base ? patched : await this.#merged(base, patched);
      // Whatever can fail comes before the head changes. This also refuses a head that has grown too large.
      const catchUp = await this.patchBetween(patched, head);
      this.#setHead(head);
      return { head, catchUp };
    });
    this.#queue = turn.catch(() => {});
    return turn;
  }

  async #merged(base, patched) {
    const { document, conflicts } = await merge(base.document, this.head.document, patched.document, this.limits);
    if (conflicts.length > 0) throw new Refusal(409, { code: 'CONFLICT', message: 'the changes conflict', conflicts });
    return versionOf(document);
  }

  #setHead(version) {
    this.head = version;
    this.#versions.delete(version.etag);
    this.#versions.set(version.etag, version);
    if (this.#versions.size > MOST_VERSIONS) this.#versions.delete(this.#versions.keys().next().value);
  }
}
