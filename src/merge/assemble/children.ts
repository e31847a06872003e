import { lazily } from '../../platform/optional.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import { UNORDERED } from '../../xml/tree/columns.js';
import type { Dispute } from '../decide/dispute.js';
import type { Classes } from '../match/classes.js';
import { BASE, changer, OURS, SIDES, THEIRS, type Three, three, type Version } from '../versions.js';
import { interleaved } from './interleave.js';
import { type ContentItem, END, isWord, leadOf } from './items.js';
import { breaksJson } from './json.js';
import { mergedList } from './lists.js';
import { hasChoice, type Piece, sourceOf } from './piece.js';
import { arranged, blocksOf, type Id, mergedOrder, type Shuffle } from './sequence.js';
import type { Siblings } from './siblings.js';
import { contested, mergedWords } from './words.js';

/** A conflict over the order of up to this many children names them all. In a longer list, it gives the places of a few. */
const MOST_NAMED = 6;
const MOST_PLACED = 3;

/** Merges the content of an element as a sequence, whose landmarks are the children that all versions have here. */
export function mergedChildren(siblings: Siblings): Piece {
  const { classes, parent, items } = siblings;
  const merged = mergedItems(siblings);
  if (!siblings.isThreeWay || !isOnlyText(siblings) || hasChoice(merged)) return merged;
  const values = three((version) => classes.trees[version].stringValue(classes.member(parent, version)));
  const value = (): string => classes.trees[OURS].prolog.entities.text(normalizeLineEnds(sourceOf(merged)));
  return breaksJson(values, value) ? contested(siblings, items) : merged;
}

function isOnlyText({ items, hasWords }: Siblings): boolean {
  return hasWords && items.every((each) => each.every(({ id }) => id < 0));
}

function mergedItems(siblings: Siblings): Piece {
  const { items } = siblings;
  const list = asList(siblings);
  if (list !== undefined) return list;
  const pieces: Piece[] = [];
  let postponed = three((): ContentItem[] => []);
  for (const block of blocksOf(items, (item) => (siblings.isLandmark(item) ? item.id : undefined))) {
    const gap = postponed[BASE].length === 0 ? block.gap : three((at) => postponed[at].concat(block.gap[at]));
    const piece =
      block.landmarks[BASE].length === 1
        ? mergedGap(
            siblings,
            gap,
            three((version) => block.items[version][0]),
          )
        : reordered(siblings, { ...block, gap });
    postponed = three((version) => (piece === undefined ? gap[version].concat(block.items[version]) : []));
    pieces.push(piece ?? '');
  }
  // In `<p>a <b/> c <i/></p>`, swapping `b` and `i` moves words too. So a conflict covers the whole paragraph.
  const movesWords = siblings.hasWords && items[BASE].some((item) => siblings.isReordered(item));
  return movesWords && hasChoice(pieces) ? contested(siblings, items) : pieces;
}

/** Merges a text that is a list, such as `DEBUG;TRACE`, item by item. Undefined if it is to be merged as words. */
function asList(siblings: Siblings): Piece | undefined {
  const { items, isCode, children } = siblings;
  if (isCode || !isOnlyText(siblings)) return undefined;
  const sources = three((version) => siblings.source(items[version]));
  if (!siblings.isThreeWay || changer((version) => sources[version]) !== undefined) return undefined;
  return mergedList(sources, children.isSplit) ?? (children.isSplit ? contested(siblings, items) : undefined);
}

/**
 * Merges a gap and the landmark after it. If the parent has text, the space before the landmark is merged as part of the
 * text.
 */
function mergedGap(siblings: Siblings, gap: Three<ContentItem[]>, landmark: Three<ContentItem>): Piece {
  if (!siblings.hasWords) return [interleaved(siblings, gap), siblings.merged(landmark)];
  const withSpace = three((version) => [...gap[version], leadOf(landmark[version])]);
  const bare = three((version): ContentItem => ({ ...landmark[version], lead: '' }));
  return [mergedWords(siblings, withSpace, landmark[OURS].id === END), siblings.merged(bare)];
}

/**
 * Merges a gap and the reordered block after it. Undefined if they contain text and the order is not in conflict: the
 * caller then merges the block as words of the next gap.
 */
function reordered(siblings: Siblings, block: Shuffle<ContentItem>): Piece | undefined {
  const { classes, parent } = siblings;
  const { gap, items, landmarks } = block;
  const isUnordered = classes.trees[BASE].has(classes.member(parent, BASE), UNORDERED);
  const order = mergedOrder(landmarks) ?? (isUnordered ? landmarks[BASE] : undefined);
  const dispute = overOrder(siblings, items);
  if ([...gap, ...items].some((each) => each.some(isWord))) {
    const own = (version: Version): Piece =>
      [...gap[version], ...items[version]].map((item) => siblings.taken(item, version));
    return order ? undefined : { dispute, branch: own };
  }
  const replaces = ({ id }: ContentItem, version: Version): number | undefined =>
    version === BASE || id < 0 ? undefined : classes.predecessor(id, version);
  const inOrder = (ids: readonly Id[]): Piece =>
    arranged(block, ids, ({ id }) => id, replaces).map((stretch) => [
      interleaved(siblings, stretch.gap),
      stretch.landmark ? siblings.merged(stretch.landmark) : '',
    ]);
  return [
    interleaved(siblings, gap),
    order ? inOrder(order) : { dispute, branch: (version) => inOrder(landmarks[version]) },
  ];
}

function overOrder(siblings: Siblings, items: Three<ContentItem[]>): Dispute {
  const { classes, parent } = siblings;
  const orders = lazily(() =>
    three((at) => items[at].flatMap((item) => (siblings.isLandmark(item) ? (item.run ?? [item.id]) : []))),
  );
  const stepOf = (id: number): string => classes.stepIn(id, BASE);
  const valueIn = (version: Version): string => orders()[version].map(stepOf).join(' ');
  const labelIn = (version: Version): string => {
    const ids = orders()[version];
    const nameOf = (id: number): string => classes.labelIn(id, BASE).name();
    if (ids.length <= MOST_NAMED) return `in the order ${ids.map(nameOf).join(', ')}`;
    return contestedIn(orders(), classes)
      .map((id) => `${nameOf(id)} ${classes.labelIn(id, version).after()}`)
      .join(', ');
  };
  return { kind: 'move', subjects: [parent], valueIn, labelIn };
}

/** A few of the children that follow different ones on the two sides. Those that a side has moved come first. */
function contestedIn(orders: Three<number[]>, classes: Classes): number[] {
  const previous = new Map(orders[THEIRS].map((id, at, ids) => [id, ids[at - 1]]));
  const apart = orders[OURS].filter((id, at, ids) => previous.get(id) !== ids[at - 1]);
  const moved = apart.filter((id) => SIDES.some((side) => !classes.stays(id, side)));
  return (moved.length > 0 ? moved : apart).slice(0, MOST_PLACED);
}
