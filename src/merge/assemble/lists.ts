import { listOf, separatorOf } from '../../diff/sequence/tokens.js';
import type { MergeOptions } from '../../types/options.js';
import type { Classes } from '../match/classes.js';
import { placeOf, selectedIn } from '../match/selected.js';
import { BASE, changer, OURS, opposite, SIDES, THEIRS, type Three, three, type Version } from '../versions.js';
import { speller } from './piece.js';
import { mergedNames } from './sequence.js';

// Merges the items within one value: `rounded=1;fill=#fff` like attributes, and `linux,mac` like children. A list that
// has a bare number for an item is taken for a point or a matrix, and is not split.

const NAME = /^(?:[\p{L}_][\p{L}\p{N}_./-]*|\$\(\w+\))$/u;
const PAIR = /^([\p{L}_-][\p{L}\p{N}_.-]*)\s*=/u;
const DECLARATION = /^([\p{L}_-][\p{L}\p{N}_.-]*)\s*[=:](?!\/\/)/u;

/** The attributes and texts that the option `split` declares to be lists. */
export class Splits {
  private readonly places: ReadonlySet<string>;

  constructor(classes: Classes, options: MergeOptions) {
    this.places = new Set(Array.from(selectedIn(classes, options.split ?? [], options), ({ place }) => place));
  }

  has(id: number, attribute?: string): boolean {
    return this.places.has(placeOf(id, attribute));
  }
}

/**
 * Undefined unless all versions are lists of one kind, and the sides change different items. Words between spaces, as in
 * `unsigned long int`, are a list only if the value `isList` by its name or by the user's word.
 */
export function mergedList(sources: Three<string>, isList: boolean): string | undefined {
  const separator = separatorOf(sources);
  if (separator === ' ' && !isList) return undefined;
  const lists = three((version) => listOf(sources[version], separator));
  const nameOf = (item: string): string =>
    (separator === ';' ? DECLARATION : PAIR).exec(item)?.[1] ?? (isList ? item : (NAME.exec(item)?.[0] ?? ''));
  const byName = three((version) => new Map(lists[version].items.map((item) => [nameOf(item.text), item])));
  if (byName.some((items, version) => items.has('') || items.size < lists[version].items.length)) return undefined;
  // If both sides remove an item and add different ones, each may have edited that item: a conflict.
  const added = SIDES.map((side) => [...byName[side].keys()].filter((name) => !byName[BASE].has(name)).join());
  const bothRemove = [...byName[BASE].keys()].some((name) => SIDES.every((side) => !byName[side].has(name)));
  const names = three((version) => [...byName[version].keys()]);
  const { order, hasConflict } = mergedNames(names);
  const isKept = (name: string): boolean => byName.every((items) => items.has(name));
  // If no item lasts, nothing shows that this is a list, and not a phrase such as `Yes, delete`.
  const lasts = isList || names[BASE].some(isKept);
  // In `margin:0;margin-top:4px`, order matters. So a new item has no sure place in a list that the other side reorders.
  const orderIn = (version: Version): string => names[version].filter(isKept).join();
  const losesPlace = SIDES.some(
    (side) => added[side] !== '' && !([BASE, side] as const).some((each) => orderIn(each) === orderIn(opposite(side))),
  );
  if (hasConflict || losesPlace || !lasts || (bothRemove && added[OURS] !== added[THEIRS])) return undefined;
  const between = lists.flatMap(({ items }) => items.slice(1)).at(0)?.lead ?? separator;
  const texts: string[] = [];
  for (const name of order) {
    const side = changer((version) => byName[version].get(name)?.text);
    if (side === undefined) return undefined;
    const item = byName[side].get(name);
    if (item)
      texts.push(
        (texts.length === 0 ? (lists[OURS].items[0]?.lead ?? '') : name === names[side][0] ? between : item.lead) +
          item.text,
      );
  }
  return texts.join('') + lists[speller((version) => lists[version].end)].end;
}
