// Measurements of whole processes.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SHAPES } from './generate.js';
import { generatedPair, inScratch, isInstalled, race, row, run, show, writePair, XUPDIFF } from './measure.js';

function installedPeers() {
  const peers = isInstalled('xmldiff') ? { xmldiff: ['xmldiff'] } : {};
  try {
    import.meta.resolve('diff-dom');
    return { ...peers, 'diff-dom': [process.execPath, fileURLToPath(new URL('diff-dom.js', import.meta.url))] };
  } catch {
    return peers;
  }
}

function pairsIn(folder) {
  if (!folder) return SHAPES.map((shape) => [`${shape}, 1,000`, generatedPair(shape, 1000)]);
  const all = readdirSync(folder).map((name) => [name, ['old.xml', 'new.xml'].map((file) => join(folder, name, file))]);
  return all.filter(([, files]) => files.every(existsSync));
}

/** xupdiff beside its peers, and beside the time that xmllint takes only to parse both files. */
export function pairs(folder) {
  const tools = { xupdiff: XUPDIFF, ...installedPeers() };
  const floor = isInstalled('xmllint') ? [['xmllint', '--nonet', '--huge', '--noout']] : [];
  row(
    [
      'Pair',
      'New file',
      ...Object.keys(tools).map((name) => `${name}: time, memory, output`),
      ...floor.map(() => 'xupdiff over xmllint'),
    ],
    true,
  );
  for (const [name, files] of pairsIn(folder)) {
    const [ours, parse] = race(
      [XUPDIFF, ...floor].map((command) => [...command, ...files]),
      7,
    );
    const peers = Object.values(tools)
      .slice(1)
      .map((command) => run([...command, ...files], { statuses: [0], limit: 10 }));
    const cells = [ours, ...peers].map(
      (result) => show(result) + (result.failure ? '' : `, ${(result.bytes / 1000).toFixed(1)} KB`),
    );
    const ratio = floor.map(() => (ours.seconds / parse.seconds).toFixed(1));
    row([name, `${(statSync(files[1]).size / 1000).toFixed(0)} KB`, ...cells, ...ratio]);
  }
}

/** `query` and `edit` beside xmlstarlet. The paths are written for Vulkan's vk.xml. */
export function queries(file) {
  if (!file) throw new Error('queries needs the path of a copy of vk.xml');
  const [path, count] = ["//platform[@name='xcb']/@protect", "count(//command[contains(proto/name,'Buffer')])"];
  const hasPeer = isInstalled('xmlstarlet');
  row(['Command', 'xupdiff', ...(hasPeer ? ['xmlstarlet'] : [])], true);
  for (const [name, ours, theirs] of [
    [`query ${path}`, ['query', file, path], ['sel', '-t', '-v', path]],
    [`query ${count}`, ['query', file, count], ['sel', '-t', '-v', count]],
    [`edit -s ${path} --set X`, ['edit', file, '-s', path, '--set', 'X'], ['ed', '-P', '-u', path, '-v', 'X']],
  ]) {
    const commands = [[...XUPDIFF, ...ours], ...(hasPeer ? [['xmlstarlet', ...theirs, file]] : [])];
    row([`\`${name}\``, ...race(commands, 15, { statuses: [0] }).map(show)]);
  }
}

export function growth() {
  const counts = [5_000, 50_000, 500_000];
  row(['Shape', ...counts.map((count) => count.toLocaleString('en')), 'apply, at the largest'], true);
  for (const shape of SHAPES) {
    const output = inScratch('patch');
    let files;
    const results = counts.map((count) => {
      files = generatedPair(shape, count);
      return race([[...XUPDIFF, ...files]], 3, { output })[0];
    });
    row([shape, ...results.map(show), show(run([...XUPDIFF, 'apply', files[0], output], { statuses: [0] }))]);
  }
}

