import { type Hunk, hunksOf } from '../../diff/sequence/hunks.js';
import { linesOf } from '../../xml/encoding/lines.js';
import { type Both, both } from '../sides.js';
import { regionsOf } from './regions.js';

/** The three-way merge by lines, as git does it. Undefined if it has conflicts. */
export function mergeLines(base: string, texts: Both<string>): string | undefined {
  const olds = linesOf(base);
  const versions = both((side) => linesOf(texts[side]));
  const hunks = both((side) => slidDown(hunksOf(olds, versions[side]), olds, versions[side]));
  const pieces: string[] = [];
  let done = 0;
  for (const { base: range, sides, changer } of regionsOf(versions, hunks)) {
    if (changer === undefined) return undefined;
    pieces.push(olds.slice(done, range[0]).join(''), versions[changer].slice(...sides[changer]).join(''));
    done = range[1];
  }
  return pieces.join('') + olds.slice(done).join('');
}

/** Where lines repeat, an insertion or removal can stand at several points. Git takes the last, so this does too. */
function slidDown(hunks: Hunk[], olds: readonly string[], news: readonly string[]): Hunk[] {
  for (let at = hunks.length - 1; at >= 0; at--) {
    const hunk = hunks[at];
    const limit = hunks[at + 1]?.oldStart ?? olds.length;
    const canSlide = (): boolean =>
      hunk.oldStart === hunk.oldEnd
        ? news[hunk.newStart] === news[hunk.newEnd]
        : hunk.newStart === hunk.newEnd && olds[hunk.oldStart] === olds[hunk.oldEnd];
    while (hunk.oldEnd < limit && canSlide()) {
      for (const end of ['oldStart', 'oldEnd', 'newStart', 'newEnd'] as const) hunk[end]++;
    }
  }
  return hunks;
}
