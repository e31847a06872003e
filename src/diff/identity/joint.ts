import { mix } from '../../xml/tree/hash.js';
import type { Census, Records } from './census.js';
import { MOST_IN_PAIRS } from './scheme.js';
import { seldomRepeat, TOLERATED } from './shapes.js';

/**
 * Two fields that each repeat, but are unique together, and so count as one more field: the `classname` and the `name` of
 * a `<testcase>`.
 */
export interface Joint {
  readonly paths: readonly number[];
  /** By old record, the index of the new one that has both its values, or -1. */
  readonly partners: readonly number[];
}

/** Of the pairs of early fields that are unique together, the one that the most records keep. None if one field is a key. */
export function jointOf(olds: Records, news: Records, census: Census): Joint | undefined {
  const { key, columns, steady } = olds.keys.scheme(olds.nodes[0]);
  const repeats = (path: number): boolean => census.repeatsIn(path) > TOLERATED || !columns.get(path)?.isDistinct();
  if (key?.paths.length === 1 && steady.has(key.paths[0]) && !repeats(key.paths[0])) return undefined;
  const first = [...columns.values()].filter((column) => column.varies() && column.sort() !== 'flag');
  const paths = first
    .slice(0, MOST_IN_PAIRS)
    .map(({ path }) => path)
    .filter(repeats);
  const pairs = paths.flatMap((second, at) => paths.slice(0, at).map((one) => [one, second]));
  let [best, most]: [Joint | undefined, number] = [undefined, -1];
  for (const pair of key?.paths.length === 2 ? [key.paths, ...pairs] : pairs) {
    const [unchanged, old, fresh] = [census.unchanged, olds, news].map((records) => hashesOf(records, pair));
    if (![old, fresh].every((own) => seldomRepeat([...unchanged, ...own].filter(Boolean)))) continue;
    const columnOf = new Map(fresh.map((hash, column) => [hash, column]));
    const partners = old.map((hash) => (hash === 0 ? -1 : (columnOf.get(hash) ?? -1)));
    const kept = partners.filter((column) => column >= 0).length;
    if (kept > most) [best, most] = [{ paths: pair, partners }, kept];
  }
  return best;
}

/** By record, a hash of its values in two fields; 0 if it lacks one. */
function hashesOf({ fields }: Records, paths: readonly number[]): number[] {
  return fields.map((own) => {
    const [one, other] = paths.map((path) => own.find((field) => field.path === path));
    return one && other ? mix(one.hash, other.hash) : 0;
  });
}
