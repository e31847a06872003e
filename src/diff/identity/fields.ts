import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/tree/columns.js';
import { childElements } from '../../xml/tree/elements.js';
import { sameValue } from '../../xml/tree/equal.js';
import { mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';

// A *field* of a record is an attribute, or a child element that holds only text. A field's *label* is a hash of its
// node kind and name, so `@id` has the same label in every record and version. A record that only wraps one element
// also has that element's fields, as *inner* fields: `*/@name` in `<item><widget name="ok"/></item>`.

/** In bytes. A longer value is taken for content, and is never a key. */
const LONGEST_KEY = 160;
/** A shorter value may well turn up in another record by chance. In characters. */
export const TELLING_LENGTH = 6;
/** How many of a record's attributes and children are looked at. Keys usually come early. */
const MOST_PARTS = 24;

/** Turns a field's label into its label as an inner field, and back. */
export const INNER = 0x5bd1e995;

/** Local names that identify an element by custom, the surest first. */
const CUSTOMARY = ['id', 'key', 'name'];

/** 0 for an `id`, more for the other customary names, and infinite for the rest. */
export function customRank(local: string): number {
  const rank = CUSTOMARY.indexOf(local.toLowerCase());
  return rank < 0 ? Number.POSITIVE_INFINITY : rank;
}

export function labelOf(tree: Tree, field: number): number {
  return tree.names[tree.tags[field]].label ^ tree.kinds[field];
}

/** The node that has a field's value: the attribute itself, or the child's text. 0 if this is no field. */
export function valueNode(tree: Tree, node: number): number {
  if (tree.kinds[node] === ATTRIBUTE) return tree.length(node) <= LONGEST_KEY ? node : 0;
  const last = tree.subtreeEnds[node] - 1;
  const holdsOnlyText = tree.kinds[node] === ELEMENT && tree.kinds[last] === TEXT && tree.firstChild(node) === last;
  return holdsOnlyText && tree.length(last) <= LONGEST_KEY && !tree.isBlank(last) ? last : 0;
}

/** A record's fields in order. Children that share a name form a list, and are not fields. */
export function fieldsOf(tree: Tree, record: number): number[] {
  const { kinds, subtreeEnds } = tree;
  const parts: number[] = [];
  const labels: number[] = [];
  for (let node = record + 1; node < subtreeEnds[record] && parts.length < MOST_PARTS; node = subtreeEnds[node]) {
    if (kinds[node] !== ATTRIBUTE && kinds[node] !== ELEMENT) continue;
    const label = labelOf(tree, node);
    const namesake = kinds[node] === ELEMENT ? labels.indexOf(label) : -1;
    if (namesake >= 0) parts[namesake] = 0;
    parts.push(namesake < 0 && valueNode(tree, node) !== 0 ? node : 0);
    labels.push(label);
  }
  return parts.includes(0) ? parts.filter(Boolean) : parts;
}

/** One value of a record. */
export interface Value {
  /** The attribute or text node that holds the value. */
  readonly node: number;
  /** Where the value is found: a hash of the names from the record down to the field. */
  readonly label: number;
  /** A hash of `label` and the value. */
  readonly hash: number;
}

/** The values of a record's fields, plus the record's own text if it holds only text. */
export function valuesOf(tree: Tree, record: number, above = 0): Value[] {
  const name = mix(above, tree.name(record).label);
  const values: Value[] = [];
  const fields = fieldsOf(tree, record);
  fields.push(record);
  for (const field of fields) {
    const node = valueNode(tree, field);
    const label = field === record ? name : mix(name, labelOf(tree, field));
    if (node !== 0) values.push({ node, label, hash: mix(label, tree.hashes[node]) });
  }
  return values;
}

/** The element that a record only wraps, or 0. */
export function wrappedBy(tree: Tree, record: number): number {
  const children = childElements(tree, record, 2);
  return children.length === 1 ? children[0] : 0;
}

/** The record's first field or inner field with this label, or 0. */
export function fieldIn(tree: Tree, record: number, label: number): number {
  const own = ownField(tree, record, label);
  const wrapped = own === 0 ? wrappedBy(tree, record) : 0;
  return wrapped === 0 ? own : ownField(tree, wrapped, label ^ INNER);
}

/** The nodes from a record down to its field. */
export function pathTo(tree: Tree, record: number, field: number): number[] {
  return tree.parents[field] === record ? [field] : [tree.parents[field], field];
}

function ownField(tree: Tree, record: number, label: number): number {
  for (
    let node = record + 1, left = 2 * MOST_PARTS;
    node < tree.subtreeEnds[record] && left > 0;
    node = tree.subtreeEnds[node], left--
  ) {
    if (labelOf(tree, node) === label) return valueNode(tree, node) && node;
  }
  return 0;
}

/** A hash of a record's name and of its values for some labels; 0 if it lacks one of them. */
export function hashOfFields(tree: Tree, record: number, labels: readonly number[]): number {
  let hash = tree.name(record).label;
  for (let at = 0; at < labels.length; at++) {
    const field = fieldIn(tree, record, labels[at]);
    if (field === 0) return 0;
    hash = mix(hash ^ labels[at], tree.hashes[valueNode(tree, field)]);
  }
  return hash || 1;
}

/** Whether two records both have these fields, with the same values. */
export function sameFields(a: Tree, x: number, b: Tree, y: number, labels: readonly number[]): boolean {
  for (let at = 0; at < labels.length; at++) {
    const old = fieldIn(a, x, labels[at]);
    const fresh = fieldIn(b, y, labels[at]);
    if (old === 0 || fresh === 0 || !sameValue(a, valueNode(a, old), b, valueNode(b, fresh))) return false;
  }
  return true;
}

/**
 * A hash of all that a record holds, but for indentation and one field. Attributes that end in that field's number are
 * left out too: in `<row r="2"><c r="A2"/></row>`, the cell is renumbered with its row.
 */
export function hashWithout(tree: Tree, record: number, label: number): number {
  const field = fieldIn(tree, record, label);
  const number = field === 0 ? '' : tree.stringValue(field);
  let hash = tree.name(record).label;
  for (
    let node = record + 1;
    node < tree.subtreeEnds[record];
    node = node === field ? tree.subtreeEnds[node] : node + 1
  ) {
    if (node === field || tree.isBlank(node) || echoes(tree, node, number)) continue;
    hash = mix(hash, tree.kinds[node] === ELEMENT ? tree.name(node).label : tree.hashes[node]);
  }
  return hash || 1;
}

/** Whether a node is an attribute such as `A2` or `step-2`, for the number 2. */
export function echoes(tree: Tree, node: number, number: string): boolean {
  return tree.kinds[node] === ATTRIBUTE && /^\D+(\d+)$/.exec(tree.value(node))?.[1] === number;
}
