// Runs the examples in the README and docs/, each page in a folder that starts with the samples.
//   ```xml NAME    is written to that file
//   ```console     has `$ xupdiff …` lines, each followed by what it prints; … stands for any text.
//                  A line ends in `# exits N` unless its status is 0
//   ```js          is run, and must print what its `// =>` comments say
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ROOT, sample, workspace } from './support/cli.js';

const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

function assertPrints(actual, expected, example) {
  const pattern = expected
    .trim()
    .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    .replaceAll('…', '[^]*');
  assert.ok(new RegExp(`^${pattern}$`).test(actual.trim()), `${example}\nprinted\n${actual}`);
}

function runConsole(space, code) {
  for (const [, line, exit = 0, expected] of code.matchAll(
    /^\$ xupdiff (.*?)(?: +# exits (\d).*)?\n((?:(?!\$ ).*\n)*)/gm,
  )) {
    const args = Array.from(line.matchAll(/'([^']*)'|"([^"]*)"|(\S+)/g), (word) => word[1] ?? word[2] ?? word[3]);
    const { status, stdout, stderr } = space.run(args);
    assert.is(status, Number(exit), `the status of ${line}`);
    assertPrints(stdout + stderr, expected, line);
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

for (const page of pages) {
  const blocks = [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^```(\w*) ?(.*)\n([\s\S]*?)^```/gm)];
  if (!blocks.some(([, language]) => language === 'console' || language === 'js')) continue;
  test(`the examples in ${page} do what it says`, () => {
    const space = workspace({ 'old.xml': sample('old.xml'), 'new.xml': sample('new.xml') });
    for (const [, language, name, code] of blocks) {
      if (name) space.write(name, code);
      else if (language === 'console') runConsole(space, code);
      else if (language === 'js') runModule(space, code);
    }
  });
}

test.run();
