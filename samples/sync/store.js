import { createHash } from 'node:crypto';
import * as here from 'xupdiff';
import * as inWorker from 'xupdiff/async';
import { Refusal } from './http.js';

export const MOST_BYTES = 1_000_000;
const SMALL = 10_000;
const MOST_VERSIONS = 100;

export const etagOf = (bytes) => `"${createHash('sha256').update(bytes).digest('base64url')}"`;

const versionOf = (document) => ({ document, etag: etagOf(document) });

/** One document and its recent versions. Patches run in workers, so none can hold up the service. */
export class Store {
  #versions = new Map();
  #queue = Promise.resolve();

  static async open(bytes, timeout) {
    const store = new Store();
    store.limits = { maxSize: MOST_BYTES, maxGrowth: MOST_BYTES, maxExpansion: MOST_BYTES, maxMemory: 500e6, timeout };
    // A worker parses what it is sent in any case, so the versions are kept as bytes.
    store.#setHead(versionOf((await inWorker.parse(bytes, store.limits)).toBytes()));
    return store;
  }

  find(etag) {
    return this.#versions.get(etag);
  }

  patchBetween(from, to) {
    return this.#compare(({ createPatch }, limits) =>
      createPatch(from.document, to.document, { ...limits, bytes: true }),
    );
  }

  /**
   * Applies a patch to the head. With a `base`, applies it to that version and merges the result with what has happened
   * since. `check` is given the head, and can still refuse. Returns the patched version and the new head.
   */
  async change(base, patch, check) {
    const patchedFrom = async ({ document }) => versionOf(await inWorker.applyPatch(document, patch, this.limits));
    // Patching can take long, so it is tried before the turn. Without a base, that holds only if the head has stayed.
    const start = base ?? this.head;
    const early = await patchedFrom(start);
    // Changes take turns, so that each sees the head that the last one left. All clients wait for this part, so it has
    // at most one call to a worker.
    const turn = this.#queue.then(async () => {
      check(this.head);
      const hasStayed = this.head.etag === start.etag;
      const patched = hasStayed || base ? early : await patchedFrom(this.head);
      const head = hasStayed || !base ? patched : await this.#merged(base, patched);
      if (head.document.length > MOST_BYTES)
        throw new Refusal(422, { code: 'LIMIT', message: `the document may have ${MOST_BYTES} bytes at most` });
      this.#setHead(head);
      return { patched, head };
    });
    this.#queue = turn.catch(() => {});
    return turn;
  }

  async #merged(base, patched) {
    const versions = [base, this.head, patched].map(({ document }) => document);
    const { document, conflicts } = await this.#compare(({ merge }, limits) => merge(...versions, limits));
    if (conflicts.length > 0) throw new Refusal(409, { code: 'CONFLICT', message: 'the changes conflict', conflicts });
    return versionOf(document);
  }

  /** A patch can run for any time, but comparing is bounded by size. Small documents take less than a trip to a worker. */
  async #compare(call) {
    try {
      return call(here, { maxSize: SMALL, maxExpansion: SMALL });
    } catch (error) {
      if (error.code !== 'LIMIT') throw error;
      return call(inWorker, this.limits);
    }
  }

  #setHead(version) {
    this.head = version;
    this.#versions.delete(version.etag);
    this.#versions.set(version.etag, version);
    if (this.#versions.size > MOST_VERSIONS) this.#versions.delete(this.#versions.keys().next().value);
  }
}
