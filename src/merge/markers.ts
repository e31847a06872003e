import { hunksOf } from '../diff/hunks.js';
import type { LineEnd } from '../xml/lines.js';

/**
 * Git's conflict markers, from the two results that settle every conflict for one side. Those differ only where the
 * conflicts are, so taking all of either side's lines gives a well-formed document.
 */
export function withMarkers(ours: string, theirs: string, lineEnd: LineEnd): string {
  const [left, right] = [ours, theirs].map((text): string[] => text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? []);
  const ended = (lines: string[]): string => lines.join('').replace(/[^\r\n]$/, `$&${lineEnd}`);
  const [open, middle, close] = ['<<<<<<< ours', '=======', '>>>>>>> theirs'];
  let text = '';
  let done = 0;
  for (const { oldStart, oldEnd, newStart, newEnd } of hunksOf(left, right)) {
    text += left.slice(done, oldStart).join('') + open + lineEnd + ended(left.slice(oldStart, oldEnd));
    text += middle + lineEnd + ended(right.slice(newStart, newEnd)) + close + lineEnd;
    done = oldEnd;
  }
  return text + left.slice(done).join('');
}
