import { execFileSync, spawn } from 'node:child_process';
import { getEventListeners, once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { DOMParser } from '@xmldom/xmldom';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import * as later from '../../dist/async.js';
import * as now from '../../dist/index.js';
import { ROOT, sample, workspace } from '../support/cli.js';
import { script } from '../support/scripts.js';

const [OLD, NEW] = [sample('old.xml'), sample('new.xml')];
const ENDLESS = script(`<xu:remove select="${'//node()['.repeat(12)}0${']'.repeat(12)}"/>`);

async function rejects(promise, code, message = /./) {
  const error = await promise.then(
    () => assert.unreachable('it succeeded'),
    (thrown) => thrown,
  );
  assert.instance(error, now.XupdiffError);
  assert.is(error.code, code, error.message);
  assert.match(error.message, message);
  return error;
}

test('each function gives what the synchronous one does', async () => {
  // A DOM cannot go to a worker.
  assert.equal([...Object.keys(later), 'patchDom'].sort(), Object.keys(now).sort());
  const patch = now.createPatch(OLD, NEW);
  for (const [name, ...args] of [
    ['createPatch', OLD, NEW, { anchored: true }],
    ['applyPatch', Buffer.from(OLD), [patch]],
    ['applyPatch', OLD, patch, { base: now.parse(OLD) }],
    ['verifyPatch', OLD, patch, OLD],
    ['describePatch', patch],
    ['query', OLD, 'sort(//name)[1]', { xpath: '3.1' }],
    ['merge', '<r>1</r>', Buffer.from('<r>2</r>'), '<r>3</r>'],
  ])
    assert.equal(await Reflect.get(later, name)(...args), Reflect.get(now, name)(...args), name);
  const result = await later.diff(OLD, NEW, { ignoreWhitespace: true });
  assert.equal(result, { ...now.diff(OLD, NEW, { ignoreWhitespace: true }) });
  assert.is(
    await later.render(result, 'text', { oldName: 'a' }),
    now.render(now.diff(OLD, NEW, { ignoreWhitespace: true }), 'text', { oldName: 'a' }),
  );
});

test('parsed documents cross both ways, in their encoding', async () => {
  const wide = (text) => Buffer.from(`\uFEFF<r>${text}</r>`, 'utf16le');
  const patched = await later.applyPatch(await later.parse(wide('é')), now.createPatch('<r>é</r>', '<r>è</r>'));
  assert.equal(patched.toBytes(), wide('è'));
  assert.is(patched.fingerprint, now.parse('<r>è</r>').fingerprint);
  assert.equal(now.query(patched, 'string(/r)'), ['è']);
});

test('errors and warnings arrive whole', async () => {
  const { input, line } = await rejects(later.createPatch('<r/>', '\n<r>'), 'ILL_FORMED');
  assert.equal([input, line], ['new', 2]);
  const { misfits } = await rejects(
    later.applyPatch('<r>3</r>', now.createPatch('<r>1</r>', '<r>2</r>', { anchored: true })),
    'CONFLICT',
  );
  assert.is(misfits[0].found, '"3"');
  const warnings = [];
  await later.applyPatch('<r/>', script('<remove select="/r"/>'), { onWarning: (each) => warnings.push(each) });
  assert.is(warnings.length, 1);
});

test('what cannot cross is refused', async () => {
  await rejects(later.query('<r/>', 'f()', { functions: { f: () => 1 } }), 'BAD_OPTION', /`functions`.*worker/);
  await rejects(later.diff('<r/>', '<r/>', { trace() {} }), 'BAD_OPTION', /`trace`/);
  await rejects(later.parse(new DOMParser().parseFromString('<r/>', 'text/xml')), 'BAD_OPTION', /DOM/);
  await rejects(later.parse('<r/>', { timeout: '1' }), 'BAD_OPTION');
});

test('time, a signal and memory each end a call, and the next one works', async () => {
  await rejects(later.applyPatch(OLD, ENDLESS, { timeout: 300 }), 'TIMEOUT');
  await rejects(later.applyPatch(OLD, ENDLESS, { signal: AbortSignal.timeout(300) }), 'ABORTED');
  await rejects(later.parse(OLD, { signal: AbortSignal.abort() }), 'ABORTED');
  const greedy = { xpath: '3.1', maxMemory: 40e6 };
  await rejects(later.query('<r/>', 'count(reverse((1 to 20000000) ! [.]))', greedy), 'LIMIT', /`maxMemory`/);
  assert.equal(await later.query('<r/>', '1 + 1', greedy), [2]);
  assert.equal(await later.query('<r/>', '1 + 1'), [2]);
});

test('an idle pool lets the process end', () => {
  const program = `const { query } = await import('xupdiff/async'); await query('<r/>', '1');
    setTimeout(() => console.log('still alive'), 5000).unref();`;
  assert.is(
    execFileSync(process.execPath, ['--input-type=module', '-e', program], { cwd: ROOT, encoding: 'utf8' }),
    '',
  );
});

test('memory outside the heap counts, and a value too large for the heap ends only its call', async () => {
  await rejects(
    later.parse(Buffer.from(`<r>${'<a/>'.repeat(8e6)}</r>`), { maxMemory: 50e6, maxNodes: 1e8 }),
    'LIMIT',
    /`maxMemory`/,
  );
  const doubled = `let $s := "aaaaaaaaaaaaaaaa"${', $s := concat($s, $s)'.repeat(23)} return upper-case($s)`;
  await rejects(later.query('<r/>', doubled, { xpath: '3.1', maxMemory: 50e6 }), 'LIMIT');
  assert.equal(await later.query('<r/>', '1 + 1'), [2]);
});

test('a call that waits is served after all workers were ended', async () => {
  const ended = Array.from({ length: availableParallelism() + 2 }, () =>
    rejects(later.applyPatch(OLD, ENDLESS, { timeout: 300 }), 'TIMEOUT'),
  );
  assert.equal(await later.query('<r/>', '1 + 1'), [2]);
  await Promise.all(ended);
});

test('calls and diffs keep their options as they were given, and share one listener on a signal', async () => {
  const [variables, calls, { signal }] = [{}, [], new AbortController()];
  for (variables.n = 0; variables.n < 12; variables.n++) calls.push(later.query('<r/>', '$n', { variables, signal }));
  assert.is(getEventListeners(signal, 'abort').length, 1);
  assert.equal((await Promise.all(calls)).flat(), [...Array(12).keys()]);
  const ignore = ['//@t'];
  const result = await later.diff('<r t="1"/>', '<r t="2"/>', { ignore });
  ignore.pop();
  assert.is(await later.render(result, 'stat'), 'no changes\n');
});

test('a busy worker ends when its parent is killed', async () => {
  if (process.platform !== 'linux') return;
  const program = `const { applyPatch, query } = await import('xupdiff/async'); await query('<r/>', '1');
    applyPatch(...${JSON.stringify([OLD, ENDLESS])}); setTimeout(() => console.log('busy'), 100);`;
  const parent = spawn(process.execPath, ['--input-type=module', '-e', program], { cwd: ROOT });
  await once(parent.stdout, 'data');
  const worker = readFileSync(`/proc/${parent.pid}/task/${parent.pid}/children`, 'utf8').trim();
  const isRunning = () => existsSync(`/proc/${worker}`) && !/\) Z /.test(readFileSync(`/proc/${worker}/stat`, 'utf8'));
  assert.ok(isRunning());
  parent.kill('SIGKILL');
  for (let tries = 0; tries < 200 && isRunning(); tries++) await setTimeout(50);
  assert.not(isRunning());
});

