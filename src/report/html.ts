import { NONE } from '../diff/assignment.js';
import { lineOf } from '../diff/changes.js';
import { isProse, rowsOf } from '../diff/walk.js';
import type { Bytes } from '../platform/index.js';
import type { ViewOptions } from '../types/options.js';
import { ELEMENT } from '../xml/tree/columns.js';
import { Colours, escapeHtml } from './colours.js';
import { type MarkedSource, markSources } from './marks.js';
import { page } from './page.js';
import { dedent, indentationAt, plural, summary, type Viewed } from './view.js';

/** An element with running text is shown in one row up to this many bytes, and child by child if longer. */
const LONGEST_ROW = 2_000;
/** An unchanged neighbour up to this long is shown beside a change. */
const LONGEST_CONTEXT = 240;

/** The rows follow the tree and not the lines, so that the sides line up however either file is laid out. */
export function renderHtml(viewed: Viewed, { oldName = 'old', newName = 'new' }: ViewOptions): string {
  return page(escapeHtml(oldName), escapeHtml(newName), summary(viewed.changes), rowsFor(viewed, ''));
}

/** One of several files on a page: its name, a summary, and its rows if it has content to show. */
export interface Section {
  readonly name: string;
  readonly outcome: string;
  readonly rows?: string;
}

export function renderSections(sections: readonly Section[], oldName: string, newName: string): string {
  const index = sections.map(({ name, outcome, rows }, at) => {
    const shown = escapeHtml(name);
    return `<li>${rows === undefined ? shown : `<a href="#file${at}">${shown}</a>`}: ${escapeHtml(outcome)}</li>`;
  });
  const bodies = sections.map(({ name, rows }, at) =>
    rows === undefined ? '' : `\n<h2 id="file${at}">${escapeHtml(name)}</h2>\n${rows}`,
  );
  const heading = sections.length === 0 ? 'no changes' : plural(sections.length, 'file');
  return page(escapeHtml(oldName), escapeHtml(newName), heading, `<ul>${index.join('\n')}</ul>${bodies.join('')}`);
}

/** `idPrefix` keeps the links of one file's moves apart from another's. */
export function rowsFor(viewed: Viewed, idPrefix: string): string {
  const table = new Table(viewed, idPrefix);
  table.doctype();
  table.children(0, 0, 0);
  return table.rows.join('\n');
}

/** The row for a file that only one side has. */
export function rowForFile(text: Bytes, isAdded: boolean): string {
  const tag = isAdded ? 'ins' : 'del';
  const own = cell(
    1,
    `<${tag} class="block">${new Colours(text, 0, text.length).html(0, text.length).trimEnd()}</${tag}>`,
  );
  return row(isAdded ? EMPTY_CELL + own : own + EMPTY_CELL, 0, true);
}

type Span = readonly [start: number, stop: number];

class Table {
  readonly rows: string[] = [];
  private readonly old: MarkedSource;
  private readonly fresh: MarkedSource;

  constructor(
    private readonly viewed: Viewed,
    idPrefix: string,
  ) {
    [this.old, this.fresh] = markSources(viewed, idPrefix);
  }

  doctype(): void {
    const { before, after } = this.viewed.assignment;
    if (before.doctype === after.doctype) return;
    const cells = [[before, 'del'] as const, [after, 'ins'] as const].map(([tree, tag]) =>
      tree.doctype === undefined ? EMPTY_CELL : cell(lineOf(tree, 0), `<${tag}>${escapeHtml(tree.doctype)}</${tag}>`),
    );
    this.rows.push(row(cells.join(''), 0, true));
  }

  children(x: number, y: number, depth: number): void {
    const { old, fresh } = this;
    let unchanged: (readonly [number, number])[] = [];
    for (const pair of rowsOf(this.viewed.assignment, x, y)) {
      const [left, right] = [spanOf(old, pair[0]), spanOf(fresh, pair[1])];
      if (this.isChanged(left, right)) {
        this.context(unchanged, depth);
        unchanged = [];
        this.changed(pair[0], pair[1], depth);
      } else if (left && right && !old.tree.isBlank(pair[0])) unchanged.push(pair);
    }
    this.context(unchanged, depth);
  }

