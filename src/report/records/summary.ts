import { entryOf } from '../../base/collections.js';
import { excerpt } from '../../base/error.js';
import { NONE } from '../../diff/assignment.js';
import type { Comparison } from '../../diff/compare.js';
import type { Owner, RecordFinder } from '../../diff/records.js';
import { kindOfElement } from '../../xml/tree/tree.js';
import { onOneLine, plural, shuffleRemark } from '../view.js';
import { type Row, Rows } from './rows.js';

/** How many fields are listed under one heading. The CSV has them all. */
const MOST_FIELDS = 20;
const LONGEST_FIELD = 100;

/** For each kind of record, the most affected first: what happened to how many, and below it the fields that changed. */
export function summaryLines(comparison: Comparison): string[] {
  const byKind = new Map<number, Row[]>();
  const outside: Row[] = [];
  const { all, owners } = new Rows(comparison);
  for (const row of all) (row.record ? entryOf(byKind, kindOf(row.record), () => []) : outside).push(row);
  const totals = [comparison.oldTree, comparison.newTree].map((tree) => tree.countKinds());
  const sizes = new Map(Array.from(byKind, ([kind, rows]) => [kind, new Set(rows.map(({ record }) => record)).size]));
  const kinds = [...byKind].sort(([a], [b]) => Number(sizes.get(b)) - Number(sizes.get(a)));
  const firsts = kinds.map(([, [{ record }]]) => record as Owner);
  const lines = kinds.flatMap(([kind, rows], at) => {
    const { name, finder, node } = firsts[at];
    const parent = finder.tree.name(finder.tree.parents[node]).qname;
    const title = firsts.some((other) => other !== firsts[at] && other.name === name) ? `${parent}/${name}` : name;
    // The old kind is another if the parent was renamed.
    const old = finder === owners.news ? comparison.assignment.oldOf(node) : NONE;
    const oldKind = old === NONE || totals[0].has(kind) ? kind : kindOf({ finder: owners.olds, node: old });
    const [was, is] = [totals[0].get(oldKind) ?? 0, totals[1].get(kind) ?? 0];
    const size = `of ${is}${was === is ? '' : ` (${was} before)`}`;
    return [
      `${title}: ${countsIn(rows)}, ${size}; ${knownBy(rows, owners.news)}`,
      ...fieldLines(rows.filter(isOfField)),
    ];
  });
  if (outside.length > 0) lines.push(`outside any record: ${plural(outside.length, 'change')}`, ...fieldLines(outside));
  if (lines.length === 0) lines.push(comparison.equal ? 'no changes' : 'no value changed, only whitespace');
  return [...lines, ...shuffleRemark(comparison)].map(onOneLine);
}

function kindOf({ finder: { tree }, node }: Pick<Owner, 'finder' | 'node'>): number {
  return kindOfElement(tree.original, tree.origin(node));
}

/** Whether a row is about a part of a record that both versions have. */
export function isOfField({ change, field }: Row): boolean {
  return change === 'changed' || (change === 'moved' && field !== '');
}

function countsIn(rows: readonly Row[]): string {
  const records = { added: new Set(), removed: new Set(), changed: new Set(), moved: new Set() };
  for (const row of rows) records[isOfField(row) ? 'changed' : row.change].add(row.record);
  return Object.entries(records)
    .flatMap(([change, { size }]) => (size > 0 ? `${size} ${change}` : []))
    .join(', ');
}

/** Records of one kind may have their keys in different fields. A key is inferred from the first records, so later ones may repeat it. */
function knownBy(rows: readonly Row[], news: RecordFinder): string {
  const records = new Set(rows.map(({ record }) => record as Owner));
  const keys = new Set([...records].flatMap(({ finder, node }) => finder.knownBy(node) ?? []));
  if (keys.size === 0) return 'they have no key';
  const kept = [...records].filter(({ finder }) => finder === news);
  const repeats = new Set(kept.map(({ key, node }) => `${news.tree.parents[node]} ${key}`)).size < kept.length;
  return `known by ${[...keys].join(' or ')}${repeats ? ', which is not unique: name a key with --key' : ''}`;
}

/** In how many records each field changed, the commonest first. */
function fieldLines(rows: readonly Row[]): string[] {
  const byField = new Map<string, Set<unknown>>();
  for (const row of rows) entryOf(byField, row.field, () => new Set()).add(row.record ?? row);
  const sorted = Array.from(byField, ([field, { size }]) => [excerpt(field, LONGEST_FIELD), String(size)]).sort(
    ([, a], [, b]) => Number(b) - Number(a),
  );
  const shown = sorted.slice(0, MOST_FIELDS);
  const width = Math.max(...shown.map(([field, count]) => field.length + count.length)) + 2;
  const lines = shown.map(([field, count]) => `  ${field}${count.padStart(width - field.length)}`);
  return sorted.length > shown.length
    ? [...lines, `  and ${plural(sorted.length - shown.length, 'other field')}`]
    : lines;
}
