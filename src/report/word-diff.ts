import { hunksOf } from '../diff/sequence/hunks.js';
import { wordsOf } from '../diff/sequence/tokens.js';
import { isBlank } from '../xml/characters.js';
import { linesOf } from '../xml/encoding/lines.js';

/** Text that both versions share, followed by a difference: `old` in one version and `new` in the other. */
export interface WordChange {
  readonly same: string;
  readonly old: string;
  readonly new: string;
}

/** Longer texts are compared by lines first, which keeps the lists of words short. */
const MOST_CHARACTERS = 20_000;
const MOST_IN_WORDS = 500_000;

/** A space or a punctuation mark that happens to lie between two changes is not worth showing as common text. */
const isGlue = (token: string): boolean => isBlank(token) || /^[^\p{L}\p{N}]$/u.test(token);

/** How two texts differ, word by word. The last piece has only common text. */
export function comparedWords(before: string, after: string, split = wordsOf): WordChange[] {
  if (before.length + after.length <= MOST_CHARACTERS) return compared(split(before), split(after));
  const pieces: WordChange[] = [];
  let same = '';
  for (const lines of compared(linesOf(before), linesOf(after))) {
    same += lines.same;
    for (const piece of comparedWithinLines(lines.old, lines.new)) {
      same += piece.same;
      if (piece.old === piece.new) continue;
      pieces.push({ ...piece, same });
      same = '';
    }
  }
  return [...pieces, { same, old: '', new: '' }];
}

/** Compares changed lines by words. In a very long text, finds only the common start and end. */
function comparedWithinLines(old: string, fresh: string): WordChange[] {
  const splitsPair = (at: number): boolean => /[\uDC00-\uDFFF]/.test(old[at] ?? '');
  if (old.length + fresh.length <= MOST_IN_WORDS) return compared(wordsOf(old), wordsOf(fresh));
  const shorter = Math.min(old.length, fresh.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old.charCodeAt(head) === fresh.charCodeAt(head)) head++;
  if (splitsPair(head)) head--;
  while (head + tail < shorter && old.charCodeAt(old.length - 1 - tail) === fresh.charCodeAt(fresh.length - 1 - tail))
    tail++;
  if (splitsPair(old.length - tail)) tail--;
  const change = {
    same: old.slice(0, head),
    old: old.slice(head, old.length - tail),
    new: fresh.slice(head, fresh.length - tail),
  };
  return [change, { same: old.slice(old.length - tail), old: '', new: '' }];
}

function compared(olds: string[], news: string[]): WordChange[] {
  let done = 0;
  const pieces = hunksOf(olds, news, isGlue).map(({ oldStart, oldEnd, newStart, newEnd }) => {
    const same = olds.slice(done, oldStart).join('');
    done = oldEnd;
    return { same, old: olds.slice(oldStart, oldEnd).join(''), new: news.slice(newStart, newEnd).join('') };
  });
  return [...pieces, { same: olds.slice(done).join(''), old: '', new: '' }];
}
