import { XupdiffError } from '../base/error.js';
import { Bytes } from '../platform/index.js';
import type { MergeOptions } from '../types/options.js';
import { parseResult } from '../xml/parse/result.js';
import type { Tree } from '../xml/tree/tree.js';
import { type Audit, factsOf } from './audit.js';
import { type Both, both, OURS, THEIRS, type Versions } from './sides.js';
import { mergeLines } from './text/lines.js';

/**
 * The merge by lines, where it should stand in place of the merge as trees. People expect what git would give, so it
 * does if it is clean and well-formed, doubles or revives no key, and has all that the trees' merge is sure of: all that is in
 * both `settled` results. If the trees' merge is clean too, that is left alone unless the order of siblings differs.
 */
export function secondOpinion(
  { base, trees }: Versions,
  settled: Both<Tree>,
  audit: Audit,
  options: MergeOptions,
): Tree | undefined {
  const { form, original } = settled[OURS].source;
  const isClean = settled[OURS] === settled[THEIRS];
  if (trees.some(({ source }) => source.form.charset.name !== form.charset.name) || (isClean && options.unordered))
    return undefined;
  const text = mergeLines(
    base.source.original.toString(),
    both((side) => trees[side].source.original.toString()),
  );
  if (text === undefined || (isClean && original.equals(Bytes.from(text)))) return undefined;
  let result: Tree;
  try {
    result = parseResult({ text: Bytes.from(text), form }, options, base);
  } catch (error) {
    if (error instanceof XupdiffError) return undefined;
    throw error;
  }
  if (audit.doublesKey(result, true) || audit.revivesKey(result)) return undefined;
  const [facts, ours] = [result, settled[OURS]].map((tree) => factsOf(audit.keysOf(tree)));
  const theirs = isClean ? ours : factsOf(audit.keysOf(settled[THEIRS]));
  for (const [fact, count] of ours.counts) {
    if ((facts.counts.get(fact) ?? 0) < Math.min(count, theirs.counts.get(fact) ?? 0)) return undefined;
  }
  if (!isClean) return result;
  const hasMore = [...facts.counts].some(([fact, count]) => count > (ours.counts.get(fact) ?? 0));
  return hasMore || facts.order === ours.order ? undefined : result;
}
