import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

/** What a client did wrong, with the HTTP status that says so. */
export class Refusal extends Error {
  constructor(status, details) {
    super(details.message);
    Object.assign(this, { status, details });
  }
}

/**
 * Calls xupdiff in a worker, one call at a time. The library bounds sizes, but not how long a script's XPaths take:
 * only ending the thread does that.
 */
export class Engine {
  #worker;

  constructor(timeLimit) {
    this.timeLimit = timeLimit;
  }

  async call(name, ...args) {
    if (!this.#worker) {
      this.#worker = new Worker(new URL('./worker.js', import.meta.url), {
        resourceLimits: { maxOldGenerationSizeMb: 512 },
      });
      await once(this.#worker, 'message');
    }
    this.#worker.postMessage({ name, args });
    const [{ result, refusal }] = await once(this.#worker, 'message', {
      signal: AbortSignal.timeout(this.timeLimit),
    }).catch(async (error) => {
      await this.close();
      if (error.name !== 'AbortError' && error.code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      throw new Refusal(422, { code: 'TOO_COSTLY', message: 'the request takes too much time or memory' });
    });
    if (refusal) throw new Refusal(422, refusal);
    return result;
  }

  async close() {
    await this.#worker?.terminate();
    this.#worker = undefined;
  }
}
