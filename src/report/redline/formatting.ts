import { entryOf } from '../../base/collections.js';
import { attributeMarkup } from '../../xml/characters.js';
import { childElements } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import { attributeOf } from './names.js';
import { BULLET, Counters } from './numbering.js';

/** What the markup of one document does to its words. Word and ODF say that in styles, and other formats in their tags. */
export interface Formatting {
  /** What an element does to the words in it, or puts in its place, such as `bold`. */
  labelsOf(element: number): string[];
  /** What a paragraph is in the outline, where its tag does not say. Asked once for each, in order, since it counts. */
  outlineOf?(paragraph: number): Outline;
  /** The same for the bullet or number of an element that is an item. */
  markerOf?(item: number): string | undefined;
  /** Whether the end of a paragraph is tracked as deleted, so that it goes on in the next. */
  runsOn?(paragraph: number): boolean;
  /** Set if text outside the paragraphs is only bookkeeping, such as the author of a comment. */
  readonly isOfWordProcessor?: true;
  readonly hasTrackedChanges?: boolean;
}

export interface Outline {
  readonly level?: number | undefined;
  readonly depth?: number | undefined;
  readonly marker?: string | undefined;
}

const NUMBERED = /^(ol|orderedlist|procedure|(sub)?steps)$/;
/** DocBook's names for the styles of numbers. */
const NUMERATIONS = new Map(Object.entries({ loweralpha: 'a', upperalpha: 'A', lowerroman: 'i', upperroman: 'I' }));

/** Word numbers its sessions of editing. What a cell spans is compared as a part of its table. */
const UNLABELLED = /^(rsid.*|(row|col)span|morerows|rows|cols|namest|nameend|spanname)$/;

/** Each tag is a label. */
export function formattingByTags(tree: Tree): Formatting {
  const lists = new Map<number, Counters>();
  const isHtml = tree.name(tree.root).local === 'html';
  return {
    labelsOf(element) {
      const attributes = tree.attributes(element).filter((each) => !UNLABELLED.test(tree.name(each).local));
      const written = attributes.map((each) => attributeMarkup(tree.name(each).qname, tree.shownValue(each)).trim());
      const { local } = tree.name(element);
      // In TEI, `<s>` is a sentence.
      return [isHtml && local === 's' ? 'strike-through' : `<${[local, ...written.sort()].join(' ')}>`];
    },
    markerOf(item) {
      const list = tree.parents[item];
      if (!NUMBERED.test(tree.name(list).local)) return BULLET;
      const [start, type, numeration] = ['start', 'type', 'numeration'].map(
        (local) => attributeOf(tree, list, local) ?? '',
      );
      const step = attributeOf(tree, list, 'reversed') === undefined ? 1 : -1;
      const first = (): number =>
        Number(start || attributeOf(tree, list, 'startingnumber')) || (step > 0 ? 1 : childElements(tree, list).length);
      const counters = entryOf(lists, list, () => new Counters(first, step));
      counters.next(1, Number(attributeOf(tree, item, 'value')) || undefined);
      return `${counters.written(1, NUMERATIONS.get(numeration) ?? type)}.`;
    },
  };
}

/** What the other parts of a docx or odt file add to the part that is being read. */
export interface OtherParts {
  readonly styles?: Tree | undefined;
  readonly numbering?: Tree | undefined;
  /** Where the id or path in a link or a picture leads: to an address, or to a part, which is known by a hash. */
  targetOf?(reference: string): string | undefined;
}
