import { sha256 } from '../../platform/index.js';
import { escapeHtml } from './colours.js';
import { STYLE } from './style.js';

// Next and Previous go on from the current change while that is in sight, and otherwise from what the reader sees.
const SCRIPT = `
const [header, count, filter] = ['header', '#count', '#kind'].map((selector) => document.querySelector(selector));
const all = [...document.querySelectorAll('.change')];
const isOfKind = (row, kind) => kind === '' || row.dataset.kinds.split(' ').includes(kind);
let changes = all;
let current;
function go(by) {
  if (changes.length === 0) return;
  const top = header.offsetHeight;
  const box = current?.getBoundingClientRect();
  let at = changes.indexOf(current) + by;
  if (!box || box.bottom < top || box.top > innerHeight) {
    const below = changes.findIndex((row) => row.getBoundingClientRect().top >= top - 1);
    at = (below < 0 ? changes.length : below) + Math.min(0, by);
  }
  at = (at + changes.length) % changes.length;
  current = changes[at];
  current.closest('details')?.setAttribute('open', '');
  current.focus({ preventScroll: true });
  current.scrollIntoView({ block: current.offsetHeight > innerHeight / 2 ? 'start' : 'center' });
  count.textContent = at + 1 + ' of ' + changes.length;
}
for (const option of [...filter.options]) {
  const { length } = all.filter((row) => isOfKind(row, option.value));
  if (length > 0 || option.value === '') option.textContent += ' (' + length + ')';
  else option.remove();
}
filter.addEventListener('change', () => {
  for (const row of all) row.hidden = !isOfKind(row, filter.value);
  for (const file of document.querySelectorAll('section'))
    file.hidden = filter.value !== '' && !file.querySelector('.change:not([hidden])');
  document.body.classList.toggle('filtered', filter.value !== '');
  changes = all.filter((row) => !row.hidden);
  current = undefined;
  count.textContent = '';
});
new ResizeObserver(() => document.documentElement.style.setProperty('--top', header.offsetHeight + 'px')).observe(header);
document.getElementById('previous').addEventListener('click', () => go(-1));
document.getElementById('next').addEventListener('click', () => go(1));
addEventListener('keydown', (event) => {
  const by = { n: 1, j: 1, p: -1, k: -1 }[event.key];
  if (!by || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  go(by);
});
`;

const KINDS = {
  '': 'All changes',
  insert: 'Insertions',
  delete: 'Deletions',
  update: 'Updates',
  rename: 'Renamings',
  move: 'Moves',
};

/** One file on a page. Only `rows` is HTML. */
export interface Section {
  readonly name: string;
  readonly outcome: string;
  readonly remarks: readonly string[];
  /** Missing if there is no content to show. */
  readonly rows?: string | undefined;
}

export interface PageOptions {
  readonly oldName?: string | undefined;
  readonly newName?: string | undefined;
  readonly look: 'sides' | 'redline';
}

export function pageOfOne({ outcome, remarks, rows = '' }: Omit<Section, 'name'>, options: PageOptions): string {
  return page(outcome, `${remarksOf(remarks)}<section>\n${rows}\n</section>`, options);
}

/** An index of the files, and then each that has content. */
export function pageOfMany(heading: string, sections: readonly Section[], options: PageOptions): string {
  const index = sections.map(({ name, outcome, remarks, rows }, at) => {
    const shown = escapeHtml(name);
    const words = escapeHtml([outcome, ...remarks].join('; '));
    return `<li>${rows === undefined ? shown : `<a href="#file${at}">${shown}</a>`}: ${words}</li>`;
  });
  const bodies = sections.map(({ name, remarks, rows }, at) =>
    rows === undefined
      ? ''
      : `\n<section id="file${at}"><h2>${escapeHtml(name)}</h2>${remarksOf(remarks)}\n${rows}\n</section>`,
  );
  return page(heading, `<ul>${index.join('\n')}</ul>${bodies.join('')}`, options);
}

function remarksOf(remarks: readonly string[]): string {
  return remarks.map((remark) => `<div class="remark">${escapeHtml(remark)}</div>`).join('');
}

/** The page's policy lets it load nothing, and run no script but its own. */
function page(heading: string, content: string, { oldName = 'old', newName = 'new', look }: PageOptions): string {
  const digest = sha256().update(SCRIPT).digest('base64');
  const [old, fresh] = [oldName, newName].map(escapeHtml);
  const kinds = Object.entries(KINDS).map(([kind, label]) => `<option value="${kind}">${label}</option>`);
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${digest}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${old} → ${fresh}</title>
<style>${STYLE}</style>
</head>
<body class="${look}">
<header>
<nav><h1>${escapeHtml(heading)}</h1><span id="count" aria-live="polite"></span>
<select id="kind" aria-label="Kind of change to show" autocomplete="off">${kinds.join('')}</select>
<button id="previous" type="button">Previous <kbd>p</kbd></button><button id="next" type="button">Next <kbd>n</kbd></button></nav>
<div class="names"><b>${old}</b><b>${fresh}</b></div>
</header>
<main>
${content}
</main>
<script>${SCRIPT}</script>
</body>
</html>
`;
}