test('assertXmlEqual passes and fails as the synchronous one does', async () => {
  assert.is(await later.assertXmlEqual('<r> <a/> </r>', '<r><a/></r>', { normalizeSpace: true }), undefined);
  const { code, message } = await later.assertXmlEqual('<r>1</r>', '<r>2</r>').catch((error) => error);
  assert.throws(
    () => now.assertXmlEqual('<r>1</r>', '<r>2</r>'),
    (error) => error.code === code && error.message === message,
  );
});

test('an argument that cannot be copied to a worker is refused', () =>
  rejects(later.edit('<r/>', { select: '/r', set: () => 1 }), 'BAD_OPTION', /cannot go to a worker/));

test('a timeout beyond what a timer can hold does not end the call', async () =>
  assert.equal(await later.query('<r/>', 'count(1 to 100000)', { xpath: '3.1', timeout: 2 ** 31 }), [100000]));

/** Runs a program that has `query`, and gives what it prints. */
function printed(program, { flags = [], env = {}, before = '' } = {}) {
  const source = `const { query } = await import('xupdiff/async'); ${program}`;
  const command = [process.execPath, ...flags, '--input-type=module', '-e', source];
  const options = {
    cwd: ROOT,
    encoding: 'utf8',
    env: { ...process.env, FORCE_COLOR: '0', ...env },
    stdio: ['ignore', 'pipe', 'ignore'],
  };
  return execFileSync('sh', ['-c', `${before}exec "$@"`, 'sh', ...command], options).trim();
}

