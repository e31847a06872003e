import { entryOf } from '../../base/collections.js';
import { sha256 } from '../../platform/index.js';
import { compareCodePoints } from '../../xml/characters.js';
import { escapeHtml } from './colours.js';
import { SCRIPT } from './script.js';
import { FILTERS } from './stops.js';
import { STYLES } from './style.js';

/** In characters of HTML. Files are open until they add up to this, since a browser lays out all that is open. */
const MOST_OPEN = 1_500_000;

/** One file on a page. Only `rows` is HTML. */
export interface Section {
  readonly name: string;
  readonly status: keyof typeof BADGES;
  readonly outcome: string;
  readonly remarks: readonly string[];
  /** Missing if there is no content to show. */
  readonly rows?: string | undefined;
}

/** The letters are those of `git status`. */
const BADGES = { added: 'A', deleted: 'D', changed: 'M', renamed: 'R', equal: '=', error: '!' };

export interface PageOptions {
  readonly oldName?: string | undefined;
  readonly newName?: string | undefined;
  readonly look: 'sides' | 'redline';
}

export function pageOfOne(
  { outcome, remarks, rows = '' }: Omit<Section, 'name' | 'status'>,
  options: PageOptions,
): string {
  return page(outcome, '', `${remarksOf(remarks)}<section class="file">\n${rows}\n</section>`, options);
}

/** An index of the files by folder, and then each that has content, in the same order. */
export function pageOfMany(heading: string, sections: readonly Section[], options: PageOptions): string {
  const folderOf = ({ name }: Section): string => name.slice(0, name.lastIndexOf('/') + 1);
  const folders = new Map<string, string[]>();
  const bodies: string[] = [];
  let room = MOST_OPEN;
  for (const section of sections.toSorted((a, b) => compareCodePoints(folderOf(a), folderOf(b)))) {
    const { name, status, outcome, remarks, rows } = section;
    const id = `file${bodies.length}`;
    const badge = `<span class="badge ${status}" role="img" aria-label="${status}" title="${status}">${BADGES[status]}</span>`;
    const base = escapeHtml(name.slice(folderOf(section).length));
    const link = rows === undefined ? `<b>${base}</b>` : `<a href="#${id}">${base}</a>`;
    const words = escapeHtml([outcome, ...remarks].join('; '));
    entryOf(folders, folderOf(section), () => []).push(`<li>${badge}${link} <small>${words}</small></li>`);
    if (rows === undefined) continue;
    const isOpen = rows.length <= room;
    if (isOpen) room -= rows.length;
    const summary = `<summary>${badge}<h2>${escapeHtml(name)}</h2> <small>${escapeHtml(outcome)}</small></summary>`;
    bodies.push(
      `\n<details class="file" id="${id}"${isOpen ? ' open' : ''}>${summary}${remarksOf(remarks)}\n${rows}\n</details>`,
    );
  }
  const index = Array.from(
    folders,
    ([folder, entries]) => `<div>${folder && `<h2>${escapeHtml(folder)}</h2>`}<ul>${entries.join('\n')}</ul></div>`,
  );
  const content = `<nav id="index" aria-label="Files">${index.join('\n')}</nav>${bodies.join('')}`;
  return page(heading, '<a href="#index">Files</a>', content, options);
}

function remarksOf(remarks: readonly string[]): string {
  return remarks.map((remark) => `<div class="remark">${escapeHtml(remark)}</div>`).join('');
}

/** The page's policy lets it load nothing, and run no script but its own. */
function page(
  heading: string,
  wayBack: string,
  content: string,
  { oldName = 'old', newName = 'new', look }: PageOptions,
): string {
  const digest = sha256().update(SCRIPT).digest('base64');
  const [old, fresh] = [oldName, newName].map(escapeHtml);
  const kinds = Object.entries({ '': 'All changes', ...FILTERS }).map(
    ([kind, label]) => `<option value="${kind}">${label}</option>`,
  );
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${digest}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${old} → ${fresh}</title>
<style>${STYLES.join('')}</style>
</head>
<body class="${look}">
<header>
<div class="bar"><span class="title">${old} → ${fresh}</span><span id="count" aria-live="polite"></span>
<div class="controls">${wayBack}<select id="kind" aria-label="Kind of change to show" autocomplete="off">${kinds.join('')}</select>
<button id="previous" type="button">Previous <kbd>p</kbd></button><button id="next" type="button">Next <kbd>n</kbd></button></div></div>
<div class="names"><b>${old}</b><b>${fresh}</b></div>
</header>
<main>
<h1>${escapeHtml(heading)}</h1>
${content}
</main>
<script>${SCRIPT}</script>
</body>
</html>
`;
}
