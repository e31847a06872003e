import { match } from '../diff/compare.js';
import { Grades } from '../diff/grades.js';
import { Inference } from '../diff/identity/infer.js';
import { warnOfIdleRules } from '../diff/rules/idle.js';
import { project } from '../diff/rules/projection.js';
import { Bytes } from '../platform/index.js';
import type { MergeOptions } from '../types/options.js';
import type { Conflict } from '../types/results.js';
import { bytesOf, type Decoded } from '../xml/encoding/decode.js';
import { withLineEnds } from '../xml/encoding/lines.js';
import { parseResult } from '../xml/parse/result.js';
import type { Tree } from '../xml/tree/tree.js';
import { xpathOptionsOf } from '../xpath-eval/options.js';
import { Audit } from './audit.js';
import { Conflicts, shown } from './conflicts.js';
import { mergeDocument } from './document.js';
import { Rulings } from './rulings.js';
import { secondOpinion } from './second-opinion.js';
import { type Both, both, OURS, opposite, SIDE_NAMES, SIDES, type Side, THEIRS, type Versions } from './sides.js';
import { withMarkers } from './text/markers.js';
import { ReferenceItems } from './text/references.js';

export interface Merged {
  /** With every conflict settled: as the options say, or else for ours. */
  readonly settled: Decoded;
  /** With markers around the conflicts that the options leave open. */
  readonly marked: Decoded;
  readonly conflicts: Conflict[];
}

/** A merge before it is marked: by side, the result if that side wins every open conflict. */
interface Outcome {
  readonly results: Both<Tree>;
  readonly conflicts: Conflict[];
}

export function mergeTrees(base: Tree, trees: Both<Tree>, options: MergeOptions): Merged {
  const untouched = SIDES.find((side) => bytesOf(trees[side].source.decoded).equals(bytesOf(base.source.decoded)));
  if (untouched !== undefined) {
    const { decoded } = trees[opposite(untouched)].source;
    return { settled: decoded, marked: decoded, conflicts: [] };
  }
  const items = new ReferenceItems([base, ...trees], options);
  const itemized = [base, ...trees].map((tree) => items.itemized(tree));
  const { results, conflicts } = outcomeOf(itemized[0], [itemized[1], itemized[2]], options);
  const restored = (text: string): string =>
    itemized.some((tree, at) => tree !== [base, ...trees][at]) ? items.restored(text) : text;
  const texts = both((side) => restored(results[side].source.original.toString()));
  const side = options.prefer === 'theirs' ? THEIRS : OURS;
  const { form, lineEnd } = results[side].source;
  const settled: Decoded = { text: Bytes.from(texts[side]), form };
  if (!settled.text.equals(results[side].source.original)) parseResult(settled, options, base);
  const isOpen = options.prefer === undefined && conflicts.some((conflict) => !conflict.settled);
  const marked = isOpen
    ? withMarkers(withLineEnds(base.source.original.toString(), lineEnd), ...texts, lineEnd, options)
    : undefined;
  const plain = (value: string | null): string | null => value && restored(value);
  return {
    settled,
    marked: marked === undefined ? settled : { text: Bytes.from(marked), form },
    conflicts: conflicts.map((each) => ({
      ...each,
      base: plain(each.base),
      ours: plain(each.ours),
      theirs: plain(each.theirs),
    })),
  };
}

function outcomeOf(base: Tree, trees: Both<Tree>, options: MergeOptions): Outcome {
  const versions = matched(base, trees, options);
  const grades = both((side) => new Grades(versions.matches[side]));
  for (const each of grades) each.releaseGuessedMoves();
  const conflicts = new Conflicts(versions, new Rulings(versions, options));
  warnOfIdleRules([base, ...trees], options);
  const run = (winner: Side): Tree => {
    conflicts.winner = winner;
    return parseResult(mergeDocument(versions, grades, conflicts), options, base);
  };
  const ours = run(OURS);
  const isClean = conflicts.list.length === 0;
  const results = [ours, isClean ? ours : run(THEIRS)] as const;
  const audit = new Audit(versions, options);
  const byLines = conflicts.hasTwoReadings ? undefined : secondOpinion(versions, results, audit, options);
  if (byLines) return { results: [byLines, byLines], conflicts: [] };

  const isOpen = conflicts.list.some(({ settled }) => !settled);
  const cannotBeMarked = isOpen && results[THEIRS].source.original.equals(ours.source.original);
  const failsAudit = isClean && (audit.doublesKey(ours, false) || audit.losesEdit(ours) || audit.mayReviveRecord());
  if (!cannotBeMarked && !failsAudit) return { results, conflicts: conflicts.list };
  // The result cannot be trusted, so the sides stand against each other wherever they differ.
  const roots = both((side) => shown(trees[side], trees[side].root));
  conflicts.add('value', { b: base.root }, shown(base, base.root), roots);
  const ruled = conflicts.list.findLast(({ base: old }) => old === shown(base, base.root))?.settled;
  return { results: both((side) => trees[ruled ? SIDE_NAMES.indexOf(ruled) : side]), conflicts: conflicts.list };
}

function matched(base: Tree, trees: Both<Tree>, given: MergeOptions): Versions {
  const options = { ...xpathOptionsOf(given), keys: given.keys, unordered: given.unordered };
  const [old, ...news] = [base, ...trees].map((tree) => project(tree, [base, ...trees], options));
  const inference = new Inference([old, ...news]);
  const matches = both((side) => match(old, news[side], options, inference).assignment);
  return { base, trees, matches };
}
