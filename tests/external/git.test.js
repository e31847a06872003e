import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BIN, ROOT, workspace } from '../support/cli.js';

const env = { ...process.env, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };

/** A repository with these files committed, set up by the very lines in docs/git.md. */
function repository(files, { plain = false } = {}) {
  const space = workspace(files);
  const git = (line) =>
    space.spawn('git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.org', ...line.split(' ')], { env });
  git('init -b main');
  const [, setUp] = /```sh\n([^`]*)```/.exec(readFileSync(join(ROOT, 'docs/git.md'), 'utf8'));
  if (!plain)
    assert.is(
      space.spawn('sh', ['-ec', setUp.replaceAll("'xupdiff ", `'"${process.execPath}" "${BIN}" `)], { env }).status,
      0,
    );
  const commit = (changes) => {
    for (const [name, content] of Object.entries(changes)) space.write(name, content);
    git('add -A');
    git('commit -m change');
  };
  commit({});
  return { ...space, git, commit };
}

test('git diff shows the text view for changed, added, deleted and ill-formed files', () => {
  const { git, commit } = repository({ '-a b.xml': '<r><v>1</v></r>', 'bad.xml': '<r/>', 'gone.xml': '<gone/>' });
  git('rm gone.xml');
  commit({ '-a b.xml': '<r><v>2</v></r>', 'bad.xml': '<r>', 'new.xml': '<new>\n</new>' });
  const { status, stdout } = git('diff HEAD~');
  assert.is(status, 0);
  assert.match(stdout, '--- a/-a b.xml\n+++ b/-a b.xml\nupdate /r/v @@ -1 +1\n  - 1\n  + 2\n');
  assert.match(stdout, 'xupdiff: b/bad.xml:1:4: ');
  assert.match(stdout, '--- a/gone.xml\n+++ /dev/null\ndelete /\n  - <gone/>\n');
  assert.match(stdout, '--- /dev/null\n+++ b/new.xml\ninsert /\n  + <new>\n  + </new>\n');
});

function mergeBranches(ours, theirs, options) {
  const { git, commit, read } = repository({ 'a.xml': '<r a="1" b="1"/>\n' }, options);
  git('checkout -b other');
  commit({ 'a.xml': theirs });
  git('checkout main');
  commit({ 'a.xml': ours });
  return [git('merge other -m merge').status, read('a.xml')];
}

test('git merges with the driver what it cannot merge alone', () => {
  const sides = ['<r a="2" b="1"/>\n', '<r a="1" b="2"/>\n'];
  assert.is(mergeBranches(...sides, { plain: true })[0], 1);
  assert.equal(mergeBranches(...sides), [0, '<r a="2" b="2"/>\n']);
});

test('git stops at a conflict, with markers in the file', () => {
  const marked = '<<<<<<< ours\n<r a="2" b="2"/>\n=======\n<r a="3" b="2"/>\n>>>>>>> theirs\n';
  assert.equal(mergeBranches('<r a="2" b="1"/>\n', '<r a="3" b="2"/>\n'), [1, marked]);
});

test.run();
