// Shows where this build and another differ in output, warnings or exit status, under many mixes of options. Run it after
// a change that should alter no behaviour.
//
//     compare-builds.js OTHER-CHECKOUT FOLDER...
//
// Each FOLDER holds cases: folders with old.xml and new.xml, or with base.xml, ours.xml and theirs.xml.
// MIXES sets the mixes for each case (6), and LARGEST the bytes of the largest case (100000).
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';

const [other, ...folders] = process.argv.slice(2);
const roots = [resolve(other), resolve('.')];
const builds = await Promise.all(roots.map((root) => import(pathToFileURL(join(root, 'dist/index.js')))));
const { MIXES = 6, LARGEST = 100_000 } = process.env;

/** Each option, with the flags that say the same. */
const MERGING = [
  [{ unordered: true }, '--unordered=//*'],
  [{ unordered: ['/*'] }, '--unordered=/*'],
  [{ ids: ['//@id'] }, '--ids=//@id'],
  [{ keys: { item: '@name' } }, '--key=item=@name'],
  [{ split: ['//@class'] }, '--split=//@class'],
  [{ xpath: '3.1' }, '--xpath=3.1'],
  [{ lenient: true }, '--lenient'],
];
const SETTLING = [
  [{ prefer: 'theirs' }, '--prefer=theirs'],
  [{ oursAt: ['/*/*[1]'] }, '--ours-at=/*/*[1]'],
  [{ diff3: true }, '--diff3'],
];
const COMPARING = [
  [{ ignoreWhitespace: true }, '--ignore-whitespace'],
  [{ normalizeSpace: true }, '--normalize-space'],
  [{ ignoreCase: true }, '--ignore-case'],
  [{ ignoreComments: true }, '--ignore-comments'],
  [{ ignorePrefixes: true }, '--ignore-prefixes'],
  [{ ignoreNamespaces: true }, '--ignore-namespaces'],
  [{ ignoreDoctype: true }, '--ignore-doctype'],
  [{ tolerance: 1 }, '--tolerance=1'],
  [{ ignore: ['/*/*[2]', '//@absent'] }, '--ignore=/*/*[2]'],
  [{ textOnly: ['/*/*[1]'] }, '--text-only=/*/*[1]'],
  [{ only: ['/*/*'] }, '--only=/*/*'],
  [{ embedded: ['//@value'] }, '--embedded=//@value'],
  [{ allowExtra: true }, '--allow-extra'],
  [{ placeholders: true }, '--placeholders'],
  [{ anchored: true }, '--anchored'],
];
const FORMATS = ['xupdate', 'rfc5261', 'text', 'stat', 'json', 'html', 'markdown', 'redline', 'merged', 'marked'];

let [tried, differing] = [0, 0];

function compare(what, run) {
  const [old, fresh] = [0, 1].map((at) => {
    const warnings = [];
    try {
      return JSON.stringify([run(at, (warning) => warnings.push(warning)), warnings]);
    } catch (error) {
      return JSON.stringify([error.code, error.message, warnings]);
    }
  });
  tried++;
  if (old === fresh) return;
  differing++;
  let at = 0;
  while (old[at] === fresh[at]) at++;
  const [was, now] = [old, fresh].map((text) => text.slice(Math.max(0, at - 40), at + 100));
  console.log(`${what}\n  was: ${was}\n  now: ${now}`);
}

function compareCommand(...args) {
  compare(args.join(' '), (at) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [join(roots[at], 'bin/xupdiff.js'), ...args]);
    return [status, String(stdout), String(stderr)];
  });
}

function mixesOf(choices, seed) {
  return fc
    .sample(fc.shuffledSubarray(choices, { maxLength: 3 }), { seed, numRuns: Number(MIXES) })
    .map((mix) => [Object.assign({}, ...mix.map(([options]) => options)), mix.map(([, flag]) => flag)]);
}

function comparePair(paths, seed) {
  const [old, fresh] = paths.map((path) => readFileSync(path));
  for (const [turn, [options, flags]] of mixesOf([...MERGING, ...COMPARING], seed).entries()) {
    const what = `${paths[0]} ${JSON.stringify(options)}`;
    const format = FORMATS[(seed + turn) % FORMATS.length];
    compare(`${format} ${what}`, (at, onWarning) => {
      const result = builds[at].diff(old, fresh, { ...options, onWarning });
      return [result.equal, builds[at].render(result, format)];
    });
    compare(`verify ${what}`, (at, onWarning) => {
      const patch = builds[at].createPatch(old, fresh, options);
      return [patch, builds[at].verifyPatch(old, patch, fresh, { ...options, onWarning })];
    });
    compare(`assert ${what}`, (at, onWarning) => builds[at].assertXmlEqual(fresh, old, { ...options, onWarning }));
    compare(`tidy ${what}`, (at, onWarning) => String(builds[at].tidy(old, { ...options, onWarning })));
    if (turn === 0) compareCommand(...paths, `--format=${format}`, ...flags);
  }
}

function compareMerge(paths, seed) {
  const versions = paths.map((path) => readFileSync(path));
  for (const [turn, [options, flags]] of mixesOf([...MERGING, ...SETTLING], seed).entries()) {
    compare(`merge ${paths[0]} ${JSON.stringify(options)}`, (at, onWarning) => {
      const { document, conflicts } = builds[at].merge(...versions, { ...options, onWarning });
      return [String(document), conflicts];
    });
    if (turn === 0) compareCommand('merge', ...paths, ...flags);
  }
}

for (const command of 'diff review apply verify edit query merge resolve tidy git-diff git-merge'.split(' '))
  for (const flag of ['-h', '--help', '--max-size=x', '--xpath=2']) compareCommand(command, flag);
for (const folder of folders) {
  const cases = readdirSync(folder).map((name) => join(folder, name));
  for (const [seed, each] of cases.entries()) {
    const names = existsSync(join(each, 'base.xml')) ? ['base', 'ours', 'theirs'] : ['old', 'new'];
    const paths = names.map((name) => join(each, `${name}.xml`));
    if (!paths.every((path) => existsSync(path) && statSync(path).size <= LARGEST)) continue;
    (names.length === 3 ? compareMerge : comparePair)(paths, seed);
    if (seed % 10 === 1) compareCommand(cases[seed - 1], each, `--format=${FORMATS[2 + (((seed - 1) / 10) % 6)]}`);
  }
}
console.log(`${differing} of ${tried} runs differ`);
process.exitCode = Number(differing > 0);
