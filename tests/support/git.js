import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { BIN, ROOT, workspace } from './cli.js';

export const env = { ...process.env, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };

/** A repository with these files committed, set up by the very lines in docs/reference/git.md. */
export function repository(files, { plain = false, driver } = {}) {
  const space = workspace(files);
  const git = (line) =>
    space.spawn('git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.org', ...line.split(' ')], { env });
  git('init -b main');
  const [, setUp] = /```sh\n([^`]*)```/.exec(readFileSync(join(ROOT, 'docs/reference/git.md'), 'utf8'));
  if (!plain)
    assert.is(
      space.spawn('sh', ['-ec', setUp.replaceAll("'xupdiff ", `'"${process.execPath}" "${BIN}" `)], { env }).status,
      0,
    );
  if (driver)
    space.spawn('git', ['config', 'merge.xupdiff.driver', `"${process.execPath}" "${BIN}" ${driver}`], { env });
  const commit = (changes) => {
    for (const [name, content] of Object.entries(changes)) space.write(name, content);
    git('add -A');
    git('commit --allow-empty -m change');
  };
  commit({});
  return { ...space, git, commit, run: (args, options) => space.run(args, { env, ...options }) };
}

/** A repository whose branches `main` and `other` have changed a.xml. Without a base, both add it. */
export function forked(base, ours, theirs, options) {
  const space = repository(base === undefined ? {} : { 'a.xml': base }, options);
  space.git('checkout -b other');
  space.commit({ 'a.xml': theirs });
  space.git('checkout main');
  space.commit({ 'a.xml': ours });
  const merge = (settings = '') => {
    const { status, stderr } = space.git(`${settings}merge other -m merge`);
    return { status, stderr, text: space.read('a.xml') };
  };
  return { ...space, merge };
}
