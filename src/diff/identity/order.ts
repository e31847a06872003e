import { ELEMENT } from '../../xml/tree/columns.js';
import { childElements, elementBeside } from '../../xml/tree/elements.js';
import { customRank } from './fields.js';
import type { Keys } from './keys.js';
import { takeTurns } from './shapes.js';

// The order in which `tidy` sorts a list, and which a merge keeps if it finds it.

/** Siblings that stay together in any order: an element and its comments, or `<key>Zone</key><string>UTC</string>`. */
export class SortUnit {
  readonly nodes: number[] = [];
  private knownOrder: string | undefined;

  /** `element` is the first one. Its key is read only when asked for: a merge stops at the first entry out of order. */
  constructor(
    private readonly keys: Keys,
    readonly element: number,
    private readonly isPair: boolean,
  ) {}

  /** The declared key, or else the value of a field called `id`, `key` or `name`. No inferred key: it could change. */
  get key(): string | undefined {
    return this.isPair ? this.keys.tree.stringValue(this.element) : keyOf(this.element, this.keys);
  }

  /** Sorts by name, and then by key. */
  get order(): string {
    const { local, qname } = this.keys.tree.name(this.element);
    this.knownOrder ??= `${isKeyName(local) ? customRank(local) : 9}${naturalKey(qname)}\0${naturalKey(this.key ?? '')}`;
    return this.knownOrder;
  }
}

/** The entries of a list without text or indentation. Comments after the last element are in none. */
export function entriesOf(keys: Keys, parent: number): SortUnit[] {
  const { tree } = keys;
  const elements = childElements(tree, parent);
  const first = tree.name(elements[0] ?? 0);
  const isLed = isKeyName(first.local) || tree.leaderOf(elements[1]) !== 0;
  const arePairs = elements.length > 1 && isLed && takeTurns(tree, elements, first.label);
  const entries = new Map<number, SortUnit>();
  for (const [at, element] of elements.entries()) {
    const pair = arePairs && at % 2 === 1 ? entries.get(elements[at - 1]) : undefined;
    entries.set(element, pair ?? new SortUnit(keys, element, arePairs));
  }
  for (const child of tree.children(parent))
    entries.get(tree.kinds[child] === ELEMENT ? child : elementBeside(tree, child))?.nodes.push(child);
  return [...new Set(entries.values())];
}

function isKeyName(local: string): boolean {
  return Number.isFinite(customRank(local));
}

function keyOf(element: number, keys: Keys): string | undefined {
  const { tree } = keys;
  const rankOf = (field: number): number => customRank(tree.name(field).local);
  const fields = [...tree.attributes(element), ...childElements(tree, element)].filter(
    (field) => isKeyName(tree.name(field).local) && childElements(tree, field, 1).length === 0,
  );
  // Of several, the least, so that the order in which they are written does not matter.
  const values = fields.map((field) => `${rankOf(field)}${tree.stringValue(field).trim()}`).sort();
  return keys.declaredValue(element) ?? values[0]?.slice(1);
}

/** A key under which `road9` comes before `Road10`, in any locale. Only equal texts have equal keys. */
export function naturalKey(text: string): string {
  return `${folded(text)}\0${text}`;
}

/** The text in lower case, with each number written so that it sorts by its value. */
export function folded(text: string): string {
  const counted = (digits: string): string => `0${String(digits.length).padStart(3, '0')}${digits}`;
  return text.toLowerCase().replace(/\d+/g, (digits) => counted(digits.replace(/^0+/, '')));
}

export function byCodes(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