export function tasks() {
  row(['Command', 'Result'], true);
  const small = generatedPair('records', 240);
  const [command, node] = race(
    [
      [...XUPDIFF, ...small],
      [process.execPath, '-e', '0'],
    ],
    31,
  );
  row(['A 30 KB pair, more than `node -e 0`', `${((command.seconds - node.seconds) * 1000).toFixed(0)} ms`]);
  const [plain] = race([[...XUPDIFF, '-q', ...generatedPair('records', 50_000)]], 3);
  const [unordered] = race([[...XUPDIFF, '-q', '--unordered', ...generatedPair('shuffled', 50_000)]], 3, {
    statuses: [0],
  });
  row(['`-q` on 50,000 records, 1% changed', show(plain)]);
  row(['`-q --unordered` on 50,000 shuffled records', show(unordered)]);

  const ids = Array.from({ length: 20_000 }, (_, at) => at);
  const updates = ids.slice(0, 1000).map((at) => `<xu:update select="/r/i[@id='n${at * 20}']">x</xu:update>`);
  const [list, script] = writePair([
    `<r>${ids.map((at) => `<i id="n${at}" k="${at % 2}"><v>${at}</v></i>`).join('')}</r>`,
    `<xu:modifications xmlns:xu="http://www.xmldb.org/xupdate">${updates.join('')}</xu:modifications>`,
  ]);
  for (const version of ['1.0', '3.1']) {
    const time = (...args) => show(race([[...XUPDIFF, ...args, '--xpath', version]], 5, { statuses: [0] })[0]);
    for (const xpath of ['//v', "//i[@k='1']"])
      row([`\`${xpath}\` over 20,000 siblings, XPath ${version}`, time('query', list, xpath)]);
    row([`1,000 instructions \`/r/i[@id='…']\` on those, XPath ${version}`, time('apply', list, script)]);
  }
}

/** The largest inputs that must work, and the cost of refusing those past a limit. */
export function limits() {
  row(['Input', 'Result'], true);
  const accepted = (name, files) =>
    row([
      `${name} (${(statSync(files[0]).size / 1e6).toFixed(0)} MB)`,
      show(run([...XUPDIFF, ...files], { statuses: [1], limit: 600 })),
    ]);
  accepted('1,000,000 records, 1% changed', generatedPair('records', 1_000_000));
  accepted('1,320,000 records, 1% changed', generatedPair('records', 1_320_000));
  for (const shape of ['shuffled', 'reindented'])
    accepted(`1,210,000 records, ${shape}`, generatedPair(shape, 1_210_000));
  const list = (value) =>
    `<r>${Array.from({ length: 4_999_999 }, (_, at) => `<a k="${at}">${value(at)}</a>`).join('')}</r>`;
  accepted('5,000,000 children, every other one changed', writePair([list(() => 'x'), list((at) => 'xy'[at % 2])]));
  const text = (word) => `<r>${'a &amp; é\r\n'.repeat(2.2e6)}${word}${'b &lt; é\r\n'.repeat(2.2e6)}</r>`;
  accepted('One text with references, one word changed', writePair([text('old'), text('new')]));
  const attributes = (value) =>
    `<r${Array.from({ length: 100_000 }, (_, at) => ` a${at}="${at % 100 ? at : value}"`).join('')}/>`;
  accepted('100,000 attributes, 1% changed', writePair([attributes('x'), attributes('y')]));
  const entities = Array.from({ length: 10 }, (_, at) => `<!ENTITY e${at + 1} "${`&e${at};`.repeat(10)}">`);
  const script = (body) =>
    `<xu:modifications xmlns:xu="http://www.xmldb.org/xupdate">${body.repeat(40)}</xu:modifications>`;
  for (const [name, document, patch] of [
    ['40,000,000 nodes in 160 MB', `<r>${'<a/>'.repeat(39_999_990)}</r>`, script('')],
    ['1,000,000 levels', '<a>'.repeat(1e6), script('')],
    ['entities that expand to 20 GB', `<!DOCTYPE r [<!ENTITY e0 "ha">${entities.join('')}]><r>&e10;</r>`, script('')],
    [
      'a script that copies the root into itself 40 times',
      '<r/>',
      script('<xu:append select="/r"><xu:value-of select="/r"/></xu:append>'),
    ],
    ['a script that appends to every element 40 times', '<r/>', script('<xu:append select="//*"><a/></xu:append>')],
  ]) {
    row([`Refusing ${name}`, show(run([...XUPDIFF, 'apply', ...writePair([document, patch])], { statuses: [2] }))]);
  }
}
