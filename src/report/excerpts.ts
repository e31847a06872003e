import type { WordChange } from './word-diff.js';

/** Characters of unchanged text to show on each side of a change. */
const CONTEXT = 36;
/** In running text, the context is the rest of the sentence, up to this many characters. */
export const SENTENCE = 80;

const SENTENCE_END = /[.!?] |[。！？]/g;

/**
 * Changes that lie close together, with a little of the text around them. The last piece has only the trailing context.
 */
export type Excerpt = WordChange[];

/**
 * The context stays within the sentences of the change if the text `flows`, and otherwise within its lines. Texts that
 * differ only in spacing give no excerpt.
 */
export function excerptsOf(pieces: readonly WordChange[], flows: boolean): Excerpt[] {
  const { changes, tail } = foldSpacing(pieces);
  const most = flows ? SENTENCE : CONTEXT;
  /** Common text, cut where the context of a change must end. */
  const partsOf = (same: string): string[] => (flows ? fold(same).replace(SENTENCE_END, '$&\n') : same).split('\n');
  const excerpts: Excerpt[] = [];
  const close = (after: string): void => {
    const [first] = partsOf(after);
    const same = first.length > most ? `${cutEnd(first, most)}…` : first.trimEnd();
    excerpts.at(-1)?.push({ same, old: '', new: '' });
  };
  for (const change of changes) {
    const parts = partsOf(change.same);
    const last = parts[parts.length - 1];
    if (excerpts.length > 0 && last.length <= 2 * most && parts.length === 1)
      excerpts.at(-1)?.push({ ...change, same: last });
    else {
      close(change.same);
      excerpts.push([{ ...change, same: last.length > most ? `…${cutStart(last, most)}` : last.trimStart() }]);
    }
  }
  close(tail);
  return excerpts;
}

function fold(text: string): string {
  return text.replace(/[ \t\n]+/g, ' ');
}

/** Drops the middle of a long common text, since only its ends can be shown. */
function ends(same: string): string {
  const room = 100 * CONTEXT;
  return same.length > 2 * room ? same.slice(0, room) + same.slice(-room) : same;
}

function foldSpacing(pieces: readonly WordChange[]): { changes: WordChange[]; tail: string } {
  const changes: WordChange[] = [];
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
function cutEnd(context: string, most: number): string {
  return context.slice(0, most).replace(/(?<=\S) \S*$|[\uD800-\uDBFF]$/, '');
}

function cutStart(context: string, most: number): string {
  return context.slice(-most).replace(/^\S* (?=\S)|^[\uDC00-\uDFFF]/, '');
}
