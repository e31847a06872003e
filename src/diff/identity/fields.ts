import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/tree/columns.js';
import { isMixed } from '../../xml/tree/elements.js';
import { mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';

// The *fields* of a record are its values, each with its path in the record. In
//
//     <row no="7"><head><city>Oslo</city></head><field name="id">11</field><p>One.</p><p>Two.</p></row>
//
// they are `@no`, `head/city`, `field[@name='id']`, that `@name` itself, and each `<p>` as a whole.

/** In bytes. A longer value is taken for content, and is never a key. */
const LONGEST_KEY = 160;
/** A shorter value may well turn up in another record by chance. In characters. */
export const TELLING_LENGTH = 6;
/** An element further below its record is one field, since going deeper seldom finds a key. An item of a list counts twice. */
const DEEPEST = 3;
/** How many of a record's fields are tried as its key. Keys usually come early. */
export const FIRST_FIELDS = 24;

/** Local names that identify an element by custom, the surest first. */
const CUSTOMARY = ['id', 'key', 'name'];

export interface Field {
  /** A hash of the steps from the record down to the field, which is the same in every record and version. */
  readonly path: number;
  /** A hash of the path and the value. */
  readonly hash: number;
  /** The attribute or element. */
  readonly node: number;
  /** The value is the nodes from this one to the end of `node`. That leaves out attributes which are fields themselves. */
  readonly start: number;
}

/**
 * What tells a child from its siblings, in a field's path: its name, its position as in `td[2]`, all that it holds, or
 * the attribute with this label, as in `field[@name='id']`. In a table that has gained or lost a column, only a row's
 * first cell, its `heading`, goes by its position.
 */
export type FieldStep = 'name' | 'position' | 'heading' | 'content' | number;
export type StepOf = (child: number) => FieldStep;

/** A record's first fields, in document order. */
export function fieldsOf(tree: Tree, record: number, stepOf: StepOf, most = Number.POSITIVE_INFINITY): Field[] {
  const { kinds, hashes, subtreeEnds } = tree;
  const fields: Field[] = [];
  const visit = (element: number, above: number, depth: number): void => {
    const end = subtreeEnds[element];
    let child = element + 1;
    for (; child < end && kinds[child] === ATTRIBUTE; child++) {
      const path = mix(above, labelOf(tree, child));
      if (depth === 0 || !echoes(tree, child, record)) fields.push(fieldOf(path, hashes[child], child, child));
    }
    const isText = isMixed(tree, element);
    if (isText) {
      let content = 0;
      for (let part = child; part < end; part = subtreeEnds[part]) content = mix(content, hashes[part]);
      fields.push(fieldOf(above, content, element, child));
    }
    for (let position = 0; child < end && fields.length < most; child = subtreeEnds[child]) {
      if (kinds[child] === TEXT) continue;
      const step = kinds[child] === ELEMENT ? stepOf(child) : 'content';
      if (isText && step !== 'name') continue;
      if (step === 'position' || step === 'heading') position++;
      const mark = markOf(tree, record, child, step, position);
      const path = mix(mix(above, labelOf(tree, child)), mark ?? hashes[child]);
      const below = depth + (step === 'name' ? 1 : 2);
      if (mark === undefined || below > DEEPEST) fields.push(fieldOf(path, hashes[child], child, child));
      else visit(child, path, below);
    }
  };
  visit(record, 0, 0);
  return fields;
}

function fieldOf(path: number, value: number, node: number, start: number): Field {
  return { path, hash: mix(path, value), node, start };
}

/** What a child's step adds to its name. Undefined if only its content tells it from its siblings. */
function markOf(tree: Tree, record: number, child: number, step: FieldStep, position: number): number | undefined {
  if (step === 'name') return 0;
  if (step === 'position' || (step === 'heading' && position === 1)) return position;
  const attribute = typeof step === 'number' ? attributeIn(tree, child, step) : 0;
  return attribute === 0 || echoes(tree, attribute, record) ? undefined : tree.hashes[attribute];
}

/** 0 for an `id`, more for the other customary names, and infinite for the rest. */
export function customRank(local: string): number {
  const rank = CUSTOMARY.indexOf(local.toLowerCase());
  return rank < 0 ? Number.POSITIVE_INFINITY : rank;
}

/** A hash of a node's kind and name. */
export function labelOf(tree: Tree, node: number): number {
  return tree.names[tree.tags[node]].label ^ tree.kinds[node];
}

export function attributeIn(tree: Tree, element: number, label: number): number {
  for (let node = element + 1; tree.kinds[node] === ATTRIBUTE && node < tree.subtreeEnds[element]; node++)
    if (labelOf(tree, node) === label) return node;
  return 0;
}

/** The node that has a short value: the attribute itself, or the element's text. 0 if there is no such value. */
export function valueNode(tree: Tree, node: number): number {
  if (tree.kinds[node] === ATTRIBUTE) return tree.length(node) <= LONGEST_KEY ? node : 0;
  const last = tree.subtreeEnds[node] - 1;
  const holdsOnlyText = tree.kinds[node] === ELEMENT && tree.kinds[last] === TEXT && tree.firstChild(node) === last;
  return holdsOnlyText && tree.length(last) <= LONGEST_KEY && !tree.isBlank(last) ? last : 0;
}

/** Whether an attribute only repeats the number of its record, as `A2` does in `<row r="2"><c r="A2"/></row>`. */
export function echoes(tree: Tree, node: number, record: number): boolean {
  const number = record + 1;
  if (tree.kinds[node] !== ATTRIBUTE || tree.kinds[number] !== ATTRIBUTE) return false;
  const endsAlike = tree.bytes[tree.valueStop(node) - 1] === tree.bytes[tree.valueStop(number) - 1];
  return endsAlike && /^\D+(\d+)$/.exec(tree.value(node))?.[1] === tree.value(number);
}
