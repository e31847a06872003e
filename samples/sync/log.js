import { mkdir, open } from 'node:fs/promises';
import { join } from 'node:path';

/** A file with one JSON value on each line, which only grows. An entry counts once its line feed is on the disk. */
export class Log {
  #file;
  #size;

  /** Gives the log in a folder, and the entries that it has. */
  static async open(folder) {
    await mkdir(folder, { recursive: true });
    const log = new Log();
    log.#file = await open(join(folder, 'history.jsonl'), 'a+');
    // A new file's name is a part of its folder, which is flushed separately. Windows cannot do that.
    if (process.platform !== 'win32') await open(folder).then((handle) => handle.sync().finally(() => handle.close()));
    const bytes = await log.#file.readFile();
    log.#size = bytes.lastIndexOf('\n') + 1;
    const lines = bytes.toString('utf8', 0, log.#size).split('\n').slice(0, -1);
    return { log, entries: lines.map((line) => JSON.parse(line)) };
  }

  /** One call at a time. */
  async append(entry) {
    const line = Buffer.from(`${JSON.stringify(entry)}\n`);
    // A crash or a full disk may have left half a line.
    await this.#file.truncate(this.#size);
    await this.#file.appendFile(line);
    await this.#file.datasync();
    this.#size += line.length;
  }

  close() {
    return this.#file.close();
  }
}
