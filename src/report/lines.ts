import { hunksOf } from '../diff/sequence/hunks.js';
import { type Colour, painted } from './view.js';

/** The lines of context that `diff -u` shows. */
const USUAL_CONTEXT = 3;
const NO_LINE_END = '\\ No newline at end of file';

/** Two texts compared by lines, as the hunks of a unified diff. For what is not XML. */
export function lineDiff(oldText: string, newText: string, context = USUAL_CONTEXT): string[] {
  const [olds, news] = [oldText, newText].map((text): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? []);
  const hunks = hunksOf(olds, news);
  const lines: string[] = [];
  const add = (sign: string, all: string[], start: number, end: number): void => {
    for (const line of all.slice(start, end))
      lines.push(...(line.endsWith('\n') ? [sign + line.slice(0, -1)] : [sign + line, NO_LINE_END]));
  };
  const range = (start: number, end: number): string => `${start === end ? start : start + 1},${end - start}`;
  for (let first = 0, last = 0; first < hunks.length; first = ++last) {
    while (last + 1 < hunks.length && hunks[last + 1].oldStart - hunks[last].oldEnd <= 2 * context) last++;
    const [above, below] = [
      Math.min(context, hunks[first].oldStart),
      Math.min(context, olds.length - hunks[last].oldEnd),
    ];
    const old = range(hunks[first].oldStart - above, hunks[last].oldEnd + below);
    lines.push(`@@ -${old} +${range(hunks[first].newStart - above, hunks[last].newEnd + below)} @@`);
    let done = hunks[first].oldStart - above;
    for (const { oldStart, oldEnd, newStart, newEnd } of hunks.slice(first, last + 1)) {
      add(' ', olds, done, oldStart);
      add('-', olds, oldStart, oldEnd);
      add('+', news, newStart, newEnd);
      done = oldEnd;
    }
    add(' ', olds, done, done + below);
  }
  return lines;
}

const COLOURS: Readonly<Record<string, Colour>> = { '@': 'cyan', '-': 'red', '+': 'green' };

export function paintedLine(line: string, color = false): string {
  return painted(line, color && COLOURS[line[0]]);
}
