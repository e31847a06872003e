import { type Hunk, hunksOf } from '../../diff/sequence/hunks.js';
import { isBlank } from '../../xml/characters.js';
import { type Both, both, changer, OURS, SIDES, type Side, THEIRS } from '../sides.js';
import { type Range, type Region, regionsOf } from './regions.js';

// Merges running text. A token is a word, or stands for a child that is not text; such a one starts with U+0000. The
// spaces between tokens are merged apart from them, so that one side can wrap a paragraph anew while the other edits it.

/** A value of up to this many words is one thing, such as a label. Two edits of it would blend into nonsense. */
const SHORT_VALUE = 6;

/** Words are parted by whitespace alone, so that `1.2.3` is one value and not three to combine. */
export function wordsOf(text: string): string[] {
  return text.match(/[^ \t\n]+|[ \t\n]+/g) ?? [];
}

export function isChildToken(token: string): boolean {
  return token.startsWith('\0');
}

/** Tokens, and the space before each; the last space ends the text. */
class Spaced {
  readonly tokens: string[] = [];
  readonly spaces = [''];

  constructor(pieces: readonly string[]) {
    for (const piece of pieces) {
      if (isBlank(piece)) this.spaces[this.tokens.length] += piece;
      else {
        this.tokens.push(piece);
        this.spaces.push('');
      }
    }
  }

  /** With the spaces between them. */
  pieces([start, end]: Range): string[] {
    return this.tokens.slice(start, end).flatMap((token, at) => (at === 0 ? token : [this.spaces[start + at], token]));
  }
}

export interface TokenRules {
  /** Reports a conflict over these pieces, and returns the side to take. */
  readonly settle: (base: string[], sides: Both<string[]>) => Side;
  /** The side that keeps a child against the other's will, having won a conflict that has been told. */
  readonly holder?: (token: string) => Side | undefined;
  /** Whether line breaks and indentation are content. */
  readonly preserves?: boolean;
}

/** Merges lists of words, spaces and children. Changes that overlap or touch conflict. */
export function mergeTokens(base: readonly string[], versions: Both<readonly string[]>, rules: TokenRules): string[] {
  const old = new Spaced(base);
  const sides = both((side) => new Spaced(versions[side]));
  const whole = (): Side =>
    rules.settle(
      [...base],
      both((side) => [...versions[side]]),
    );
  const hunks = both((side) => hunksOf(old.tokens, sides[side].tokens));
  const regions = regionsOf(
    both((side) => sides[side].tokens),
    hunks,
  );
  if (isShortValue(old, sides, hunks) && sides[OURS].tokens.join(' ') !== sides[THEIRS].tokens.join(' '))
    return [...versions[whole()]];

  const merged: string[] = [];
  let spacesClash = false;
  const add = (space: string, token: string): void => {
    const last = merged.at(-1);
    const wouldFuse = space === '' && last !== undefined && !isChildToken(last) && token !== '' && !isChildToken(token);
    merged.push(wouldFuse ? ' ' : space, token);
  };
  /** The space before the base's token `at`, which each side has at its index. If both change it, `first` decides. */
  const spaceAt = (at: number, indexes: Both<number>, first: Side | undefined): string => {
    const spaces = both((side) => sides[side].spaces[indexes[side]]);
    const side = changer(old.spaces[at], spaces) ?? first;
    const isLayout = !rules.preserves && spaces.some((space) => space.includes('\n'));
    spacesClash ||= side === undefined && !isLayout;
    return spaces[side ?? OURS];
  };
  let previous: { end: number; ends: Both<number>; side?: Side } = { end: 0, ends: [0, 0] };
  const copyUpTo = (stop: number): void => {
    const { end, ends, side } = previous;
    for (let at = end; at < stop; at++) {
      add(
        spaceAt(
          at,
          both((each) => ends[each] + at - end),
          at === end ? side : undefined,
        ),
        old.tokens[at] ?? '',
      );
    }
  };
  for (const region of regions) {
    copyUpTo(region.base[0]);
    const side = sideFor(region, old, sides, rules);
    const [start, end] = region.sides[side];
    const replaces = region.base[0] < region.base[1] && region.sides.every(([from, to]) => from < to);
    for (let at = start; at < end; at++) {
      const starts = both((each) => region.sides[each][0]);
      add(
        at === start && replaces ? spaceAt(region.base[0], starts, side) : sides[side].spaces[at],
        sides[side].tokens[at],
      );
    }
    previous = { end: region.base[1], ends: both((each) => region.sides[each][1]), side };
  }
  copyUpTo(old.tokens.length + 1);
  return spacesClash ? [...versions[whole()]] : merged;
}

/** Whether one new version of a value has every change that another makes to it, and perhaps more. */
export function hasChangesOf(base: string, fuller: string, other: string): boolean {
  let isClean = true;
  const settle = (): Side => {
    isClean = false;
    return OURS;
  };
  const merged = mergeTokens(wordsOf(base), [wordsOf(fuller), wordsOf(other)], { settle, preserves: true });
  return isClean && merged.join('') === fuller;
}

/** Whether both sides change the words of a short text. */
function isShortValue(old: Spaced, sides: Both<Spaced>, hunks: Both<Hunk[]>): boolean {
  const changesWords = (side: Side): boolean =>
    hunks[side].some(({ oldStart, oldEnd, newStart, newEnd }) =>
      [...old.tokens.slice(oldStart, oldEnd), ...sides[side].tokens.slice(newStart, newEnd)].some(
        (token) => !isChildToken(token),
      ),
    );
  return old.tokens.length <= SHORT_VALUE && SIDES.every(changesWords);
}

function sideFor(region: Region, old: Spaced, sides: Both<Spaced>, { settle, holder }: TokenRules): Side {
  const holders = old.tokens.slice(...region.base).map((token) => holder?.(token));
  const held = holders.find((side) => side !== undefined);
  if (held !== undefined) return held;
  if (region.changer !== undefined) return region.changer;
  const tokens = both((side) => sides[side].tokens.slice(...region.sides[side]));
  const olds = old.tokens.slice(...region.base);
  const includesOther = (side: Side): boolean =>
    olds.length === 0
      ? onlyAddsChildren(tokens[side], tokens[1 - side])
      : insertsToo(olds, tokens[side], tokens[1 - side]);
  const fuller = SIDES.find(includesOther);
  return (
    fuller ??
    settle(
      old.pieces(region.base),
      both((side) => sides[side].pieces(region.sides[side])),
    )
  );
}

/** Whether the other side only puts children before or after the old tokens, and this change has them there too. */
function insertsToo(olds: readonly string[], fuller: readonly string[], other: readonly string[]): boolean {
  const count = other.length - olds.length;
  const same = (a: readonly string[], b: readonly string[]): boolean => a.join('\0') === b.join('\0');
  const isShared = (ours: readonly string[], theirs: readonly string[]): boolean =>
    count > 0 && ours.every(isChildToken) && same(ours, theirs);
  return (
    (same(other.slice(count), olds) && isShared(other.slice(0, count), fuller.slice(0, count))) ||
    (same(other.slice(0, -count), olds) && isShared(other.slice(-count), fuller.slice(-count)))
  );
}

/** Whether one insertion is the other with more children in it. */
function onlyAddsChildren(fuller: readonly string[], other: readonly string[]): boolean {
  let matched = 0;
  for (const token of fuller) {
    if (token === other[matched]) matched++;
    else if (!isChildToken(token)) return false;
  }
  return matched === other.length;
}
