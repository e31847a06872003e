import { isUtf8 } from 'node:buffer';
import { lstatSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { parse } from '../../index.js';
import { without } from '../../options/table.js';
import { terminals } from '../builtins.js';
import { type Command, type Flags, Trouble } from '../command.js';
import { reportConflicts } from '../commands/merge.js';
import { deliver, say } from '../deliver.js';
import { CONFIG, flagsIn, INPUT, optionsOf } from '../flags.js';
import { claimToBeXml } from '../folders/compare.js';
import { nameOf } from '../folders/files.js';
import { markerSizeOf } from '../git/driver-call.js';
import { refuseMarkersIn } from '../git/merge.js';
import { gitAttribute, workingTree } from '../git/run-git.js';
import { gunzipped, readBytes } from '../input.js';
import { naming } from '../messages.js';
import { SETTLING, SettingsFinder } from '../settings.js';
import { BY_TREES, MarkedFile, markerSizeIn, SIDES } from './hunks.js';
import { Settling } from './settle.js';
import { checkedOut, stoppedOperation, type Unmerged, unmergedFiles } from './stopped.js';
import { Trials } from './trials.js';
import { isWellFormed, VersionFinder } from './versions.js';

type Resolution = 'resolved' | 'open' | 'not XML' | 'refused';

export const resolveCommand: Command = {
  operands: '[FILE...]',
  least: 0,
  most: Number.POSITIVE_INFINITY,
  summary:
    'Finish the XML files of a stopped merge, rebase or cherry-pick. On a terminal, asks about each conflict that is left. Stages nothing. Exits 0 if none is left, 1 if some are, 2 on trouble.',
  flags: {
    'Conflicts:': flagsIn('conflicts'),
    'How elements are matched:': { ...flagsIn('identity'), ...CONFIG },
    'Input:': INPUT,
  },
  common: ['prefer', 'ours-at', 'theirs-at', 'key'],
  examples: [
    ['xupdiff resolve', 'Settle what trees can, and ask about the rest'],
    ['xupdiff resolve pom.xml --theirs-at //version --prefer ours', 'Without questions'],
  ],
  run(paths, flags) {
    const root = workingTree();
    if (root === undefined) throw new Trouble('resolve needs a working tree');
    for (const path of paths)
      if (unmergedFiles([path]).length === 0) throw new Trouble(`${path}: git does not list it as unmerged`);
    const all = unmergedFiles([relative('', root) || '.']);
    const files = paths.length > 0 ? unmergedFiles(paths) : all;
    if (files.length === 0) {
      say('no file is unmerged');
      return 0;
    }
    const { ours, theirs, next } = stoppedOperation();
    say(`ours is ${ours}; theirs is ${theirs}`);
    const finder = new SettingsFinder(flags, 'merging');
    const outcomes = files.map((file): Resolution => {
      try {
        return resolveFile(file, finder, flags);
      } catch (error) {
        if (!(error instanceof Trouble)) throw error;
        say(`${file.path}: left as it was: ${error.message}`);
        return 'refused';
      }
    });
    const [done, others] = ['resolved', 'not XML'].map((outcome) => files.filter((_, at) => outcomes[at] === outcome));
    if (others.length > 0)
      say(
        others.length === 1
          ? `${others[0].path}: not XML, so left as it is`
          : `${others.length} files are not XML, so left as they are`,
      );
    const rest = all.length > done.length ? 'finish the other unmerged files' : '';
    const steps = [
      `git add ${done.some(({ path }) => path.startsWith('-')) ? '-- ' : ''}${done.map(quoted).join(' ')}`,
      rest,
      next,
    ];
    if (done.length > 0) say(`look at the result; then ${steps.filter(Boolean).join(', and ')}`);
    const named = new Set(paths.map((path) => resolve(path)));
    const isOpen = outcomes.includes('open') || others.some(({ path }) => named.has(resolve(path)));
    return outcomes.includes('refused') ? 2 : Number(isOpen);
  },
};

function resolveFile(file: Unmerged, finder: SettingsFinder, flags: Flags): Resolution {
  const { path, exactPath, ids } = file;
  const staged = [0, 1, 2].map((stage) => {
    const bytes = ids[stage] && file.isRegular && checkedOut(file, ids[stage]);
    return bytes ? contentOf(bytes, file, flags) : Buffer.alloc(0);
  });
  const versions = staged.filter((_, stage) => ids[stage]);
  const given = optionsOf(flags);
  // In the working tree such a file has the encoding that git gives it, whatever its XML declaration says.
  const encoding = gitAttribute('working-tree-encoding', path) || given.encoding;
  const areWellFormed = (lenient?: boolean): boolean =>
    versions.every((each) => isWellFormed(each, { ...given, encoding, lenient }));
  const isStrict = areWellFormed();
  if (!file.isRegular || !(isStrict || claimToBeXml(path, versions))) return 'not XML';
  if (!ids[1] || !ids[2]) {
    say(
      `${path}: ${ids[1] ? 'theirs has' : ids[2] ? 'ours has' : 'both have'} no such file; keep it with git add, or remove it with git rm`,
    );
    return 'open';
  }
  if (!lstatSync(exactPath, { throwIfNoEntry: false })?.isFile())
    throw new Trouble('it is no longer a file in the working tree');
  const read = (): Buffer => contentOf(readBytes(path, flags, exactPath), file, flags);
  const working = read();
  const markerSize = naming({}, () => markerSizeIn(working, versions)) ?? markerSizeOf(path);
  const marked = naming({}, () => new MarkedFile(working, markerSize, versions));
  const { style } = marked;
  const options = {
    ...given,
    ...style,
    diff3: given.diff3 || style.diff3,
    encoding,
    markerSize,
    lenient: given.lenient || !isStrict,
  };
  const applied = finder.at(path);
  const trials = new Trials(staged, options, (three, prefer) => {
    const neutral = { ...without(options, SETTLING), prefer };
    return new Settling(three, neutral, applied.without(...SETTLING)).result();
  });
  const current = new VersionFinder(file, staged, options, trials).versionsIn(working, marked);
  if (!current) {
    naming({ document: path }, () => parse(working, options));
    const taken = SIDES.find((_, at) => working.equals(staged[at + 1]));
    say(
      `${path}: it has no conflict markers${taken ? `, and is exactly ${taken}, with no change of the other side` : ''}`,
    );
    return 'resolved';
  }
  refuseMarkersIn(staged[0]);
  const settling = new Settling(
    current,
    { ...options, theirsName: (style.theirsName ?? 'theirs') + BY_TREES },
    applied,
  );
  const asks = [0, 2].every(terminals().isatty);
  if (asks) settling.askAll(path);
  const { document, conflicts } = settling.result();
  if (!read().equals(working)) throw new Trouble('it has been changed meanwhile; run xupdiff resolve again');
  // If only the markers' labels would change, the file is right as it is.
  const result = new MarkedFile(Buffer.from(document), markerSize, current);
  if (!result.equals(marked) || options.diff3 !== style.diff3) deliver([path, document, exactPath]);
  const advice = `run xupdiff resolve ${asks ? 'again' : 'on a terminal, or with --prefer, --ours-at or --theirs-at'}`;
  // What the user has just answered needs no report.
  const listed = conflicts.filter((each) => !settling.hasAnswered(each));
  if (reportConflicts(listed, options, applied, path, advice) > 0) return 'open';
  say(`${path}: resolved${ids[0] ? '' : '; both sides added it, so it has all that either has'}`);
  return 'resolved';
}

/** Unpacked, and without the id that git puts into `$Id$`, which differs in each version. */
function contentOf(bytes: Buffer, { path }: Unmerged, flags: Flags): Buffer {
  const content = gunzipped(bytes, path, flags);
  if (!content.includes('$Id:') || !gitAttribute('ident', path)) return content;
  return Buffer.from(
    content.toString('latin1').replace(/\$Id:[^$\n]*\$/g, () => '$Id$'),
    'latin1',
  );
}

/** For a shell. A name that is not UTF-8 is shown with `\xe9`, which `$'…'` reads. */
function quoted({ path, exactPath }: Unmerged): string {
  if (!isUtf8(exactPath))
    return `$'${nameOf(Buffer.from(exactPath.toString('latin1').replace(/['\\]/g, '\\$&'), 'latin1'))}'`;
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}
