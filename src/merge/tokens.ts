import { type Hunk, hunksOf } from '../diff/sequence/hunks.js';
import { isBlank } from '../xml/characters.js';
import { type Both, both, OURS, SIDES, type Side, THEIRS } from './sides.js';

/** Words are parted by whitespace alone, so that `1.2.3` is one value and not three to combine. */
export function wordsOf(text: string): string[] {
  return text.match(/[^ \t\n]+|[ \t\n]+/g) ?? [];
}

/**
 * A three-way merge of lists of tokens. Changes that overlap, or that insert at the same point, are given to `settle`.
 * `held` are the positions in the base that a side keeps as they are, against the other side's will; each is a hunk
 * that replaces a token by itself.
 */
export function mergeTokens(
  base: readonly string[],
  versions: Both<readonly string[]>,
  settle: (base: string[], versions: Both<string[]>, isHeld: boolean) => string[],
  held: Both<readonly number[]> = [[], []],
): string[] {
  const hunks = SIDES.flatMap((side) => [
    ...hunksOf(base, versions[side], isBlank).map((hunk) => ({ ...hunk, side })),
    ...held[side].map((at) => ({ oldStart: at, oldEnd: at + 1, newStart: -1, newEnd: 0, side })),
  ]).sort((a, b) => a.oldStart - b.oldStart || a.oldEnd - b.oldEnd);
  /** Whether an insertion and the change that it touches bring a word in common, and so may be one change. */
  const repeats = (a: SideHunk, b: SideHunk): boolean => {
    const [first, second] = [a, b].map(({ side, newStart, newEnd }) => versions[side].slice(newStart, newEnd));
    const words = new Set(first.filter((token) => !isBlank(token)));
    return (
      a.side !== b.side &&
      [a, b].some((hunk) => hunk.oldStart === hunk.oldEnd) &&
      second.some((token) => words.has(token))
    );
  };
  const pieces: (readonly string[])[] = [];
  /** By side: how far its list is ahead of the base. */
  const shifts = [0, 0];
  let done = 0;
  for (const { start, end, members } of clusters(hunks, repeats)) {
    const starts = both((side) => start + shifts[side]);
    for (const hunk of members) shifts[hunk.side] += hunk.newEnd - hunk.newStart - (hunk.oldEnd - hunk.oldStart);
    const parts = both((side) => versions[side].slice(starts[side], end + shifts[side]));
    const agree =
      members.every(({ side }) => side === members[0].side) || parts[OURS].join('\0') === parts[THEIRS].join('\0');
    const isHeld = members.some(({ newStart }) => newStart < 0);
    pieces.push(
      base.slice(done, start),
      agree ? parts[members[0].side] : settle(base.slice(start, end), parts, isHeld),
    );
    done = end;
  }
  return [...pieces, base.slice(done)].flat();
}

type SideHunk = Hunk & { side: Side };

interface Cluster {
  readonly start: number;
  end: number;
  readonly members: SideHunk[];
}

function clusters(hunks: SideHunk[], repeats: (a: SideHunk, b: SideHunk) => boolean): Cluster[] {
  const all: Cluster[] = [];
  for (const hunk of hunks) {
    const last = all.at(-1);
    const samePoint = last?.start === hunk.oldEnd && last.end === hunk.oldStart;
    const echoes =
      last?.end === hunk.oldStart &&
      last.members.some((member) => member.oldEnd === hunk.oldStart && repeats(member, hunk));
    if (last && (hunk.oldStart < last.end || samePoint || echoes)) {
      last.end = Math.max(last.end, hunk.oldEnd);
      last.members.push(hunk);
    } else all.push({ start: hunk.oldStart, end: hunk.oldEnd, members: [hunk] });
  }
  return all;
}
