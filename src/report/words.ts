import { hunksOf } from '../diff/hunks.js';
import { isBlank } from '../xml/values.js';

/** Text that both versions have, and then what follows it in each. */
export interface Piece {
  readonly same: string;
  readonly old: string;
  readonly new: string;
}

/** Longer texts are compared by lines first, which keeps the lists of words short. */
const MOST_CHARACTERS = 20_000;

const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{N}\p{M}_]+|[ \t\r\n]+|./gsu) ?? [];

/** A space or a sign that two changes happen to have between them is not worth showing as common text. */
const isGlue = (token: string): boolean => isBlank(token) || /^[^\p{L}\p{N}]$/u.test(token);

function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** How two texts differ, word by word. The last piece has only common text. */
export function comparedWords(before: string, after: string): Piece[] {
  if (before.length + after.length <= MOST_CHARACTERS) return compared(wordsOf(before), wordsOf(after));
  const pieces: Piece[] = [];
  let same = '';
  for (const lines of compared(linesOf(before), linesOf(after))) {
    same += lines.same;
    for (const piece of compared(wordsOf(lines.old), wordsOf(lines.new))) {
      same += piece.same;
      if (piece.old === piece.new) continue;
      pieces.push({ ...piece, same });
      same = '';
    }
  }
  return [...pieces, { same, old: '', new: '' }];
}

function compared(olds: string[], news: string[]): Piece[] {
  let done = 0;
  const pieces = hunksOf(olds, news, isGlue).map(({ oldStart, oldEnd, newStart, newEnd }) => {
    const same = olds.slice(done, oldStart).join('');
    done = oldEnd;
    return { same, old: olds.slice(oldStart, oldEnd).join(''), new: news.slice(newStart, newEnd).join('') };
  });
  return [...pieces, { same: olds.slice(done).join(''), old: '', new: '' }];
}
