import type { Piece } from './word-diff.js';

/** Characters of unchanged text to show on each side of a change. */
const CONTEXT = 36;

/**
 * Changes that lie close together, with a little of the text around them. The last piece has only the trailing context.
 */
export type Excerpt = Piece[];

/** The context stays within the lines of the change. Texts that differ only in spacing give no excerpt. */
export function excerptsOf(pieces: readonly Piece[]): Excerpt[] {
  const { changes, tail } = foldSpacing(pieces);
  const excerpts: Excerpt[] = [];
  const close = (after: string): void => {
    const [line] = after.split('\n', 1);
    const same = line.length > CONTEXT ? `${cutEnd(line)}…` : line.trimEnd();
    excerpts.at(-1)?.push({ same, old: '', new: '' });
  };
  for (const change of changes) {
    const { same } = change;
    if (excerpts.length > 0 && same.length <= 2 * CONTEXT && !same.includes('\n')) excerpts.at(-1)?.push(change);
    else {
      close(same);
      const line = same.slice(same.lastIndexOf('\n') + 1);
      excerpts.push([{ ...change, same: line.length > CONTEXT ? `…${cutStart(line)}` : line.trimStart() }]);
    }
  }
  close(tail);
  return excerpts;
}

/** Drops the middle of a long common text, since only its ends can be shown. */
function ends(same: string): string {
  const room = 100 * CONTEXT;
  return same.length > 2 * room ? same.slice(0, room) + same.slice(-room) : same;
}

function foldSpacing(pieces: readonly Piece[]): { changes: Piece[]; tail: string } {
  const fold = (text: string): string => text.replace(/[ \t\n]+/g, ' ');
  const changes: Piece[] = [];
  let same = '';
  for (const piece of pieces) {
    const { old, new: fresh } = piece;
    same = ends(same + piece.same);
    if (fold(old) === fold(fresh)) same += fresh;
    else {
      const [oldLead, newLead] = [old, fresh].map((text) => /^[ \t\n]*/.exec(text)?.[0] ?? '');
      const skips = oldLead !== '' && newLead !== '';
      changes.push({
        same: skips ? same + newLead : same,
        old: skips ? old.slice(oldLead.length) : old,
        new: skips ? fresh.slice(newLead.length) : fresh,
      });
      same = '';
    }
  }
  return { changes, tail: same };
}

/** Shortens context at its end, without cutting a word in half. `cutStart` does the same at its start. */
function cutEnd(context: string): string {
  return context.slice(0, CONTEXT).replace(/(?<=\S) \S*$|[\uD800-\uDBFF]$/, '');
}

function cutStart(context: string): string {
  return context.slice(-CONTEXT).replace(/^\S* (?=\S)|^[\uDC00-\uDFFF]/, '');
}
