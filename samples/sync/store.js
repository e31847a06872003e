import { createHash } from 'node:crypto';
import * as here from 'xupdiff';
import * as inWorker from 'xupdiff/async';
import { Refusal, refusalFor } from './http.js';
import { Log } from './log.js';

export const MOST_BYTES = 1_000_000;
const SMALL = 10_000;
const MOST_VERSIONS = 100;

export const etagOf = (bytes) => `"${createHash('sha256').update(bytes).digest('base64url')}"`;

/**
 * One document, its recent versions, and how each save ended. Patches run in workers, so none can hold up the service.
 *
 * The log starts with `{ document }`. Each save adds `{ id, patch }`, with the patch from one head to the next, or
 * `{ id, refusal }`. A refusal is final too: if a late copy of the request could still succeed, "not saved" would be untrue.
 */
export class Store {
  #versions = new Map();
  /** By the id of a save, its refusal; null if it was stored. */
  #saves = new Map();
  #queue = Promise.resolve();
  #log;

  /** `initial` counts only if the folder has no history yet. Without a folder, the history is only in memory. */
  static async open(initial, { folder, timeout }) {
    const store = new Store();
    store.limits = { maxSize: MOST_BYTES, maxGrowth: MOST_BYTES, maxExpansion: MOST_BYTES, maxMemory: 500e6, timeout };
    const { log, entries = [] } = folder === undefined ? {} : await Log.open(folder);
    const [first, ...saves] = entries;
    store.#log = log;
    store.#setHead(
      versionOf(await inWorker.parse(first ? Buffer.from(first.document, 'base64') : initial, store.limits)),
    );
    if (!first) await log?.append({ document: Buffer.from(store.head.bytes).toString('base64') });
    for (const { id, patch, refusal = null } of saves) {
      store.#saves.set(id, refusal);
      if (!refusal) store.#setHead(versionOf(here.parse(here.applyPatch(store.head.bytes, patch))));
    }
    return store;
  }

  async close() {
    await this.#inTurn(() => this.#log?.close());
  }

  find(etag) {
    return this.#versions.get(etag);
  }

  patchBetween(from, to) {
    return this.#compare(({ createPatch }, limits) => createPatch(from.bytes, to.bytes, { ...limits, bytes: true }));
  }

  /**
   * Applies a patch to the head. With a `baseTag`, applies it to that version and merges the result with what has happened
   * since. `check` is given the head, and can still refuse. Returns the new head, and the patch that leads there from the
   * sender's own result; or nothing if the save with this `id` was stored before.
   */
  async save({ id, baseTag, patch, check }) {
    const start = baseTag === undefined ? this.head : this.find(baseTag);
    // Patching can take long, so it is tried before the turn.
    const [early] = await Promise.allSettled([this.#patched(start, patch)]);
    return this.#inTurn(async () => {
      const known = id === undefined ? undefined : this.#saves.get(id);
      if (known) throw new Refusal(known.status, known.details);
      if (known === null) return undefined;
      const prepare = async () => {
        check(this.head);
        // Trying a runaway patch again would hold up every other save.
        if (baseTag === undefined && start !== this.head && early.reason?.code !== 'TIMEOUT')
          return this.#prepared(this.head, await this.#patched(this.head, patch));
        if (early.status === 'rejected') throw early.reason;
        return this.#prepared(start, early.value);
      };
      const { head, step, reply } = await prepare().catch((error) => this.#refuse(id, error));
      await this.#log?.append({ id, patch: step });
      this.#saves.set(id, null);
      this.#setHead(head);
      return { head, reply };
    });
  }

  /** Saves take turns, so that each sees the head that the last one left. */
  #inTurn(step) {
    const turn = this.#queue.then(step);
    this.#queue = turn.catch(() => {});
    return turn;
  }

  async #refuse(id, error) {
    const { status, details } = refusalFor(error);
    if (id !== undefined && status < 500) {
      await this.#log?.append({ id, refusal: { status, details } });
      this.#saves.set(id, { status, details });
    }
    throw error;
  }

  async #patched(version, patch) {
    if (!version) throw new Refusal(409, { code: 'UNKNOWN_VERSION', message: 'Merge-Base must name a recent version' });
    return this.#readable(await inWorker.applyPatch(version.document, patch, this.limits));
  }

  /** All that a save needs, and all that can fail, before anything is stored. */
  async #prepared(start, patched) {
    const head = start.etag === this.head.etag ? patched : await this.#merged(start, patched);
    const [step, reply] = await Promise.all([this.patchBetween(this.head, head), this.patchBetween(patched, head)]);
    return { head, step, reply };
  }

  async #merged(base, patched) {
    const versions = [base, this.head, patched].map(({ document }) => document);
    const { document, conflicts } = await this.#compare(({ merge }, limits) => merge(...versions, limits));
    if (conflicts.length > 0) throw new Refusal(409, { code: 'CONFLICT', message: 'the changes conflict', conflicts });
    return this.#readable(document);
  }

  /** A patch can write `encoding="windows-1252"` into a file of UTF-8, which whoever reads the bytes would then misread. */
  async #readable(document) {
    const read = await this.#compare(({ parse }, limits) => parse(document.toBytes(), limits));
    if (declaredIn(document) !== declaredIn(this.head.document) || read.fingerprint !== document.fingerprint)
      throw new Refusal(400, { code: 'ENCODING', message: 'the document must keep its encoding' });
    return versionOf(read);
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

function versionOf(document) {
  const bytes = document.toBytes();
  return { document, bytes, etag: etagOf(bytes) };
}

function declaredIn(document) {
  return /^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']*)/.exec(document)?.[1].toUpperCase() ?? 'UTF-8';
}
