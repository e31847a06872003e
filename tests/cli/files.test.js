import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  chownSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
} from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { sizeThatFits } from '../../dist/modules/cli/memory.js';
import { BIN, workspace } from '../support/cli.js';
import { script } from '../support/scripts.js';

const LARGE = `<r>${'<a>some text</a>\n'.repeat(100_000)}</r>`;
const FILES = {
  'doc.xml': '<r>1</r>',
  'large.xml': LARGE,
  'set.xu': script('<xu:update select="/r">2</xu:update>'),
  'none.xu': script(''),
};
const posix = process.platform === 'win32' ? test.skip : test;
const shell = (space, line) => space.spawn('bash', ['-c', line.replace('xupdiff', `"${process.execPath}" "${BIN}"`)]);

posix('a file is replaced through its link, and keeps its mode', () => {
  const { run, read, path, folder } = workspace(FILES);
  chmodSync(path('doc.xml'), 0o751);
  symlinkSync('doc.xml', path('link.xml'));
  symlinkSync('made.xml', path('dangling.xml'));
  assert.is(run('apply --in-place link.xml set.xu').status, 0);
  assert.is(run('apply doc.xml none.xu -o dangling.xml').status, 0);
  assert.equal([read('doc.xml'), read('made.xml')], ['<r>2</r>', '<r>2</r>']);
  assert.ok(lstatSync(path('link.xml')).isSymbolicLink());
  assert.is(statSync(path('doc.xml')).mode & 0o777, 0o751);
  assert.equal(
    readdirSync(folder).filter((name) => name.endsWith('.tmp')),
    [],
  );
});

posix('a write that fails leaves the old file whole, and nothing beside it', () => {
  const space = workspace(FILES);
  const { status, stderr } = shell(space, "trap '' XFSZ; ulimit -f 100; xupdiff apply large.xml none.xu -o doc.xml");
  assert.equal([status, stderr], [2, 'xupdiff: cannot write doc.xml: file too large\n']);
  assert.is(space.read('doc.xml'), '<r>1</r>');
  assert.equal(readdirSync(space.folder).sort(), Object.keys(FILES).sort());
});

posix('a kill in the middle of a write leaves the old file whole', () => {
  const killer = `const fs = require('fs'); fs.fsyncSync = () => process.kill(process.pid, 'SIGKILL');`;
  const { spawn: start, read } = workspace({ ...FILES, 'killer.cjs': killer });
  assert.is(start(process.execPath, ['-r', './killer.cjs', BIN, 'apply', '-i', 'doc.xml', 'set.xu']).signal, 'SIGKILL');
  assert.is(read('doc.xml'), '<r>1</r>');
});

posix('pipes work as files, and a closed one ends quietly', () => {
  const space = workspace(FILES);
  const piped = shell(space, 'xupdiff apply <(cat large.xml) <(cat none.xu) | head -c 3; echo " $PIPESTATUS"');
  assert.equal([piped.stdout, piped.stderr], ['<r> 0\n', '']);
});

posix('a descriptor is written to, and the file behind it is not replaced', () => {
  const space = workspace(FILES);
  symlinkSync('/dev/fd/3', space.path('link'));
  for (const path of ['/dev/stdout', '/dev/stderr', '/dev/fd/3', 'link']) {
    shell(space, `{ echo first; xupdiff apply doc.xml set.xu -o ${path} 2>&1 3>&1; echo last; } >log`);
    assert.is(space.read('log'), 'first\n<r>2</r>last\n', path);
  }
  assert.is(shell(space, 'xupdiff apply doc.xml set.xu -o >(cat)').stdout, '<r>2</r>');
  assert.match(shell(space, 'xupdiff apply -i /dev/stdin set.xu <doc.xml').stderr, 'cannot be changed in place');
});

posix('a descriptor that the shell did not open is refused', () => {
  for (let number = 3; number <= 9; number++) {
    const { status, stderr } = shell(
      workspace(FILES),
      `xupdiff apply doc.xml set.xu -o /dev/fd/${number} ${number}>&-`,
    );
    assert.is(status, 2, `${number}: ${stderr}`);
  }
});

const asRoot = process.getuid?.() === 0 ? test : test.skip;

/** Changes, as a user in these groups, a file that another user and group 4242 own. */
function editedBy(groups, mode) {
  const space = workspace({
    ...FILES,
    'user.cjs': `const { main } = require(${JSON.stringify(BIN.replace('xupdiff.js', 'load.js'))}).load();
    process.setgroups(${JSON.stringify(groups)}); process.setgid(4000); process.setuid(4000);
    main(['apply', '-i', 'doc.xml', 'set.xu']);`,
  });
  chmodSync(space.folder, 0o777);
  chownSync(space.path('doc.xml'), groups.length > 0 ? 4001 : 4000, 4242);
  chmodSync(space.path('doc.xml'), mode);
  space.write('set.xu', script('<xu:update select="/*">2</xu:update>'));
  // That user could not write a coverage report.
  const { stderr } = space.spawn(process.execPath, ['user.cjs'], { env: { ...process.env, NODE_V8_COVERAGE: '' } });
  const after = statSync(space.path('doc.xml'));
  return [space.read('doc.xml'), after.gid, after.mode & 0o7777, stderr];
}

asRoot('a file keeps its group where it cannot keep its owner', () => {
  assert.equal(editedBy([4242], 0o664), ['<r>2</r>', 4242, 0o664, '']);
});

