import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { generate } from './generate.js';

export const XUPDIFF = [process.execPath, fileURLToPath(new URL('../bin/xupdiff.js', import.meta.url))];

const scratch = mkdtempSync(join(tmpdir(), 'xupdiff-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));
export const inScratch = (name) => join(scratch, name);

// Extra certificates slow Node's start, and have nothing to do with what is measured.
const { NODE_EXTRA_CA_CERTS, ...env } = process.env;
const GNU_TIME = process.platform === 'linux' && existsSync('/usr/bin/time');

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export function isInstalled(program) {
  return !spawnSync(program, ['--version']).error;
}

export function writePair(texts, name = 'pair') {
  return texts.map((text, at) => {
    writeFileSync(inScratch(`${name}-${at}.xml`), text);
    return inScratch(`${name}-${at}.xml`);
  });
}

export const generatedPair = (shape, count) => writePair(generate(shape, count), shape);

/** Runs a whole process. Gives its seconds, its peak megabytes (with GNU time) and the bytes that it printed. */
export function run(command, { statuses = [0, 1], limit = 120, output = inScratch('output') } = {}) {
  const wrapper = GNU_TIME ? ['/usr/bin/time', '-q', '-f%M', '-o', inScratch('memory'), 'timeout', String(limit)] : [];
  const [program, ...args] = [...wrapper, ...command];
  const descriptor = openSync(output, 'w');
  const start = performance.now();
  const { status } = spawnSync(program, args, {
    env,
    stdio: ['ignore', descriptor, 'ignore'],
    timeout: (limit + 1) * 1000,
  });
  const seconds = (performance.now() - start) / 1000;
  closeSync(descriptor);
  if (!statuses.includes(status)) return { failure: seconds >= limit ? `over ${limit} s` : `exit ${status}` };
  return {
    seconds,
    megabytes: GNU_TIME ? Number(readFileSync(inScratch('memory'), 'utf8')) / 1024 : undefined,
    bytes: statSync(output).size,
  };
}

/** Runs the commands in turn, so that a slow spell hits all alike, and gives each one's median run. */
export function race(commands, rounds, options) {
  const runs = commands.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [at, command] of commands.entries()) if (!runs[at][0]?.failure) runs[at].push(run(command, options));
  }
  return runs.map((each) => each.toSorted((a, b) => a.seconds - b.seconds)[each.length >> 1]);
}

export function show({ failure, seconds, megabytes }) {
  return failure ?? `${seconds.toFixed(2)} s${megabytes ? `, ${megabytes.toFixed(0)} MB` : ''}`;
}

/** Prints a row of a Markdown table; with `isHead`, also the rule under it. */
export function row(cells, isHead = false) {
  console.log(`${isHead ? '\n' : ''}| ${cells.join(' | ')} |${isHead ? `\n|${' --- |'.repeat(cells.length)}` : ''}`);
}

export function megabytesHeld() {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  // Buffers are only freed by the second collection.
  collect();
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return `${((heapUsed + arrayBuffers) / 2 ** 20).toFixed(1)} MB`;
}
