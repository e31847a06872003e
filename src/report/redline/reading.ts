import { readable } from '../../xml/characters.js';
import { ELEMENT, TEXT } from '../../xml/tree/columns.js';
import { childElements, hasWords, isMixed } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import { Roles } from '../../xml/vocabulary/roles.js';
import { type Role, VOCABULARIES } from '../../xml/vocabulary/table.js';
import type { Block, Container } from './blocks.js';
import { type Formatting, formattingByTags, type OtherParts } from './formatting.js';
import { answerIn } from './forms.js';
import { formulaIn } from './formulas.js';
import { type FoundCell, Grid } from './grid.js';
import { Line } from './line.js';
import { attributeOf } from './names.js';
import { BULLET } from './numbering.js';
import { formattingOfOdf } from './odf.js';
import { asideFor, characterFor, SIGNS } from './signs.js';
import { formattingOfWord } from './word.js';

/** Outside the known vocabularies, the local names that the formats for prose have in common. None of them hides words. */
const USUAL: readonly (readonly [Role, RegExp])[] = [
  ['paragraph', /^p$/],
  ['heading', /^h[1-6]?$/],
  ['row', /^(tr|row)$/],
  ['cell', /^(cell|entry|td|th)$/],
  ['item', /^(li|listitem)$/],
];
const TITLE = /^(title|head)$/;
/** These hold the rows of one part of a table. */
const ROW_GROUP = /^(thead|tbody|tfoot|table-(header-rows|rows|row-group)|sdt|sdtContent)$/;

export interface ReadingOptions extends OtherParts {
  /** Parsed elements that the user declares to be the paragraphs. */
  readonly selected?: ReadonlySet<number>;
  /** The blocks of the note that an element such as `<w:footnoteReference w:id="2"/>` refers to. */
  noteOf?(local: string, id: string | undefined): readonly Block[] | undefined;
}

/** What is around a node. */
interface Around {
  /** Where blocks go, and in a row, where cells go. */
  readonly blocks: Block[];
  readonly cells?: FoundCell[] | undefined;
  /** The element of the open paragraph, or 0, and the labels from there down. */
  readonly paragraph: number;
  readonly labels: readonly string[];
  readonly containers: readonly Container[];
  readonly depth: number;
  /** How many of the elements around it start with a title. */
  readonly level: number;
  readonly aside: string | undefined;
}

/**
 * Reads a document into blocks. A paragraph is an element that is `selected`, or one by its vocabulary or its name, or
 * outside those an element with text of its own. Within a paragraph, only such an element, an item, a row or a namesake
 * starts another, as in `<para>Steps: <list><para>One</para></list></para>`.
 */
export class Reader {
  readonly formatting: Formatting;
  /** By parsed element: 1 if it is in a paragraph that has words. */
  readonly isRead: Uint8Array;
  private readonly roles: Roles;
  /** By tag. */
  private readonly usualRoles: (Role | undefined)[];
  private line = new Line();
  /** These add the asides of the open paragraph. */
  private readonly asides: (() => void)[] = [];
  /** That of the open item, until its first paragraph has taken it. */
  private marker: string | undefined;
  /** Set between a paragraph and the next, if its words run on into that. */
  private runsOn = false;

  constructor(
    readonly tree: Tree,
    private readonly options: ReadingOptions = {},
  ) {
    const uses = (vocabulary: string): boolean =>
      tree.names.some(({ uri }) => VOCABULARIES[vocabulary].namespace?.test(uri));
    const formattingOf = uses('wordprocessing')
      ? formattingOfWord
      : uses('odfText')
        ? formattingOfOdf
        : formattingByTags;
    this.formatting = formattingOf(tree, options);
    this.roles = new Roles(tree.original);
    this.usualRoles = tree.names.map(({ local }) => USUAL.find(([, names]) => names.test(local))?.[0]);
    this.isRead = new Uint8Array(tree.original.count);
  }

  read(top = 0, aside?: string): Block[] {
    const around: Around = { blocks: [], paragraph: 0, labels: [], containers: [], depth: 0, level: 0, aside };
    for (const child of this.tree.children(top)) this.visit(child, around);
    return around.blocks;
  }

  private roleOf(element: number): Role | undefined {
    return this.roles.of(this.tree.origin(element)) ?? this.usualRoles[this.tree.tags[element]];
  }

