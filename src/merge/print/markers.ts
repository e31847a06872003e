import type { MarkerOptions } from '../../types/options.js';
import type { LineEnd } from '../../xml/encoding/lines.js';
import { BASE, OURS, SIDES, THEIRS, type Three, three } from '../versions.js';

/** A *fork*: an unsettled conflict, with each branch printed. */
export interface PrintedChoice {
  readonly branches: Three<string>;
  readonly isPartial: boolean;
  /** The merged text from here to the next fork. */
  readonly after: string;
}

// Here a line includes the line break before it, not the one after: `a\nb` splits into `a` and `\nb`.
const LINE_START = /(?=\r|(?<!\r)\n)/;
const startsLine = (text: string): boolean => /^[\r\n]/.test(text);

/**
 * Puts git's markers around the forks, and returns the line of each fork's first marker. Markers need lines of their
 * own, so a hunk grows to whole lines, and forks on one line share a hunk.
 */
export function withMarkers(
  head: string,
  forks: readonly PrintedChoice[],
  lineEnd: LineEnd,
  options: MarkerOptions,
): { text: string; markerLines: number[] } {
  const { diff3 = false, markerSize = 7, oursName = 'ours', baseName = 'base', theirsName = 'theirs' } = options;
  const marker = (sign: string, label = ''): string =>
    `${lineEnd}${sign.repeat(markerSize)} ${label.replace(/\p{Cc}/gu, ' ')}`.trimEnd();
  const opensLine: boolean[] = [];
  for (let at = forks.length - 1; at >= 0; at--) {
    const { branches, after } = forks[at];
    const isFollowedByLine = after === '' ? (opensLine[at + 1] ?? true) : startsLine(after);
    opensLine[at] = branches.every((branch) => (branch === '' ? isFollowedByLine : startsLine(branch)));
  }
  const parts: string[][] = [];
  const markerLines: number[] = [];
  let count = 0;
  const write = (lines: string[]): void => {
    parts.push(lines);
    count += lines.length;
  };
  let pending = linesIn(lineEnd + head);
  for (let at = 0; at < forks.length; ) {
    const first = at;
    const before = opensLine[at] ? '' : (pending.pop() ?? '');
    write(pending);
    let texts = three(() => before);
    do {
      const { branches, after } = forks[at++];
      pending = linesIn(after);
      const rest = startsLine(after) ? '' : (pending.shift() ?? '');
      texts = three((version) => texts[version] + branches[version] + rest);
    } while (at < forks.length && pending.length === 0 && !opensLine[at]);
    const isPartial = forks.slice(first, at).some((fork) => fork.isPartial);
    const [common, sides, closing] = trimmed(texts, isPartial);
    write(common);
    while (markerLines.length < at) markerLines.push(count + 1);
    const base = diff3 ? [marker('|', baseName), ...sides[BASE]] : [];
    write([marker('<', oursName), ...sides[OURS], ...base, marker('='), ...sides[THEIRS], marker('>', theirsName)]);
    pending = [...closing, ...pending];
  }
  const ending = pending.length === 0 ? [lineEnd] : pending;
  return { text: [...parts.flat(), ...ending].join('').slice(lineEnd.length), markerLines };
}

function linesIn(text: string): string[] {
  return text === '' ? [] : text.split(LINE_START);
}

/** The lines that both sides start with, those in which they differ, and those that both end with. */
function trimmed(texts: Three<string>, isPartial: boolean): [string[], Three<string[]>, string[]] {
  const lines = three((version) => linesIn(texts[version]));
  const shortest = Math.min(...SIDES.map((side) => lines[side].length));
  const isCommon = (at: number): boolean => lines[OURS].at(at) === lines[THEIRS].at(at);
  let [start, end] = [0, 0];
  while (isPartial && start < shortest - 1 && isCommon(start)) start++;
  while (isPartial && start + end < shortest - 1 && isCommon(-1 - end)) end++;
  const middle = three((version) => lines[version].slice(start, Math.max(start, lines[version].length - end)));
  return [lines[OURS].slice(0, start), middle, lines[OURS].slice(lines[OURS].length - end)];
}