  private changed(x: number, y: number, depth: number): void {
    const [before, after] = [this.old.tree, this.fresh.tree];
    const hasChildren =
      x !== NONE && y !== NONE && before.kinds[x] === ELEMENT && before.firstChild(x) < before.subtreeEnds[x];
    const isShort = hasChildren && Math.max(before.length(x), after.length(y)) <= LONGEST_ROW;
    if (
      !hasChildren ||
      (isShort && (isProse(before, x) || isProse(after, y) || after.firstChild(y) === after.subtreeEnds[y]))
    ) {
      this.add(spanOf(this.old, x), spanOf(this.fresh, y), depth);
      return;
    }
    this.add([before.sourceStarts[x], before.contentStart(x)], [after.sourceStarts[y], after.contentStart(y)], depth);
    this.children(x, y, depth + 1);
    this.add([before.contentStop(x), before.sourceEnds[x]], [after.contentStop(y), after.sourceEnds[y]], depth);
  }

  /**
   * Adds unchanged siblings: the first and last if short, and the rest in a closed fold, which the browser need not lay
   * out.
   */
  private context(pairs: (readonly [number, number])[], depth: number): void {
    const { old, fresh } = this;
    const isShort = (at: number): boolean =>
      at >= 0 && at < pairs.length && fresh.tree.length(pairs[at][1]) <= LONGEST_CONTEXT;
    const show = ([x, y]: readonly [number, number]): void => this.add(spanOf(old, x), spanOf(fresh, y), depth);
    const start = isShort(0) ? 1 : 0;
    const end = pairs.length > start && isShort(pairs.length - 1) ? pairs.length - 1 : pairs.length;
    pairs.slice(0, start).forEach(show);
    if (end - start === 1 && isShort(start)) show(pairs[start]);
    else if (end > start) {
      const [from, to] = [fresh.tree.sourceStarts[pairs[start][1]], fresh.tree.sourceEnds[pairs[end - 1][1]]];
      const lines = fresh.tree.source.lineAt(to) - fresh.tree.source.lineAt(from) + 1;
      const label = plural(lines, 'unchanged line');
      this.rows.push(
        `<details style="--depth:${depth}"><summary>${label}</summary><pre>${dedent(escapeHtml(fresh.text(from, to)), indentationAt(fresh.tree, from))}</pre></details>`,
      );
    }
    pairs.slice(end).forEach(show);
  }

  private add(left: Span | undefined, right: Span | undefined, depth: number): void {
    const side = (source: MarkedSource, span: Span | undefined): string =>
      span
        ? cell(source.tree.source.lineAt(span[0]), dedent(source.html(...span), indentationAt(source.tree, span[0])))
        : EMPTY_CELL;
    this.rows.push(row(side(this.old, left) + side(this.fresh, right), depth, this.isChanged(left, right)));
  }

  private isChanged(left: Span | undefined, right: Span | undefined): boolean {
    return (left !== undefined && this.old.hasMarks(...left)) || (right !== undefined && this.fresh.hasMarks(...right));
  }
}

const EMPTY_CELL = '<i></i><pre class="none"></pre>';

function cell(line: number, html: string): string {
  // An HTML parser drops a line break at the start of a `<pre>`.
  return `<i>${line}</i><pre>${html.startsWith('\n') ? '\n' : ''}${html}</pre>`;
}

function row(cells: string, depth: number, changed: boolean): string {
  return `<div class="row${changed ? ' change" tabindex="-1' : ''}" style="--depth:${depth}">${cells}</div>`;
}

function spanOf({ tree }: MarkedSource, node: number): Span | undefined {
  return node === NONE ? undefined : [tree.sourceStarts[node], tree.sourceEnds[node]];
}
