// The script of both pages. Next and Previous go on from the current stop while that is in sight, and otherwise from what
// the reader sees. Each count is one of changes, as in the heading: a stop may hold several, and a move has two stops.
export const SCRIPT = `
const [header, count, filter] = ['header', '#count', '#kind'].map((selector) => document.querySelector(selector));
const each = (selector, root = document) => [...root.querySelectorAll(selector)];
const all = each('.file').flatMap((file, at) =>
  each('.change', file).map((row) => ({
    row,
    changes: row.dataset.changes.split(' ').map((token) => token.split(':')).map(([kind, number]) => ({ kind, id: at + ' ' + number })),
  })));
const idsOf = (stop, kinds) => stop.changes.filter(({ kind }) => !kinds || kinds.includes(kind)).map(({ id }) => id);
const countOf = (kinds) => new Set(all.flatMap((stop) => idsOf(stop, kinds))).size;
let stops, numbers, current;

function choose() {
  const kinds = filter.value && [filter.value, filter.value + '-words'];
  const numberOf = new Map();
  stops = [];
  numbers = [];
  for (const stop of all) {
    const ids = idsOf(stop, kinds);
    stop.row.hidden = ids.length === 0;
    if (stop.row.hidden) continue;
    for (const id of ids) if (!numberOf.has(id)) numberOf.set(id, numberOf.size + 1);
    const own = ids.map((id) => numberOf.get(id)).sort((a, b) => a - b);
    stops.push(stop.row);
    numbers.push([...new Set([own[0], own.at(-1)])].join('–'));
  }
  numbers.total = numberOf.size;
  count.textContent = numbers.total + ' in all';
  count.style.minWidth = 3 * String(numbers.total).length + 4 + 'ch';
  current?.classList.remove('current');
  current = undefined;
  document.body.classList.toggle('filtered', Boolean(kinds));
  for (const part of each('.file, .table')) part.hidden = kinds && !part.closest('.change') && !part.querySelector('.change:not([hidden])');
  const leadsNowhere = (link) => !link || document.getElementById(link.hash.slice(1)).closest('[hidden]');
  for (const entry of each('#index li')) entry.hidden = kinds && leadsNowhere(entry.querySelector('a'));
  for (const folder of each('#index > div')) folder.hidden = !folder.querySelector('li:not([hidden])');
  for (const link of each('.moved > a')) link.inert = leadsNowhere(link);
}

function go(by, takesFocus) {
  if (stops.length === 0) return;
  const top = header.offsetHeight;
  const boxOf = (row) => (row.closest('.file:not([open], section)') ?? row).getBoundingClientRect();
  const box = current && boxOf(current);
  let at = stops.indexOf(current) + by;
  if (!box || box.bottom < top || box.top > innerHeight) {
    const below = stops.findIndex((row) => boxOf(row).top >= top - 1);
    at = (below < 0 ? stops.length : below) + Math.min(0, by);
  }
  at = (at + stops.length) % stops.length;
  current?.classList.remove('current');
  current = stops[at];
  current.classList.add('current');
  current.closest('details')?.setAttribute('open', '');
  if (takesFocus) current.focus({ preventScroll: true });
  if (current.matches('tr')) current.querySelector('del, ins, small')?.scrollIntoView({ block: 'nearest', inline: 'center' });
  current.scrollIntoView({ block: current.offsetHeight > innerHeight / 2 ? 'start' : 'center' });
  current.closest('.table')?.scrollIntoView({ block: 'nearest' });
  count.textContent = numbers[at] + ' of ' + numbers.total;
}

for (const option of [...filter.options]) {
  const whole = countOf(option.value && [option.value]);
  const partial = countOf([option.value + '-words']);
  if (whole + partial === 0 && option.value) option.remove();
  else option.textContent += ' (' + whole + (partial > 0 ? ', and words in ' + partial : '') + ')';
}
choose();
filter.addEventListener('change', choose);
new ResizeObserver(() => document.documentElement.style.setProperty('--top', header.offsetHeight + 'px')).observe(header);
document.getElementById('previous').addEventListener('click', () => go(-1));
document.getElementById('next').addEventListener('click', () => go(1));
addEventListener('keydown', (event) => {
  const by = { n: 1, j: 1, p: -1, k: -1 }[event.key];
  if (!by || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  go(by, true);
});

function unfoldTarget(hash) {
  const file = document.getElementById(hash.slice(1));
  if (file?.matches('details')) file.open = true;
}
unfoldTarget(location.hash);
for (const link of each('#index a')) link.addEventListener('click', () => unfoldTarget(link.hash));
for (const file of each('details.file'))
  file.addEventListener('toggle', () => file.open || file.scrollIntoView({ block: 'nearest' }));
addEventListener('beforeprint', () => each('details.file').forEach((file) => (file.open = true)));
`;
