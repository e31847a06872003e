import { isBlank } from '../xml/characters.js';
import { ELEMENT, TEXT } from '../xml/tree/columns.js';
import { childElements, isMixed } from '../xml/tree/elements.js';
import type { Tree } from '../xml/tree/tree.js';
import { Roles } from '../xml/vocabulary/roles.js';
import type { Role } from '../xml/vocabulary/table.js';

const HOLDS_WORDS: readonly (Role | undefined)[] = ['paragraph', 'heading', 'inline', 'cell', 'item'];
const IN_A_LINE: readonly (Role | undefined)[] = ['inline', 'aside', undefined];

/** Says where whitespace is only layout, in a tree without indentation. Anywhere else, a reader or a program may see it. */
export class Layout {
  private readonly roles: Roles;
  /** The names of the elements that have both text and elements somewhere, and of those elements in them. */
  private readonly proseNames = new Set<string>();
  private readonly inlineNames = new Set<string>();

  constructor(
    private readonly tree: Tree,
    /** The parsed elements that the user calls prose. */
    private readonly prose: ReadonlySet<number>,
  ) {
    this.roles = new Roles(tree);
    for (let node = 1; node < tree.count; node++) {
      const inline = tree.kinds[node] === ELEMENT && isMixed(tree, node) ? childElements(tree, node) : [];
      if (inline.length > 0) this.proseNames.add(tree.name(node).expanded);
      for (const child of inline) this.inlineNames.add(tree.name(child).expanded);
    }
  }

  /** Whether the whitespace among an element's children may be written afresh. That in `<xsl:text>⏎</xsl:text>` is its value. */
  isFree(element: number): boolean {
    const { tree, roles } = this;
    const elements = childElements(tree, element);
    if (elements.length === 0 || tree.children(element).some((child) => tree.kinds[child] === TEXT)) return false;
    const parsed = tree.origin(element);
    if (this.prose.has(parsed) || roles.of(element) === 'listing' || tree.original.spaceOf(parsed) === 'preserve')
      return false;
    const gaps = this.gapsOf(element);
    // A gap that is not blank in the source has CDATA or a reference.
    if (!gaps.every(isBlank)) return false;
    // In `<p><b>bold</b><i>ly</i></p>`, a new line break would split a word.
    return gaps.every((gap) => /[\r\n]/.test(gap)) || !this.isRunningText(element, elements);
  }

  /** Whether an empty element must stay as it is written, with an end tag or without. */
  keepsEndTag(element: number): boolean {
    return (
      Boolean(this.roles.vocabularyOf(element)?.needsEndTags) &&
      this.tree.contentStop(element) < this.tree.sourceEnds[element]
    );
  }

  private isRunningText(element: number, children: readonly number[]): boolean {
    const { tree, roles } = this;
    const vocabulary = roles.vocabularyOf(element);
    if (vocabulary?.hasTextInLeaves) return false;
    const holdsWords = HOLDS_WORDS.includes(roles.of(element)) || vocabulary?.otherwise === 'inline';
    const isInLine = (child: number): boolean =>
      holdsWords ? IN_A_LINE.includes(roles.of(child)) : roles.of(child) === 'inline';
    if (children.some(isInLine)) return true;
    const seemsProse =
      this.proseNames.has(tree.name(element).expanded) ||
      children.every((child) => this.inlineNames.has(tree.name(child).expanded));
    return seemsProse && this.hasWords(element);
  }

  private hasWords(element: number): boolean {
    const { tree } = this;
    for (let node = element; node < tree.subtreeEnds[element]; node++)
      if (tree.kinds[node] === TEXT && !tree.isBlank(node)) return true;
    return false;
  }

  /** The source before, between and after the children. */
  private gapsOf(parent: number): string[] {
    const { tree } = this;
    const children = tree.children(parent);
    const starts = [tree.contentStart(parent), ...children.map((child) => tree.sourceEnds[child])];
    const stops = [...children.map((child) => tree.sourceStarts[child]), tree.contentStop(parent)];
    return starts.map((start, at) => tree.bytes.toString('utf8', start, stops[at]));
  }
}
