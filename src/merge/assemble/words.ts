import { NONE } from '../../diff/assignment.js';
import type { Hunk } from '../../diff/sequence/hunks.js';
import { spellText } from '../../xml/serialize/spelling.js';
import type { Dispute } from '../decide/dispute.js';
import { BASE, OURS, opposite, type Side, type Three, three, type Version } from '../versions.js';
import { interleaved } from './interleave.js';
import { type ContentItem, END, isWord } from './items.js';
import type { Piece } from './piece.js';
import { type ChangedRegion, fullerSide, regionsOf } from './regions.js';
import type { Siblings } from './siblings.js';

/**
 * Changes by the two sides merge only with this many words, or a whole line, between them. With fewer, edits of
 * `Save all files` could combine into `Close all tabs`.
 */
const WORDS_APART = 4;

/** A stretch of the three versions, and its merged piece; no piece if it is a conflict. */
interface MergedRegion extends Pick<ChangedRegion, 'starts' | 'ends'> {
  readonly piece?: Piece;
}

/** A gap with text in it. Its items, the last of which is an `END`, are merged as the words of a sentence. */
export function mergedWords(siblings: Siblings, gap: Three<ContentItem[]>, endsContent: boolean): Piece {
  const tokens = three((version) => gap[version].map((item) => tokenOf(siblings, item, version, endsContent)));
  const startsLine = (at: number): boolean => at <= 0 || at >= gap[BASE].length || /[\r\n]/.test(gap[BASE][at].lead);
  const changesWords = ({ oldStart, oldEnd, newStart, newEnd }: Hunk, side: Side): boolean =>
    gap[BASE].slice(oldStart, oldEnd).some(isWord) || gap[side].slice(newStart, newEnd).some(isWord);
  const regions = regionsOf(tokens, (last, next, side) => {
    const apart = next.oldStart - last.oldEnd;
    if (apart >= WORDS_APART || !changesWords(last, opposite(side)) || !changesWords(next, side)) return false;
    return Array.from({ length: apart + 1 }, (_, at) => last.oldEnd + at).filter(startsLine).length < 2;
  });
  const itemsIn = ({ starts, ends }: MergedRegion): Three<ContentItem[]> =>
    three((at) => gap[at].slice(starts[at], ends[at]));
  const outcomes = regions.map((region): MergedRegion => {
    return { ...region, piece: mergedRegion(siblings, itemsIn(region), fullerSide(tokens, region)) };
  });
  const pieces: Piece[] = [];
  let done = three(() => 0);
  const writeKept = (end: number): void => {
    for (let at = 0; at < end - done[BASE]; at++)
      pieces.push(siblings.merged(three((version) => gap[version][done[version] + at])));
  };
  for (const outcome of withWholeLines(outcomes, startsLine)) {
    writeKept(outcome.starts[BASE]);
    pieces.push(outcome.piece ?? contested(siblings, itemsIn(outcome)));
    done = outcome.ends;
  }
  writeKept(gap[BASE].length);
  return pieces;
}

/** The token by which an item is compared. A space before the item counts, but where the lines wrap does not. */
function tokenOf(siblings: Siblings, item: ContentItem, version: Version, endsContent: boolean): string {
  const isAtEdge = item === siblings.items[version][0] || (item.id === END && endsContent);
  const space = item.lead === '' || isAtEdge ? '' : ' ';
  if (isWord(item)) return `${/\n[ \t\r]*\n/.test(item.lead) && !isAtEdge ? '\n' : space}"${item.form}`;
  // A contested child gets a different token in each version, so that it never counts as unchanged.
  return `${space}${item.id}${siblings.disputeOver(item) ? ` ${version}` : ''}`;
}

/**
 * The items of the side whose changes include the other's; or of both sides, if they only add and remove children on
 * lines of their own. Undefined for a conflict.
 */
