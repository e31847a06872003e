import { NONE } from '../../diff/assignment.js';
import type { Comparison } from '../../diff/compare.js';
import { heaviestIncreasing } from '../../diff/sequence/align.js';
import { hunksOf } from '../../diff/sequence/hunks.js';
import { wordsOf } from '../../diff/sequence/tokens.js';
import { refuseExpectation } from '../../options/expecting.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { plural } from '../view.js';
import { comparedWords } from '../word-diff.js';
import { type Paragraph, readingOf } from './blocks.js';
import { escapeHtml, revealed } from './colours.js';

/** Two paragraphs are versions of one if they share this much of their words. Less would mark words all over both. */
const LEAST_ALIKE = 0.4;
const FEW_WORDS = 8;
/** How many paragraphs on each side of its own place are tried as a paragraph's new version. */
const REACH = 25;
/** How many unchanged paragraphs stay in sight beside a change. */
const CONTEXT = 2;

export interface Redline {
  /** The paragraphs, as HTML. */
  readonly rows: string;
  readonly outcome: string;
  readonly changesWords: boolean;
  readonly hasParagraphs: boolean;
}

type ParagraphPair = readonly [old: Paragraph | undefined, fresh: Paragraph | undefined];

/** The text of two versions as one, with deletions struck out and insertions marked. */
export function redlineOf({ assignment, changes, rules }: Comparison): Redline {
  refuseExpectation(rules.options, 'this view holds just one');
  const { ignore, ignoreWhitespace, normalizeSpace, textOnly } = rules.options;
  // Of the rules, only those that leave something out apply: the others would alter the words that are shown.
  const leavingOut = rules.instead({ ignore, ignoreWhitespace: ignoreWhitespace && !normalizeSpace });
  const [before, after] = [assignment.before, assignment.after].map(({ original }) => {
    const tree = leavingOut.project(original);
    return { tree, ...readingOf(tree, new Set(rules.select(original, textOnly))) };
  });
  const pairs = aligned(before.blocks, after.blocks);
  const reworded = pairs.filter(isReworded).length;
  const restyled = pairs.filter(([old, fresh]) => old?.words === fresh?.words && old?.markup !== fresh?.markup).length;

  const [inOld, inNew] = [before, after].map(({ tree, isInBlock }) => {
    const parsed = new Uint8Array(tree.original.count);
    for (let node = 0; node < tree.count; node++)
      if (tree.kinds[node] === ELEMENT) parsed[tree.origin(node)] = isInBlock[node];
    return parsed;
  });
  /** Whether a node is in a block, or is an element around some. Their changes show in the blocks. */
  const isRead = (tree: Tree, node: number, marks: Uint8Array, isWhole: boolean): boolean => {
    const [{ original }, parsed] = [tree, tree.origin(node)];
    return (
      marks[original.parents[parsed]] === 1 ||
      marks.subarray(parsed, isWhole ? original.subtreeEnds[parsed] : parsed + 1).includes(1)
    );
  };
  const elsewhere = changes.filter(({ kind, x, y, indentation, prefix }) => {
    const isWhole = (kind === 'insert' || kind === 'delete') && prefix === undefined && x !== 0;
    return (
      !indentation &&
      !(y === NONE ? isRead(assignment.before, x, inOld, isWhole) : isRead(assignment.after, y, inNew, isWhole))
    );
  }).length;

  const places = [
    ...(restyled > 0 ? [`in ${plural(restyled, 'paragraph')} whose words did not`] : []),
    ...(elsewhere > 0 ? [`in ${plural(elsewhere, 'place')} outside the paragraphs`] : []),
  ];
  const unnoted = reworded === 0 && changes.length > 0 ? '; only spacing or comments did' : '';
  const markup = places.length > 0 ? `; the markup changed ${places.join(', and ')}` : unnoted;
  return {
    rows: rowsOf(pairs),
    outcome: (reworded > 0 ? `${plural(reworded, 'paragraph')} changed` : 'no words changed') + markup,
    changesWords: reworded > 0,
    hasParagraphs: before.hasParagraphs || after.hasParagraphs,
  };
}

function isReworded([old, fresh]: ParagraphPair): boolean {
  return old?.words !== fresh?.words;
}

/** Aligns by words and not by the tree, so that a paragraph is found again whatever became of the markup around it. */
function aligned(olds: readonly Paragraph[], news: readonly Paragraph[]): ParagraphPair[] {
  const pairs: ParagraphPair[] = [];
  let [old, fresh] = [0, 0];
  const keepUpTo = (end: number): void => {
    for (; old < end; old++, fresh++) pairs.push([olds[old], news[fresh]]);
  };
  const dropUpTo = (oldEnd: number, newEnd: number): void => {
    for (; old < oldEnd; old++) pairs.push([olds[old], undefined]);
    for (; fresh < newEnd; fresh++) pairs.push([undefined, news[fresh]]);
  };
  const wordsIn = (blocks: readonly Paragraph[]): string[] => blocks.map(({ words }) => words);
  for (const { oldStart, oldEnd, newStart, newEnd } of hunksOf(wordsIn(olds), wordsIn(news))) {
    keepUpTo(oldStart);
    for (const [x, y] of alike(olds.slice(oldStart, oldEnd), news.slice(newStart, newEnd))) {
      dropUpTo(oldStart + x, newStart + y);
      keepUpTo(old + 1);
    }
    dropUpTo(oldEnd, newEnd);
  }
  keepUpTo(olds.length);
  return pairs;
}

