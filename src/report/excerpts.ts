import { isBlank } from '../xml/characters.js';
import type { Piece } from './word-diff.js';

/** Characters of unchanged text to show on each side of a change. */
const CONTEXT = 36;

/** Changes that lie close together, on one line with a little of the text around them. The last piece is that alone. */
export type Excerpt = Piece[];

/** Spacing is folded, so texts that differ in nothing else give no excerpt. */
export function excerptsOf(pieces: readonly Piece[]): Excerpt[] {
  const { changes, tail } = foldSpacing(pieces);
  const excerpts: Excerpt[] = [];
  const close = (after: string): void => {
    const same = after.length > CONTEXT ? `${cutEnd(after)}…` : after.trimEnd();
    excerpts.at(-1)?.push({ same, old: '', new: '' });
  };
  for (const change of changes) {
    const { same } = change;
    if (excerpts.length > 0 && same.length <= 2 * CONTEXT) excerpts.at(-1)?.push(change);
    else {
      close(same);
      excerpts.push([{ ...change, same: same.length > CONTEXT ? `…${cutStart(same)}` : same.trimStart() }]);
    }
  }
  close(tail);
  return excerpts;
}

/** Only the ends of a long common text can be shown. */
function ends(same: string): string {
  const room = 100 * CONTEXT;
  return same.length > 2 * room ? same.slice(0, room) + same.slice(-room) : same;
}

function foldSpacing(pieces: readonly Piece[]): { changes: Piece[]; tail: string } {
  const fold = (text: string): string => text.replace(/[ \t\n]+/g, ' ');
  const changes: Piece[] = [];
  let same = '';
  for (const piece of pieces) {
    const [old, fresh] = [fold(piece.old), fold(piece.new)];
    const lead = old !== '' && fresh !== '' && isBlank(old[0] + fresh[0]) ? 1 : 0;
    same = ends(same + piece.same) + (old === fresh ? old : ' '.repeat(lead));
    if (old === fresh) continue;
    changes.push({ same: fold(same), old: old.slice(lead), new: fresh.slice(lead) });
    same = '';
  }
  return { changes, tail: fold(same) };
}

/** The start of some context, or its end, without half a word. */
function cutEnd(context: string): string {
  return context.slice(0, CONTEXT).replace(/(?<=\S) \S*$|[\uD800-\uDBFF]$/, '');
}

function cutStart(context: string): string {
  return context.slice(-CONTEXT).replace(/^\S* (?=\S)|^[\uDC00-\uDFFF]/, '');
}
