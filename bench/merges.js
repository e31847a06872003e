// Replays the merges in a git history: every XML file that both parents changed, against what people committed.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { diff, merge, parse } from '../dist/index.js';
import { inScratch, row } from './measure.js';

const OUTCOMES = {
  asGit: 'git merges cleanly, and so do we, to its content or that of the commit',
  stops: 'git merges cleanly, and we conflict',
  departs: 'git merges cleanly, and we merge to something else',
  agrees: 'git conflicts, and we merge to what was committed, but for whitespace and order',
  differs: 'git conflicts, and we merge to something else',
  conflicts: 'git conflicts, and so do we',
  fails: 'we end in an error',
};
const FOR_READING = ['stops', 'departs', 'differs', 'fails'];

export function merges(repository = '.') {
  const found = Object.fromEntries(Object.keys(OUTCOMES).map((outcome) => [outcome, []]));
  for (const { name, versions } of casesIn(repository)) found[outcomeOf(...versions)].push(name);
  const total = (outcomes) => outcomes.reduce((sum, outcome) => sum + found[outcome].length, 0);
  const groups = [['asGit', 'stops', 'departs'], ['agrees', 'differs', 'conflicts'], Object.keys(OUTCOMES)];
  row([`Of ${total(groups[2])} merges of XML files`, 'Count', 'Share of its kind'], true);
  for (const [outcome, { length }] of Object.entries(found)) {
    const whole = total(groups.find((group) => group.includes(outcome)));
    row([OUTCOMES[outcome], length, whole === 0 ? '' : `${((100 * length) / whole).toFixed(1)}%`]);
  }
  for (const outcome of FOR_READING) for (const name of found[outcome]) console.log(`${outcome} ${name}`);
}

function git(repository, ...args) {
  const { status, stdout } = spawnSync('git', ['-C', repository, ...args], { maxBuffer: 2 ** 30 });
  return status === 0 ? stdout : undefined;
}

function* casesIn(repository) {
  const history = git(repository, 'rev-list', '--parents', '--min-parents=2', '--max-parents=2', 'HEAD');
  if (!history) throw new Error(`${repository} is no git repository with commits`);
  for (const line of history.toString().split('\n').filter(Boolean)) {
    const [commit, ours, theirs] = line.split(' ');
    const base = git(repository, 'merge-base', ours, theirs)?.toString().trim();
    if (!base) continue;
    const changedBy = (side) =>
      git(repository, 'diff', '--name-only', '--no-renames', '--diff-filter=M', '-z', base, side)
        .toString()
        .split('\0');
    const inTheirs = new Set(changedBy(theirs));
    for (const path of changedBy(ours).filter((each) => each && inTheirs.has(each))) {
      const versionAt = (revision) => git(repository, 'cat-file', 'blob', `${revision}:${path}`);
      if (!isXml(versionAt(base))) continue;
      const versions = [base, ours, theirs, commit].map(versionAt);
      if (versions.every(isXml) && !versions[1].equals(versions[2]))
        yield { name: `${commit.slice(0, 10)} ${path}`, versions };
    }
  }
}

function isXml(bytes) {
  try {
    return Boolean(bytes && parse(bytes));
  } catch {
    return false;
  }
}

function outcomeOf(base, ours, theirs, committed) {
  const files = [ours, base, theirs].map((bytes, at) => {
    writeFileSync(inScratch(`version-${at}`), bytes);
    return inScratch(`version-${at}`);
  });
  const byLines = git('.', 'merge-file', '--stdout', ...files);
  let result;
  try {
    result = merge(base, ours, theirs);
  } catch {
    return 'fails';
  }
  if (result.conflicts.length > 0) return byLines ? 'stops' : 'conflicts';
  const isLike = (other, unordered) =>
    isXml(other) && diff(result.document, other, { normalizeSpace: true, unordered }).equal;
  if (!byLines) return isLike(committed, true) ? 'agrees' : 'differs';
  return isLike(byLines, false) || isLike(committed, false) ? 'asGit' : 'departs';
}