const TRY = `console.log(await query('<r/>', '1 + 1').catch(({ code, message }) => code + ' ' + message));`;

test('a worker that cannot start for want of descriptors is not killed, and the next call works', () => {
  const program = `const [fs, { ChildProcess }] = [await import('node:fs'), await import('node:child_process')];
    const { kill } = ChildProcess.prototype;
    ChildProcess.prototype.kill = function (signal) { return this.pid ? kill.call(this, signal) : console.log('blind'); };
    console.log('start');
    const open = [];
    try { for (;;) open.push(fs.openSync('/dev/null')); } catch {}
    ${TRY} for (const each of open) fs.closeSync(each); ${TRY}`;
  assert.match(printed(program, { before: 'ulimit -n 100; ' }), /^start\nWORKER .*EMFILE\n\[ 2 \]$/);
});

test('calls work under node --watch', () =>
  assert.is(printed(TRY, { env: { WATCH_REPORT_DEPENDENCIES: '1' } }), '[ 2 ]'));

test('a worker gets the loaders of NODE_OPTIONS, and no other flag', () => {
  const space = workspace({
    'a loader.cjs': `process.send?.('noise');
      if (process.send) require('node:fs').writeFileSync(__dirname + '/seen', process.env.NODE_OPTIONS);`,
  });
  const loader = `--require "${space.path('a loader.cjs')}"`;
  assert.is(printed(TRY, { env: { NODE_OPTIONS: `--stack-trace-limit=5 ${loader}` } }), '[ 2 ]');
  assert.is(space.read('seen'), loader);
});

test('a worker that fails as it starts says why', () => {
  const space = workspace({ 'loader.cjs': `if (process.send) throw new Error('no room');` });
  const env = { NODE_OPTIONS: `-r ${space.path('loader.cjs')}` };
  assert.is(printed(TRY, { env }), 'WORKER a worker ended with status 1: Error: no room');
});

test("under Node's permission model, the error names the flag that is missing", () => {
  const flag = process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission';
  assert.match(printed(TRY, { flags: [flag, '--allow-fs-read=*'] }), /^WORKER .*--allow-child-process/);
});

test('an idle worker that is ended from outside is replaced, and a busy new one is no LIMIT', () => {
  if (process.platform !== 'linux') return;
  const program = `const fs = await import('node:fs');
    const children = () => fs.readFileSync('/proc/self/task/' + process.pid + '/children', 'utf8').match(/\\d+/g) ?? [];
    const killAll = () => children().forEach((pid) => process.kill(Number(pid), 'SIGKILL'));
    setTimeout(killAll); ${TRY} ${TRY} killAll(); ${TRY}`;
  assert.match(printed(program), /^WORKER .*SIGKILL\n\[ 2 \]\n\[ 2 \]$/);
});

test('a parsed document keeps the depth that it was allowed, and render takes onWarning', async () => {
  const deep = await later.parse(`${'<a>'.repeat(1100)}${'</a>'.repeat(1100)}`, { maxDepth: 1200 });
  assert.equal(await later.query(deep, 'count(//a)'), [1100]);
  assert.is(await later.render(await later.diff('<a/>', '<b/>'), 'stat', { onWarning() {} }), '1 renamed\n');
});

test('pick takes the right change after the caller has sorted the changes', async () => {
  const old = '<r><a>1</a><b>1</b></r>';
  for (const library of [now, later]) {
    const result = await library.diff(old, '<r><a>2</a><b>2</b></r>');
    result.changes.reverse();
    const picked = await library.pick(result, result.changes.slice(0, 1));
    assert.is(now.applyPatch(old, await library.render(picked, 'xupdate')), '<r><a>1</a><b>2</b></r>');
  }
});

test.run();
