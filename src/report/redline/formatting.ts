import { attributeMarkup } from '../../xml/characters.js';
import type { Tree } from '../../xml/tree/tree.js';

/** What the markup of one document does to its words. Word and ODF say that in styles, and other formats in their tags. */
export interface Formatting {
  /** What an element does to the words in it, or puts in its place, such as `bold`. */
  labelsOf(element: number): string[];
  /** The level of a heading and the depth of a list item, where a paragraph's tag does not give them. */
  outlineOf?(paragraph: number): { level?: number | undefined; depth?: number | undefined };
  /** Set if text outside the paragraphs is only bookkeeping, such as the author of a comment. */
  readonly isOfWordProcessor?: true;
  readonly hasTrackedChanges?: boolean;
}

/** Each tag is a label. Word's `rsid` attributes, which number the sessions of editing, are left out. */
export function formattingByTags(tree: Tree): Formatting {
  return {
    labelsOf(element) {
      const attributes = tree.attributes(element).filter((each) => !tree.name(each).local.startsWith('rsid'));
      const written = attributes.map((each) => attributeMarkup(tree.name(each).qname, tree.shownValue(each)).trim());
      return [`<${[tree.name(element).local, ...written.sort()].join(' ')}>`];
    },
  };
}

/** What the other parts of a docx or odt file add to the part that is being read. */
export interface OtherParts {
  readonly styles?: Tree | undefined;
  /** Where the id or path in a link or a picture leads: to an address, or to a part, which is known by a hash. */
  targetOf?(reference: string): string | undefined;
}