  private visit(node: number, around: Around): void {
    const { tree } = this;
    const isInParagraph = around.paragraph !== 0;
    if (tree.kinds[node] === TEXT && isInParagraph && !this.isIndentation(node))
      this.line.add(readable(tree.shownValue(node)), around.labels);
    if (tree.kinds[node] !== ELEMENT) return;
    const role = this.roleOf(node);
    const standIn = formulaIn(tree, node) ?? answerIn(tree, node);
    if (standIn !== undefined) this.standIn(node, standIn, around);
    else if (role === 'wordless') {
      if (isInParagraph) for (const label of this.formatting.labelsOf(node)) this.line.addPoint(label);
    } else if (role === 'aside' && isInParagraph && hasWords(tree, node)) {
      this.line.add(SIGNS.aside);
      this.asides.push(() => this.visit(node, { ...around, paragraph: 0, labels: [], cells: undefined, depth: 0 }));
    } else if (role === 'row' && this.hasCells(node)) this.row(node, around);
    else if (role === 'cell' && around.cells) {
      const blocks: Block[] = [];
      this.close(around);
      around.cells.push({ element: node, blocks });
      this.element(node, role, { ...around, blocks, cells: undefined, paragraph: 0, depth: 0 });
    } else this.element(node, role, around);
  }

  /** Adds the words that stand for a formula or a form's field. Outside any paragraph, they are one. */
  private standIn(element: number, words: string, around: Around): void {
    const { tree, line } = this;
    line.add(readable(words), around.labels);
    // The words do not show every attribute, as they do not that a variable is bold.
    for (let part = element; part < tree.subtreeEnds[element]; part++)
      for (const label of tree.kinds[part] === ELEMENT ? this.formatting.labelsOf(part) : []) line.addPoint(label);
    if (around.paragraph === 0) this.close({ ...around, paragraph: element });
  }

  private isIndentation(text: number): boolean {
    const { tree } = this;
    const isBetweenElements = tree.isBlank(text) && !tree.isOnlyChild(text);
    return isBetweenElements && Boolean(this.roles.vocabularyOf(tree.origin(tree.parents[text]))?.hasTextInLeaves);
  }

  private hasCells(row: number): boolean {
    const isCell = (child: number): boolean =>
      this.roleOf(child) === 'cell' || (ROW_GROUP.test(this.tree.name(child).local) && this.hasCells(child));
    return childElements(this.tree, row).some(isCell);
  }

  private row(row: number, around: Around): void {
    const { tree } = this;
    const cells: FoundCell[] = [];
    this.close(around);
    this.element(row, 'row', { ...around, cells, paragraph: 0 });
    let owner = tree.parents[row];
    while (owner !== 0 && ROW_GROUP.test(tree.name(owner).local)) owner = tree.parents[owner];
    const last = around.blocks.at(-1);
    const grid = last instanceof Grid && last.owner === owner ? last : new Grid(tree, owner);
    grid.add(row, cells);
    if (grid !== last && grid.rows.length > 0) around.blocks.push(grid);
  }

  private element(element: number, role: Role | undefined, outer: Around): void {
    const { tree } = this;
    const children = tree.children(element);
    const starts = this.startsParagraph(element, role, outer.paragraph);
    const isApart = starts || role === 'item';
    if (isApart && !this.runsOn) this.close(outer);
    this.runsOn = false;
    const paragraph = starts ? element : isApart ? 0 : outer.paragraph;
    const own = this.formatting.labelsOf(element);
    const [labels, containers] =
      paragraph === 0 ? [[], own.map((label) => ({ label: readable(label), paragraphs: 0 }))] : [own, []];
    const around: Around = {
      ...outer,
      paragraph,
      labels: isApart ? labels : outer.labels.concat(labels),
      containers: containers.length > 0 ? outer.containers.concat(containers) : outer.containers,
      depth: outer.depth + Number(role === 'item'),
      level: outer.level + Number(paragraph === 0 && children.some((child) => this.isTitle(child))),
      aside: outer.aside ?? (role === 'aside' ? asideFor(tree.name(element).local) : undefined),
    };
    if (role === 'item') this.marker = this.formatting.markerOf ? this.formatting.markerOf(element) : BULLET;
    const space = role === 'block' || role === 'cell' ? ' ' : '';
    this.line.add(space);
    if (children.length === 0 && paragraph !== 0) this.empty(element, labels, around);
    const joiner = this.roles.joinerIn(tree.origin(element));
    for (const [at, child] of (joiner ? children.filter((each) => !tree.isBlank(each)) : children).entries()) {
      if (joiner && at > 0) this.line.add(joiner);
      this.visit(child, around);
    }
    this.line.add(space);
    this.runsOn = starts && Boolean(this.formatting.runsOn?.(element)) && this.precedesNamesake(element);
    if (starts && !this.runsOn) this.close(around);
    if (role === 'item') this.marker = undefined;
  }

