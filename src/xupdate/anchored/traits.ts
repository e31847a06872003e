import { NUMBER } from '../../diff/identity/column.js';
import { echoes, TELLING_LENGTH, valueNode } from '../../diff/identity/fields.js';
import type { Keys } from '../../diff/identity/keys.js';
import { isStated } from '../../diff/identity/scheme.js';
import { type Clue, equals } from '../../diff/identity/step.js';
import { hasOpaque, splitOpaque } from '../../xml/characters.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import { childElements, isMixed } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';

const LONGEST_VALUE = 160;
/** Each trait that is tried can cost a pass over the siblings, so only this many clues of each sort are. */
const MOST_TRIES = 8;
const DEEPEST_FIELD = 3;
/** A few words within one line, so that reindenting does not break the phrase. */
const PHRASE = /\S[^\n\t\r]{13,30}\S{1,12}/gu;

/** Predicates that may tell a node from its siblings of the same name. */
export interface Trait {
  readonly clues: readonly Clue[];
  readonly isKey?: boolean;
}

/** A node's traits, starting with the likeliest to survive other people's edits. A new record's key comes first and
 * alone, since any record with that key is in its way. */
export function* traitsOf(keys: Keys, node: number, isNew = false): Generator<Trait> {
  const { tree } = keys;
  const isElement = tree.kinds[node] === ELEMENT;
  const key = keys.fields(node).map((field) => equals(keys, node, field));
  if (key.length > 0 && key.every(({ value }) => isQuotable(value))) {
    const isPosition = keys.of(node)?.counts;
    if (isNew) yield { clues: key, isKey: true };
    // Someone else may renumber the list, so a number is first tried with a second field:
    // `row[@n='3'][@type='subtotal']`. A date or a price is likelier to change than an `id` is.
    const isSecond = ({ field, value }: Clue): boolean =>
      value !== key[0].value &&
      !echoes(tree, field.at(-1)?.node ?? node, node) &&
      !(isStated(keys.of(node)) && NUMBER.test(value));
    const seconds = isPosition
      ? [...cluesInside(keys, node), ...Array.from(shortValuesOf(keys, node), ({ clues }) => clues[0])]
      : [];
    for (const clue of seconds.filter(isSecond)) yield { clues: [...key, clue], isKey: true };
    yield { clues: key, isKey: true };
  }
  if (isElement && keys.leaderOf(node) === 0) {
    if (isSoleRecord(tree, node))
      for (const field of keys
        .shortFields(node)
        .filter(
          (each) => tree.parents[each.node] === node && (tree.kinds[each.node] !== ELEMENT || !keys.repeats(each.node)),
        )
        .filter((each) => isQuotable(tree.stringValue(each.node)))
        .slice(0, 2))
        yield { clues: [equals(keys, node, field.node)] };
    yield { clues: [] };
  }
  const isValue = !isElement || valueNode(tree, node) !== 0;
  if (isValue && isQuotable(tree.stringValue(node)))
    yield { clues: [{ kind: 'equals', field: [], value: tree.stringValue(node) }] };
  for (const clue of cluesInside(keys, node)) yield { clues: [clue] };
}

/** An element's first values, however short. They are too weak to find it by, but can show that it is still there. */
export function* shortValuesOf(keys: Keys, element: number): Generator<Trait> {
  const { tree } = keys;
  let left = MOST_TRIES;
  for (const field of valuesIn(tree, element)) {
    const clue = equals(keys, element, field);
    if (isQuotable(clue.value)) yield { clues: [clue] };
    if (--left === 0) break;
  }
  const value = valueNode(tree, element) === 0 ? undefined : tree.stringValue(element);
  if (value !== undefined && isQuotable(value)) yield { clues: [{ kind: 'equals', field: [], value }] };
}

/**
 * No key can be inferred from a list of one record. Yet someone may replace that record, so its name alone is a weak
 * anchor.
 */
function isSoleRecord(tree: Tree, element: number): boolean {
  const parent = tree.parents[element];
  return parent !== 0 && childElements(tree, parent, 2).length === 1;
}

function* cluesInside(keys: Keys, node: number): Generator<Clue> {
  const { tree } = keys;
  const isProse = tree.kinds[node] !== ELEMENT || isMixed(tree, node);
  if (isProse) yield* phrasesIn(tree, node);
  let left = MOST_TRIES;
  for (const field of valuesIn(tree, node)) {
    const clue = equals(keys, node, field);
    if (clue.value.length < TELLING_LENGTH || !isQuotable(clue.value)) continue;
    yield clue;
    if (--left === 0) break;
  }
  if (!isProse) yield* phrasesIn(tree, node);
}

function* valuesIn(tree: Tree, node: number, depth = 1): Generator<number> {
  for (let child = node + 1; child < tree.subtreeEnds[node]; child = tree.subtreeEnds[child]) {
    if (valueNode(tree, child) !== 0) yield child;
    if (tree.kinds[child] === ELEMENT && depth < DEEPEST_FIELD) yield* valuesIn(tree, child, depth + 1);
  }
}

function phrasesIn(tree: Tree, node: number): Clue[] {
  const pieces = splitOpaque(tree.stringValue(node)).filter((_, at) => at % 2 === 0);
  const phrases = pieces.join('\n').slice(0, 2000).toWellFormed().match(PHRASE) ?? [];
  return phrases.slice(0, MOST_TRIES).map((value) => ({ kind: 'contains', field: [], value }));
}

function isQuotable(value: string): boolean {
  return value.length <= LONGEST_VALUE && !/[\t\n\r]/.test(value) && !hasOpaque(value);
}
