import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'bin/xupdiff.js');

const scratch = mkdtempSync(join(tmpdir(), 'xupdiff-test-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** A new folder with these files, in which to run the command and other programs. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(scratch, 'w-'));
  const path = (name) => join(folder, name);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  const spawn = (program, args, options) =>
    spawnSync(program, args, { cwd: folder, encoding: 'utf8', maxBuffer: 1e8, ...options });
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    folder,
    path,
    write,
    spawn,
    read: (name) => readFileSync(path(name), 'utf8'),
    run: (args, options) =>
      spawn(process.execPath, [BIN, ...(typeof args === 'string' ? args.split(' ') : args)], options),
  };
}

export const sample = (name) => readFileSync(join(ROOT, 'samples', name), 'utf8');
