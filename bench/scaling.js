// Finds tasks whose cost grows faster than their input. A linear one takes about ten times as long for ten times the
// records, and a quadratic one up to a hundred times.
import { applyPatch, createPatch, diff, edit, merge, pick, query, render } from '../dist/index.js';
import { row } from './measure.js';

const SIZES = [2_000, 20_000];

const times = (count, make, between = '') => Array.from({ length: count }, (_, at) => make(at)).join(between);
const record = (at, value = 0) => `  <item id="p${at}" bin="b${at >> 1}"><stock>${value}</stock></item>\n`;
const stock = (count, value = () => 0) => `<stock>\n${times(count, (at) => record(at, value(at)))}</stock>\n`;
const every = (step, value) => (at) => (at % step === 0 ? value : 0);
const restocked = (count) => [stock(count), stock(count, every(3, 1))];
const inShelf = (xml) => `<stock><shelf>${xml.slice(7, -9)}</shelf></stock>`;
const everyOther = (count, odd) => `<stock>\n${times(count / 2, (at) => record(2 * at + odd))}</stock>\n`;
const styled = (count, value) => `<g style="${times(count, (at) => `p${at}:${value(at)}`, ';')}"/>`;
const prose = (count, word) => `<doc>${times(count, (at) => `<p>Rule ${at} is <b>${word(at)}</b> here.</p>\n`)}</doc>`;
const manifest = (count, from) =>
  `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" id="live" publishTime="2030-01-01T00:00:0${from}Z"><Period id="1">` +
  `${times(count, (at) => `<AdaptationSet id="${at}" lang="${at % 3 ? 'en' : `x${from}`}"/>`)}</Period></MPD>`;

/** Applies one instruction for every fourth record. */
const scripted = (instruction) => (count) =>
  applyPatch(
    stock(count),
    `<xu:modifications xmlns:xu="http://www.xmldb.org/xupdate">${times(count / 4, (at) => instruction(4 * at))}</xu:modifications>`,
  );

const TASKS = {
  "Updates of `/stock/item[@id='…']`": scripted(
    (at) => `<xu:update select="/stock/item[@id='p${at}']/stock">1</xu:update>`,
  ),
  "Removals of `//item[@id='…']`": scripted((at) => `<xu:remove select="//item[@id='p${at}']"/>`),
  'Insertions beside two records each': scripted(
    (at) => `<xu:insert-after select="/stock/item[@bin='b${at >> 1}']"><new/></xu:insert-after>`,
  ),
  'An anchored patch': (count) => createPatch(...restocked(count), { anchored: true }),
  'An anchored RFC 5261 patch': (count) => createPatch(...restocked(count), { anchored: true, format: 'rfc5261' }),
  'An anchored patch of insertions': (count) => createPatch(everyOther(count, 0), stock(count), { anchored: true }),
  'An anchored patch by keys with quotes': (count) =>
    createPatch(...restocked(count).map((xml) => xml.replaceAll('id="', `id="'&quot;`)), { anchored: true }),
  'A DASH patch': (count) => createPatch(manifest(count, 1), manifest(count, 2), { format: 'dash' }),
  'Changes with their addresses': (count) => render(diff(...restocked(count)), 'json'),
  'The text view': (count) => render(diff(everyOther(count, 0), stock(count, every(6, 1))), 'text'),
  'The HTML view': (count) => render(diff(...restocked(count)), 'html'),
  '`pick`, by a predicate': (count) =>
    pick(diff(everyOther(count, 0), everyOther(count, 1)), ({ kind }) => kind !== 'insert').changes,
  '`pick`, by an array': (count) => {
    const result = diff(...restocked(count));
    return render(pick(result, result.changes.slice(count / 6)), 'xupdate');
  },
  '`only`': (count) => createPatch(...restocked(count), { only: ['//item[position() mod 2 = 0]'] }),
  '`split`': (count) =>
    render(
      diff(
        styled(count, () => 0),
        styled(count, every(50, 1)),
        { split: ['//@style'] },
      ),
      'text',
    ),
  '`textOnly`': (count) =>
    createPatch(
      prose(count, () => 0),
      prose(count, every(3, 1)),
      { textOnly: ['//p'] },
    ),
  '`edit` with `create`, for each record': (count) =>
    edit(
      stock(count),
      Array.from({ length: count / 4 }, (_, at) => ({
        select: `/stock/item[@id='p${8 * at}']/note`,
        create: true,
        set: 'x',
      })),
    ),
  '`edit` with `setFrom`': (count) => edit(stock(count), [{ select: '//item/stock', setFrom: '. + 1' }]),
  'A query with a predicate': (count) => query(stock(count), '//item[stock < 1]'),
  'Merging edits': (count) => merge(...restocked(count), stock(count, every(5, 2))),
  'Merging what both have wrapped': (count) => merge(stock(count), ...restocked(count).map(inShelf)),
  'Merging what both have added': (count) => merge(stock(0), ...restocked(count)),
  'Merging with no base': (count) => merge(null, everyOther(count, 0), stock(count, every(6, 1)), { prefer: 'theirs' }),
  'Merging inside a value': (count) =>
    merge(...[() => 0, every(50, 1), (at) => every(50, 1)(at + 25)].map((value) => styled(count, value))),
};

function cpuTime(task, count) {
  const start = process.cpuUsage();
  task(count);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

export function scaling() {
  row(['Task', ...SIZES.map((size) => `${size.toLocaleString('en')} records`), 'Ratio'], true);
  for (const [name, task] of Object.entries(TASKS)) {
    task(SIZES[0]);
    const [small, large] = SIZES.map((size) => cpuTime(task, size));
    row([name, `${small.toFixed(0)} ms`, `${large.toFixed(0)} ms`, (large / small).toFixed(0)]);
  }
}
