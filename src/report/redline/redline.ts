import { NONE } from '../../diff/assignment.js';
import type { Comparison } from '../../diff/compare.js';
import { refuseExpectation } from '../../options/expecting.js';
import type { Tree } from '../../xml/tree/tree.js';
import { ShortPaths } from '../short-paths.js';
import { plural } from '../view.js';
import type { Block } from './blocks.js';
import { Printer } from './print.js';
import { Reader, type ReadingOptions } from './reading.js';

/** How many changes outside the paragraphs are named. */
const MOST_PLACES = 5;

/** The text of two versions as one, with deletions struck out and insertions marked. */
export interface Redline {
  /** As HTML. */
  readonly rows: string;
  readonly outcome: string;
  readonly remarks: readonly string[];
  readonly showsChanges: boolean;
}

export interface Reading {
  readonly blocks: readonly Block[];
  readonly hasTrackedChanges?: boolean | undefined;
}

export function redlineOf(comparison: Comparison): Redline {
  const { assignment, changes } = comparison;
  const readers = [assignment.before, assignment.after].map(({ original }) => readerFor(original, comparison));
  const readings = readers.map((reader) => ({ blocks: reader.read(), ...reader.formatting }));
  /** Whether a node is in a paragraph, or is an element around some. Their changes show in the paragraphs. */
  const isRead = (tree: Tree, node: number, { isRead: marks }: Reader, isWhole: boolean): boolean => {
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
      !(y === NONE
        ? isRead(assignment.before, x, readers[0], isWhole)
        : isRead(assignment.after, y, readers[1], isWhole))
    );
  });
  const redline = redlineOfReadings(
    readings,
    changes.some(({ indentation }) => !indentation),
    elsewhere.length,
  );
  const [olds, news] = [assignment.oldKeys, assignment.newKeys].map((keys) => new ShortPaths(keys));
  const places = elsewhere
    .slice(0, MOST_PLACES)
    .map(({ kind, x, y }) => `${kind} ${y === NONE ? olds.path(x) : news.path(y)}`);
  const remark = `outside the paragraphs: ${places.join('; ')}${elsewhere.length > MOST_PLACES ? '; …' : ''}`;
  return { ...redline, remarks: [...redline.remarks, ...(places.length > 0 ? [remark] : [])] };
}

/** Of the rules, only those that leave something out apply: the others would alter the words that are shown. */
export function readerFor(parsed: Tree, comparison: Comparison | undefined, options: ReadingOptions = {}): Reader {
  if (!comparison) return new Reader(parsed, options);
  const { rules } = comparison;
  refuseExpectation(rules.options, 'this view holds just one');
  const { ignore, ignoreWhitespace, normalizeSpace, textOnly } = rules.options;
  const leavingOut = rules.instead({ ignore, ignoreWhitespace: ignoreWhitespace && !normalizeSpace });
  return new Reader(leavingOut.project(parsed), { ...options, selected: new Set(rules.select(parsed, textOnly)) });
}

/** `elsewhere` counts the changes outside the paragraphs. */
export function redlineOfReadings([old, fresh]: readonly Reading[], differ: boolean, elsewhere = 0): Redline {
  const printer = new Printer();
  const rows = printer.blocks(old.blocks, fresh.blocks);
  const { restyled, ...reworded } = printer.counts;
  const words = Object.entries(reworded).flatMap(([noun, count]) => (count > 0 ? plural(count, noun) : []));
  const places = [
    ...(restyled > 0 ? [`in ${plural(restyled, 'paragraph')} whose words did not`] : []),
    ...(elsewhere > 0 ? [`in ${plural(elsewhere, 'place')} outside the paragraphs`] : []),
  ];
  const unshown = words.length === 0 && differ ? '; the differences are of kinds that this page does not show' : '';
  const markup = places.length > 0 ? `; the markup changed ${places.join(', and ')}` : unshown;
  const tracking = Object.entries({ old, new: fresh }).flatMap(([side, each]) => (each.hasTrackedChanges ? side : []));
  return {
    rows,
    outcome: `${words.join(' and ') || 'no words'} changed${markup}`,
    remarks: tracking.map((side) => `the ${side} version has tracked changes, which are read as accepted`),
    showsChanges: words.length + restyled > 0,
  };
}