/** The indexes of the old and new paragraphs that are versions of one another, in order. */
function alike(olds: readonly Paragraph[], news: readonly Paragraph[]): [number, number][] {
  if (olds.length === 0 || news.length === 0) return [];
  const [oldWords, newWords] = [olds, news].map((blocks) =>
    blocks.map(({ words }) => new Set(wordsOf(words.toLowerCase()).filter((word) => /[\p{L}\p{N}]/u.test(word)))),
  );
  // A title or a cell that is replaced has too few words to tell.
  if (olds.length + news.length === 2 && oldWords[0].size + newWords[0].size <= FEW_WORDS) return [[0, 0]];
  /** By new paragraph, the old one that likes it best. */
  const best = new Map<number, { x: number; likeness: number }>();
  for (const [x, words] of oldWords.entries()) {
    const place = Math.floor((x * news.length) / olds.length);
    let [y, likeness] = [NONE, LEAST_ALIKE];
    for (let at = Math.max(0, place - REACH); at <= place + REACH && at < news.length; at++) {
      let common = 0;
      for (const word of words) if (newWords[at].has(word)) common++;
      const own = (2 * common) / (words.size + newWords[at].size) - Math.abs(at - place) * Number.EPSILON;
      if (own > likeness) [y, likeness] = [at, own];
    }
    if (y !== NONE && likeness > (best.get(y)?.likeness ?? 0)) best.set(y, { x, likeness });
  }
  const candidates = [...best].sort(([a], [b]) => a - b);
  const chosen = heaviestIncreasing(
    candidates.map(([, { x }]) => x),
    (at) => candidates[at][1].likeness,
  );
  return candidates.flatMap(([y, { x }], at) => (chosen[at] ? [[x, y]] : []));
}

function rowsOf(pairs: readonly ParagraphPair[]): string {
  const [gone, come] = [0, 1].map(
    (side) => new Set(pairs.flatMap((pair) => (pair[1 - side] ? [] : String(pair[side]?.words)))),
  );
  const rows: string[] = [];
  let unchanged: string[] = [];
  const flush = (above: number, below: number): void => {
    const folded = unchanged.slice(above, unchanged.length - below);
    if (folded.length <= CONTEXT) rows.push(...unchanged);
    else {
      const fold = `<details><summary>${plural(folded.length, 'paragraph')} with the same words</summary>${folded.join('\n')}</details>`;
      rows.push(...unchanged.slice(0, above), fold, ...unchanged.slice(above + folded.length));
    }
    unchanged = [];
  };
  for (const pair of pairs) {
    const [old, fresh] = pair;
    const { words, look } = (fresh ?? old) as Paragraph;
    const paragraph = (html: string, remark: string, kind?: string): string =>
      `<p dir="auto" class="${look}${kind ? ` change" data-kinds="${kind}" tabindex="-1` : ''}">${html}${remark && ` <small>${remark}</small>`}</p>`;
    if (!isReworded(pair)) {
      unchanged.push(paragraph(escapeHtml(words), old?.markup === fresh?.markup ? '' : 'markup changed'));
      continue;
    }
    flush(rows.length > 0 ? CONTEXT : 0, CONTEXT);
    const hasMoved = !(old && fresh) && gone.has(words) && come.has(words);
    if (old && fresh) rows.push(paragraph(withMarks(old.words, fresh.words), '', 'update'));
    else if (old)
      rows.push(
        paragraph(`<del>${escapeHtml(words)}</del>`, hasMoved ? 'moved away' : '', hasMoved ? 'move' : 'delete'),
      );
    else
      rows.push(
        paragraph(`<ins>${escapeHtml(words)}</ins>`, hasMoved ? 'moved here' : '', hasMoved ? 'move' : 'insert'),
      );
  }
  flush(rows.length > 0 ? CONTEXT : 0, 0);
  return rows.join('\n');
}

function withMarks(before: string, after: string): string {
  const marked = (tag: string, html: string): string => html && `<${tag}>${html}</${tag}>`;
  return comparedWords(before, after, wordsAndNumbersOf)
    .map((piece) => {
      const [old, fresh] = revealed(piece.old, piece.new);
      return escapeHtml(piece.same) + marked('del', old) + marked('ins', fresh);
    })
    .join('');
}

/** In prose, `2.40` is one word. */
function wordsAndNumbersOf(text: string): string[] {
  return text.split(/\b(\d+(?:[.,:]\d+)+)\b/).flatMap((piece, at) => (at % 2 === 1 ? piece : wordsOf(piece)));
}
