import { listOf, separatorOf } from '../../diff/sequence/tokens.js';
import { BASE, changer, OURS, opposite, SIDES, THEIRS, type Three, three } from '../versions.js';
import { speller } from './piece.js';

// Merges the items within one value: `rounded=1;fill=#fff` like attributes, and `linux,mac` like children. A list that
// has a bare number for an item is taken for a point or a matrix, and is not split.

const NAME = /^(?:[\p{L}_][\p{L}\p{N}_./-]*|\$\(\w+\))$/u;
/** Space-separated words are a list only if all look like this, which rules out most sentences and expressions. */
const LOWER_CASE_NAME = /^(?!(?:and|or|not|div|mod)$)[a-z][\w-]*$/;
const PAIR = /^([\p{L}_-][\p{L}\p{N}_.-]*)\s*=/u;
const DECLARATION = /^([\p{L}_-][\p{L}\p{N}_.-]*)\s*[=:](?!\/\/)/u;

/** Undefined unless all versions are lists of one kind, and the sides change different items. */
export function mergedList(sources: Three<string>, { allowsSpaces }: { allowsSpaces: boolean }): string | undefined {
  const separator = separatorOf(sources);
  if (separator === ' ' && !allowsSpaces) return undefined;
  const lists = three((version) => listOf(sources[version], separator));
  const nameOf = (item: string): string =>
    (separator === ';' ? DECLARATION : PAIR).exec(item)?.[1] ??
    (separator === ' ' ? LOWER_CASE_NAME : NAME).exec(item)?.[0] ??
    '';
  const byName = three((version) => new Map(lists[version].items.map((item) => [nameOf(item.text), item])));
  if (byName.some((items, version) => items.has('') || items.size < lists[version].items.length)) return undefined;
  // If both sides remove an item and add different ones, each may have edited that item: a conflict.
  const added = SIDES.map((side) => [...byName[side].keys()].filter((name) => !byName[BASE].has(name)).join());
  const bothRemove = [...byName[BASE].keys()].some((name) => SIDES.every((side) => !byName[side].has(name)));
  const names = three((version) => [...byName[version].keys()]);
  const { order, isAgreed } = mergedOrder(names);
  if (!isAgreed || byName[BASE].size === 0 || (bothRemove && added[OURS] !== added[THEIRS])) return undefined;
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

/**
 * The names that either side has, in the order of the side that reordered them. An added name follows its predecessor
 * on its own side. `isAgreed` is false if the sides reordered differently.
 */
export function mergedOrder(names: Three<readonly string[]>): { order: string[]; isAgreed: boolean } {
  const sets = three((version) => new Set(names[version]));
  const reorderer = changer((version) =>
    names[version].filter((name) => sets.every((each) => each.has(name))).join(' '),
  );
  const leading = reorderer ?? OURS;
  const followers = new Map<string | undefined, string[]>([[undefined, []]]);
  let previous: string | undefined;
  for (const name of names[opposite(leading)]) {
    if (sets[leading].has(name)) {
      followers.set(name, []);
      previous = name;
    } else followers.get(previous)?.push(name);
  }
  const order: string[] = [];
  let waiting = followers.get(undefined) as string[];
  for (const name of names[leading]) {
    if (followers.has(name)) {
      order.push(...waiting);
      waiting = followers.get(name) as string[];
    }
    order.push(name);
  }
  return { order: [...order, ...waiting], isAgreed: reorderer !== undefined };
}