asRoot("where it cannot keep its group, the new one does not get the old one's rights", () => {
  const warning = 'xupdiff: warning: doc.xml now has your group, as you are not in its old one\n';
  assert.equal(editedBy([], 0o664), ['<r>2</r>', 4000, 0o644, warning]);
});

posix('a raised depth limit gets the stack that it needs', () => {
  const nested = (text) => '<a>'.repeat(4000) + text + '</a>'.repeat(4000);
  const { status, stderr } = shell(
    workspace({ x: nested('x'), y: nested('y') }),
    'xupdiff --max-depth 4000 x <(cat y)',
  );
  assert.equal([status, stderr], [1, '']);
});

test('a large result arrives complete through a slow pipe', async () => {
  const child = spawn(process.execPath, [BIN, 'apply', 'large.xml', 'none.xu'], { cwd: workspace(FILES).folder });
  await once(child.stdout, 'readable');
  await setTimeout(200);
  assert.ok(Buffer.concat(await child.stdout.toArray()).toString() === LARGE);
});

test("a file's size is checked before it is read", () => {
  const { run, path } = workspace(FILES);
  truncateSync(path('large.xml'), 2_000_000_000);
  assert.match(run('doc.xml large.xml').stderr, /^xupdiff: large.xml: the input is larger than \d{9,10} bytes/);
});

test('the default size follows the memory, from 160 MB to 1 GB', () => {
  assert.equal([1e9, 4e9, 16e9, 64e9].map(sizeThatFits), [160e6, 160e6, 640e6, 1e9]);
});

test('an unforeseen failure exits 2, without a stack trace', () => {
  const breaker = "require('buffer').isUtf8 = () => { throw new TypeError('broken'); };";
  const { spawn: start } = workspace({ ...FILES, 'breaker.cjs': breaker });
  const { status, stdout, stderr } = start(process.execPath, ['-r', './breaker.cjs', BIN, 'doc.xml', 'doc.xml']);
  assert.equal([status, stdout, stderr], [2, '', 'xupdiff: unexpected failure, which is a bug in xupdiff: broken\n']);
});

asRoot('a file that the user may not write is left alone, though its folder would allow replacing it', () => {
  const [content, , , stderr] = editedBy([4242], 0o444);
  assert.is(content, FILES['doc.xml']);
  assert.match(stderr, /permission denied/i);
});

test('a command that is ended writes nothing later, even from its rerun with a larger stack', () => {
  // The rerun ends the command that waits for it, and carries on.
  const { run, read } = workspace({
    'a.xml': '<r/>',
    'end.cjs': `const parent = Number(process.env.XUPDIFF_PARENT);
      if (parent) for (process.kill(parent, 'SIGTERM'); process.ppid === parent; );`,
  });
  const env = { ...process.env, NODE_OPTIONS: '-r ./end.cjs' };
  // This returns when the rerun has closed its output too.
  assert.is(run('edit -i a.xml --max-depth 5000 --select /r --set 1', { env }).signal, 'SIGTERM');
  assert.is(read('a.xml'), '<r/>');
});

test('-q exits as the patch would', () => {
  const { run } = workspace({ a: '<r v="1"/>', b: '<r v="2"/>' });
  for (const flags of ['--bytes --ignore //@v', '--format dash']) assert.is(run(`-q ${flags} a b`).status, 2);
});

test('every command reads gzip, and what replaces a gzipped file is gzipped', () => {
  const { run, path } = workspace({
    'a.gz': gzipSync('<r>1</r>'),
    'b.gz': gzipSync('<r>2</r>'),
    packed: gzipSync('<r><a/></r>'),
  });
  const unpacked = (name) => gunzipSync(readFileSync(path(name))).toString();
  const lines = [
    'a.gz b.gz -o p.xu.gz',
    'verify a.gz p.xu.gz b.gz',
    'merge a.gz a.gz b.gz -o m.gz',
    'apply -i a.gz p.xu.gz',
    'edit -i b.gz -s /r --set 3',
    'tidy -i packed',
  ];
  assert.equal(
    lines.map((line) => run(line).status),
    [1, 0, 0, 0, 0, 0],
  );
  assert.equal(['m.gz', 'a.gz', 'b.gz', 'packed'].map(unpacked), [
    '<r>2</r>',
    '<r>2</r>',
    '<r>3</r>',
    '<r>\n  <a/>\n</r>\n',
  ]);
  assert.is(run('query a.gz string(/r)').stdout, '2\n');
});

test('another packing is named', () => {
  for (const [name, start] of Object.entries({ xz: 'fd377a585a00', bzip2: '425a6839', zstd: '28b52ffd' }))
    assert.match(workspace({ a: Buffer.from(start, 'hex') }).run('query a /').stderr, `this is ${name} data`);
});

posix('a signal during a write leaves no temporary file', () => {
  const signalling = `const fs = require('fs'), { fsyncSync } = fs;
    fs.fsyncSync = (file) => { process.kill(process.pid, 'SIGTERM'); fsyncSync(file); };`;
  const { spawn, folder, read } = workspace({ 'doc.xml': '<r>1</r>', 'signal.cjs': signalling });
  spawn(process.execPath, ['-r', './signal.cjs', BIN, 'edit', '-i', 'doc.xml', '-s', '/r', '--set', '2']);
  assert.equal([readdirSync(folder).sort(), read('doc.xml')], [['doc.xml', 'signal.cjs'], '<r>2</r>']);
});

test.run();
