import { hasOpaque } from '../../xml/characters.js';
import type { Tree } from '../../xml/tree/tree.js';
import { fieldIn, fieldsOf, labelOf } from './fields.js';
import type { Candidate } from './infer.js';
import type { Keys } from './keys.js';

/** A longer value would bury the path that it stands in. */
const LONGEST_NAME = 80;
/** Beside its keys, only so many fields of an element are tried, since each costs a pass over the siblings. */
const MOST_OTHER_FIELDS = 4;

export function isFitForName(value: string): boolean {
  return value !== '' && value.length <= LONGEST_NAME && !/[\t\n]/.test(value) && !hasOpaque(value);
}

/** Finds the fields that tell an element from its namesakes, for paths such as `dependency[artifactId='junit']`. */
export class Naming {
  private readonly tallies = new Map<string, Map<string, number>>();

  constructor(private readonly keys: Keys) {}

  /** Takes a compared element and gives parsed fields, so none of them is ignored. Its key goes first. */
  fieldsFor(element: number, { keysOnly = false } = {}): number[] | undefined {
    const { keys } = this;
    const { tree } = keys;
    const [key, { candidates }] = [keys.fields(element), keys.scheme(element)];
    const others = keysOnly ? [] : fieldsOf(tree, element).slice(0, MOST_OTHER_FIELDS);
    for (const labels of [...(key ? [key] : []), ...candidates, ...others.map((field) => [labelOf(tree, field)])]) {
      const found = labels.map((label) => fieldIn(tree, element, label));
      if (found.includes(0)) continue;
      const fields = found.map((field) => tree.origin(field));
      if (this.tellApart(tree.origin(element), fields)) return fields;
    }
    return undefined;
  }

  private tellApart(element: number, fields: number[]): boolean {
    const tree = this.keys.tree.original;
    const values = fields.map((field) => tree.stringValue(field));
    if (!values.every(isFitForName)) return false;
    const labels = fields.map((field) => labelOf(tree, field));
    const list = `${tree.parents[element]} ${tree.name(element).label} ${labels}`;
    const tally = this.tallies.get(list) ?? tallyOf(tree, element, labels);
    this.tallies.set(list, tally);
    return tally.get(values.join('\0')) === 1;
  }
}

/** By values, how many of an element's namesakes XPath would find with them. */
function tallyOf(tree: Tree, element: number, labels: Candidate): Map<string, number> {
  const tally = new Map<string, number>();
  const { expanded } = tree.name(element);
  for (const sibling of tree.children(tree.parents[element])) {
    if (tree.name(sibling).expanded !== expanded) continue;
    const [firsts, seconds] = labels.map((label) => valuesOf(tree, sibling, label));
    const found = seconds ? firsts.flatMap((first) => seconds.map((second) => `${first}\0${second}`)) : firsts;
    for (const values of found.length > 1 ? new Set(found) : found) tally.set(values, (tally.get(values) ?? 0) + 1);
  }
  return tally;
}

function valuesOf(tree: Tree, record: number, label: number): string[] {
  const values: string[] = [];
  for (let node = record + 1; node < tree.subtreeEnds[record]; node = tree.subtreeEnds[node]) {
    if (labelOf(tree, node) === label) values.push(tree.stringValue(node));
  }
  return values;
}
