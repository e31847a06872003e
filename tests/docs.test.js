// Checks the README and the manual. Each page's examples run in turn, in a folder that starts as a copy of samples/.
//   ```xml NAME    is written to that file
//   ```console     has `$ …` lines for the shell, each followed by what it prints; … stands for any text.
//                  A line ends in `# exits N` unless its status is 0, and in \ if it goes on
//   ```sh          is run if it sets up git, in a new repository
//   ```js          is run, and must print what its `// =>` comments say
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import * as library from '../dist/index.js';
import { BIN, ROOT, workspace } from './support/cli.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const manual = readdirSync(join(ROOT, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'));
const pages = ['README.md', 'CONTRIBUTING.md', ...manual.map((name) => join('docs', name))];
const BLOCK = /^```(\w*) ?(.*)\n([\s\S]*?)^```/gm;
const hasGit = spawnSync('git', ['--version']).status === 0;

// A new user's home: the command is installed, and git knows nothing but a name.
const home = workspace({
  xupdiff: `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`,
  '.gitconfig': '[user]\nname = Test\nemail = test@example.org\n',
});
chmodSync(home.path('xupdiff'), 0o755);
const env = { PATH: home.folder + delimiter + process.env.PATH, HOME: home.folder, GIT_CONFIG_NOSYSTEM: '1' };

function assertPrints(actual, expected, example) {
  const pattern = expected
    .trim()
    .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    .replaceAll('…', '[^]*');
  assert.ok(new RegExp(`^${pattern}$`).test(actual.trim()), `${example}\nprinted\n${actual}`);
}

function runConsole(space, code) {
  for (const [, line, expected] of code.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    const { status, stdout } = space.spawn('sh', ['-c', `exec 2>&1\n${line}`], { env });
    assert.is(status, Number(/# exits (\d)/.exec(line)?.[1] ?? 0), `the status of ${line}\nwhich printed\n${stdout}`);
    assertPrints(stdout, expected, line);
  }
}

function runModule(space, code) {
  const resolved = code.replace(
    /from '(?!node:)(.*)'/g,
    (_, name) =>
      `from '${name === 'xupdiff' ? pathToFileURL(join(ROOT, 'dist/index.js')) : import.meta.resolve(name)}'`,
  );
  const { status, stdout, stderr } = space.spawn(process.execPath, ['--input-type=module'], {
    input: resolved,
    env: { NO_COLOR: '1' },
  });
  assertPrints(stdout + stderr, Array.from(code.matchAll(/\/\/ => (.*)/g), ([, text]) => text).join('\n'), code);
  assert.is(status, 0, code);
}

function runGitSetUp(code) {
  const { status, stderr } = workspace().spawn('sh', ['-ec', `git init -q\n${code}`], { env });
  assert.is(status, 0, stderr);
}

for (const page of pages) {
  const blocks = [...read(page).matchAll(BLOCK)];
  if (blocks.length === 0) continue;
  const needsGit = blocks.some(([, , , code]) => /^(\$ )?git /m.test(code));
  const testOrSkip = needsGit && !hasGit ? test.skip : test;
  testOrSkip(`the examples in ${page} do what it says`, () => {
    const space = workspace();
    cpSync(join(ROOT, 'samples'), space.folder, { recursive: true });
    for (const [, language, name, code] of blocks) {
      if (name) space.write(name, code);
      else if (language === 'console') runConsole(space, code);
      else if (language === 'js') runModule(space, code);
      else if (language === 'sh' && code.startsWith('git config')) runGitSetUp(code);
    }
  });
}

const proseOf = (page) => read(page).replace(BLOCK, '');
const captures = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match[1]);

function anchorsOf(page) {
  return captures(proseOf(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test('every link leads to a file and a heading that exist', () => {
  const broken = pages.flatMap((page) =>
    captures(proseOf(page), /\]\((?!https?:)(.*?)\)/g)
      .filter((link) => {
        const [file, anchor] = link.split('#');
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map((link) => `${page}: ${link}`),
  );
  assert.equal(broken, []);
});

const index = read('docs/README.md');

function assertIndexed(names) {
  assert.ok(names.length > 0);
  const missing = names.filter((name) => !index.includes(`\`${name}\``));
  assert.equal(missing, []);
}

test('the index links to every page of the manual', () => {
  const missing = manual.filter((name) => name !== 'README.md' && !index.includes(`](${name}`));
  assert.equal(missing, []);
});

test('the index has every command, and every flag in their help', () => {
  const commands = captures(home.run('--help').stdout, /^xupdiff \[?([a-z-]+)/gm);
  assertIndexed(commands);
  // The long name of each flag, or its letter if it has no other.
  const flag = /^ {2}(?:-\w, | {4})?(--[\w-]+|-\w) /gm;
  for (const command of commands) assertIndexed(captures(home.run([command, '--help']).stdout, flag));
});

test('the index has every export of the library', () => {
  assertIndexed(Object.keys(library));
});

test('the index has every option, and every field of an edit', () => {
  const bodies = captures(
    read('src/types/options.ts'),
    /^export interface (?:\w+Options|Limits|Edit)\b.*{\n([\s\S]*?)^}/gm,
  );
  assertIndexed(captures(bodies.join(''), /^ {2}readonly (\w+)\?/gm));
});

test.run();
