import { type Hunk, hunksOf } from '../../diff/sequence/hunks.js';
import type { MarkerOptions } from '../../types/options.js';
import { type LineEnd, linesOf } from '../../xml/encoding/lines.js';

/**
 * Git's conflict markers, from the two results that settle every conflict for one side. Those differ only where the
 * conflicts are, so taking all of either side's lines gives a well-formed document.
 */
export function withMarkers(
  base: string,
  ours: string,
  theirs: string,
  lineEnd: LineEnd,
  { diff3 = false, markerSize = 7 }: MarkerOptions,
): string {
  const [left, right] = [linesOf(ours), linesOf(theirs)];
  const olds = diff3 ? linesOf(base) : [];
  const [fromLeft, fromRight] = [left, right].map((lines) => (diff3 ? hunksOf(olds, lines) : []));
  const section = (sign: string, label: string, lines: string[]): string =>
    sign.repeat(markerSize) + label + lineEnd + lines.join('').replace(/[^\r\n]$/, `$&${lineEnd}`);
  let text = '';
  let done = 0;
  for (const { oldStart, oldEnd, newStart, newEnd } of hunksOf(left, right)) {
    text += left.slice(done, oldStart).join('') + section('<', ' ours', left.slice(oldStart, oldEnd));
    if (diff3) {
      // Each side's lines may stand among other changes, so what both agree on is the closest.
      const start = Math.max(startInBase(fromLeft, oldStart), startInBase(fromRight, newStart));
      const end = Math.min(endInBase(fromLeft, oldEnd), endInBase(fromRight, newEnd));
      text += section('|', ' base', olds.slice(start, end));
    }
    text += section('=', '', right.slice(newStart, newEnd)) + section('>', ' theirs', []);
    done = oldEnd;
  }
  return text + left.slice(done).join('');
}

/** The earliest line of the base that the new lines from `line` on can stand for. */
function startInBase(hunks: readonly Hunk[], line: number): number {
  const hunk = hunks.findLast(({ newStart }) => newStart <= line);
  if (!hunk) return line;
  if (line === hunk.newStart) return hunk.oldStart;
  return line >= hunk.newEnd || isLineForLine(hunk) ? hunk.oldEnd + line - hunk.newEnd : hunk.oldStart;
}

/** The end of the lines of the base that the new lines before `line` can stand for. */
function endInBase(hunks: readonly Hunk[], line: number): number {
  const hunk = hunks.findLast(({ newStart }) => newStart <= line);
  if (!hunk) return line;
  return line >= hunk.newEnd || isLineForLine(hunk) ? hunk.oldEnd + line - hunk.newEnd : hunk.oldEnd;
}

function isLineForLine({ oldStart, oldEnd, newStart, newEnd }: Hunk): boolean {
  return oldEnd - oldStart === newEnd - newStart;
}
