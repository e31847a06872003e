import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BIN, workspace } from '../support/cli.js';

/** Holds the command up for three seconds, where it takes the fingerprint. */
const SLOW = `const crypto = require('crypto'), { createHash } = crypto;
crypto.createHash = (name) => (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500), createHash(name));`;
const space = workspace({ a: '<r>a</r>', b: '<r>\u009b</r>', 'slow.cjs': SLOW });

/** What a terminal gets, by way of util-linux's script. */
function onTerminal(line, env = {}, nodeFlags = '') {
  const command = `"${process.execPath}" ${nodeFlags} "${BIN}" ${line}`;
  return space.spawn('script', ['-qec', command, '/dev/null'], {
    env: { PATH: process.env.PATH, TERM: 'xterm', ...env },
  }).stdout;
}

test('the text view has colour on a terminal, unless NO_COLOR or --color says no', () => {
  assert.match(onTerminal('--format text a b'), '\x1b[31m');
  assert.not.match(onTerminal('--format text a b', { NO_COLOR: '1' }), '\x1b');
  assert.not.match(onTerminal('--format text --color never a b'), '\x1b');
  assert.match(onTerminal('--format text --color a b', { NO_COLOR: '1' }), '\x1b[31m');
});

test('a control character in a script does not reach the terminal', () => {
  assert.match(onTerminal('a b'), '>&#155;<');
});

test('a script that goes to a terminal by default points to the text view', () => {
  assert.match(onTerminal('a b'), 'add --format text');
  for (const line of ['-u a b', 'a a', 'a b -o p.xu']) assert.not.match(onTerminal(line), '--format text');
});

test('a long run shows progress, and clears it before the result', () => {
  const [progress, result] = onTerminal('a b', {}, '-r ./slow.cjs').split('\r\x1b[K<');
  assert.match(progress, /xupdiff: comparing, \d+ s/);
  assert.match(result, /^xu:modifications/);
});

test.run();