function mergedRegion(siblings: Siblings, items: Three<ContentItem[]>, fuller: Side | undefined): Piece | undefined {
  const all = items.flat();
  if (fuller !== undefined && !all.some((item) => siblings.disputeOver(item))) {
    const inOurs = new Set(items[OURS].map(({ id }) => id));
    if (items[fuller].some((item) => siblings.isSecondCopy(item, fuller) && !inOurs.has(item.id))) return undefined;
    return items[fuller].filter((item) => siblings.isKept(item)).map((item) => siblings.taken(item, fuller));
  }
  // Within a line, the spaces between children are a part of the text.
  const isListed = (item: ContentItem): boolean => (isWord(item) ? isNewReference(item) : !siblings.isLandmark(item));
  if (!all.every((item) => item.id === END || (item.lead.includes('\n') && isListed(item)))) return undefined;
  const children = three((version) => items[version].filter(({ id }) => id !== END));
  const last = three((version) => items[version].at(-1) as ContentItem);
  return [interleaved(siblings, children), last[BASE]?.id === END ? siblings.merged(last) : ''];
}

/** A line such as `&author;` in a list stands for one more child, which an external DTD defines. */
function isNewReference({ version, form = '' }: ContentItem): boolean {
  return version !== BASE && /^&(?!amp;)[^;]+;$/.test(form);
}

/** Widens each conflict to whole lines, so that a line between the markers is as its side wrote it. */
function withWholeLines(outcomes: readonly MergedRegion[], startsLine: (at: number) => boolean): MergedRegion[] {
  const widened: MergedRegion[] = [];
  const moved = (edges: Three<number>, step: number): Three<number> => {
    let offset = 0;
    while (!startsLine(edges[BASE] + offset)) offset += step;
    return three((version) => edges[version] + offset);
  };
  for (const outcome of outcomes) {
    const last = widened.at(-1);
    const continuesConflict = last && !last.piece && outcome.starts[BASE] < last.ends[BASE];
    if (outcome.piece && !continuesConflict) {
      widened.push(outcome);
      continue;
    }
    let starts = continuesConflict ? (widened.pop() as MergedRegion).starts : moved(outcome.starts, -1);
    while (starts[BASE] < (widened.at(-1)?.ends[BASE] ?? 0)) starts = moved((widened.pop() as MergedRegion).starts, -1);
    widened.push({ starts, ends: moved(outcome.ends, 1) });
  }
  return widened;
}

/** The conflict for text that both sides changed. */
export function contested(siblings: Siblings, items: Three<ContentItem[]>): Piece {
  const { classes, parent } = siblings;
  const isWholeText = ({ length }: ContentItem[], version: number): boolean =>
    length === siblings.items[version].length && items[version].every(({ id }) => id < 0);
  const valueIn = (version: Version): string | undefined => {
    const [tree, node] = classes.at(parent, version);
    if (node === NONE) return undefined;
    return items.every(isWholeText) ? tree.stringValue(node) : sources[version].trim();
  };
  const sources = three((version) => siblings.source(items[version]));
  // The lines around an indented text are no part of the conflict's values.
  const isIndentedText = (source: string, version: number): boolean => {
    const [tree, node] = classes.at(parent, version as Version);
    return node !== NONE && !/[<&]/.test(source) && tree.stringValue(node).trim() === source.trim();
  };
  const indented: Dispute['markupOf'] = (value, style) =>
    sources[OURS].replace(/\S(.*\S)?|$/s, () => spellText(value, style));
  const markupOf = items.every(isWholeText) ? spellText : sources.every(isIndentedText) ? indented : undefined;
  const dispute: Dispute = { kind: 'value', subjects: [parent], valueIn, markupOf };
  // A child that one side moved here is gone from its old place whichever side wins, so both branches must have it.
  const movedIn = (side: Side): Piece =>
    items[opposite(side)]
      .filter((item) => siblings.isMovedIn(item, side))
      .map((item) => siblings.taken(item, opposite(side)));
  const own = (version: Version): Piece => items[version].map((item) => siblings.taken(item, version));
  return { dispute, branch: (version) => [version === BASE ? '' : movedIn(version), own(version)] };
}