  private startsParagraph(element: number, role: Role | undefined, open: number): boolean {
    const { tree } = this;
    const { selected } = this.options;
    const isNamed = role === 'paragraph' || role === 'heading';
    if (role === 'listing' || (selected?.size ? selected.has(tree.origin(element)) : isNamed)) return true;
    if (open !== 0 && role !== 'item') return tree.name(element).label === tree.name(open).label;
    if (this.formatting.isOfWordProcessor && role !== 'aside') return false;
    const holdsWords = role === 'item' || role === 'cell';
    return (
      isMixed(tree, element) ||
      (holdsWords && childElements(tree, element).every((child) => this.roleOf(child) === 'inline'))
    );
  }

  private precedesNamesake(element: number): boolean {
    const { tree } = this;
    const next = tree.subtreeEnds[element] + Number(tree.isBlank(tree.subtreeEnds[element]));
    return tree.parents[next] === tree.parents[element] && tree.tags[next] === tree.tags[element];
  }

  private isTitle(node: number): boolean {
    return this.tree.kinds[node] === ELEMENT && TITLE.test(this.tree.name(node).local);
  }

  private empty(element: number, labels: readonly string[], { blocks }: Around): void {
    const { tree } = this;
    if (this.roleOf(element) === 'paragraph') return;
    if (attributeOf(tree, element, 'break') === 'no') this.line.joinWord();
    else this.line.add(characterFor(tree, element));
    for (const label of labels) this.line.addPoint(label);
    const note = this.options.noteOf?.(tree.name(element).local, attributeOf(tree, element, 'id'));
    if (note) this.asides.push(() => blocks.push(...note));
  }

  /** Ends the words that were read so far, and adds their asides. */
  private close(around: Around): void {
    const { line } = this;
    this.line = new Line();
    if (around.paragraph !== 0) this.addParagraph(line, around);
    for (const addAside of this.asides.splice(0)) addAside();
  }

  private addParagraph(line: Line, { blocks, paragraph, aside, containers, ...around }: Around): void {
    const { tree } = this;
    const formats = line.formats();
    const hasPicture = formats.some(({ label }) => label.startsWith('picture '));
    // A tab parts a footnote from its number, which is not shown.
    const words = (aside ? line.words().trimStart() : line.words()) || (hasPicture ? SIGNS.picture : '');
    const outline = this.formatting.outlineOf?.(paragraph) ?? {};
    if (words === '') return;
    const role = this.roleOf(paragraph);
    const isCaption = this.isTitle(paragraph) && this.roles.of(tree.origin(tree.parents[paragraph])) !== undefined;
    const isHeading = role === 'heading' || this.isTitle(paragraph) || outline.level !== undefined;
    const depth = isHeading ? 0 : (outline.depth ?? around.depth);
    const marker = outline.marker || this.marker || undefined;
    const item = {
      label: `${marker === BULLET ? 'bullet' : 'number'}${depth > 1 ? ` at level ${depth}` : ''}`,
      at: 0,
      words,
    };
    blocks.push({
      kind: 'paragraph',
      words: role === 'listing' ? line.lines() : words,
      formats: marker ? [...formats, item] : formats,
      look: role === 'listing' ? role : !isHeading ? 'plain' : isCaption || aside ? 'caption' : 'heading',
      level: outline.level ?? (Number(tree.name(paragraph).local.slice(1)) || Math.max(1, around.level)),
      depth,
      marker,
      aside,
      containers,
    });
    for (const container of containers) container.paragraphs++;
    this.marker = undefined;
    const parsed = tree.origin(paragraph);
    if (!this.isRead[parsed]) this.isRead.fill(1, parsed, tree.original.subtreeEnds[parsed]);
  }
}
