import { listOf, separatorOf } from '../../diff/sequence/tokens.js';
import { lazily } from '../../platform/optional.js';
import { BASE, changer, OURS, opposite, SIDES, type Side, THEIRS, type Three, three } from '../versions.js';
import { speller } from './piece.js';
import { ranksOf } from './ranks.js';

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
  const { order, isSure } = mergedOrder(names);
  // If no item lasts, nothing shows that this is a list, and not a phrase such as `Yes, delete`.
  const lasts = names[BASE].some((name) => SIDES.every((side) => byName[side].has(name)));
  if (!isSure || !lasts || (bothRemove && added[OURS] !== added[THEIRS])) return undefined;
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
 * The names that either side has, in the order of the side that reordered them. `isSure` is false if the sides reordered
 * differently, or if one added a name among those that the other reordered.
 */
export function mergedOrder(names: Three<readonly string[]>): { order: string[]; isSure: boolean } {
  const sets = three((version) => new Set(names[version]));
  const isKept = (name: string): boolean => sets.every((each) => each.has(name));
  const kept = three((version) => names[version].filter(isKept).join(' '));
  const reorderer = changer((version) => kept[version]);
  const [leading, other] = [reorderer ?? OURS, opposite(reorderer ?? OURS)];
  // The other side's own names follow the last name before them that both sides have.
  const followers = new Map<string | undefined, string[]>([[undefined, []]]);
  let previous: string | undefined;
  for (const name of names[other]) {
    if (sets[leading].has(name)) {
      followers.set(name, []);
      previous = name;
    } else followers.get(previous)?.push(name);
  }
  const ranked = (side: Side): [string, number][] =>
    ranksOf(names[side], names[BASE]).map((rank, at) => [names[side][at], rank]);
  const ranks = lazily(() => new Map(SIDES.flatMap(ranked)));
  const rankOf = (name: string): number => ranks().get(name) as number;
  const order: string[] = [];
  let [waiting, done] = [followers.get(undefined) as string[], 0];
  for (const name of names[leading]) {
    while (done < waiting.length && (followers.has(name) || rankOf(waiting[done]) < rankOf(name))) {
      order.push(waiting[done]);
      done++;
    }
    if (followers.has(name)) [waiting, done] = [followers.get(name) as string[], 0];
    order.push(name);
  }
  const adds = names[other].some((name) => !sets[BASE].has(name) && !sets[leading].has(name));
  const isSure = reorderer !== undefined && !(adds && kept[leading] !== kept[other]);
  return { order: [...order, ...waiting.slice(done)], isSure };
}
