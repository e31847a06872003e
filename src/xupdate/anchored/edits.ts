import { type Assignment, attributePairs, NONE } from '../../diff/assignment.js';
import { type Speller, testFor } from '../../diff/identity/step.js';
import { hasOpaque } from '../../xml/characters.js';
import { sameDeclarations } from '../../xml/scope.js';
import { ATTRIBUTE, ENTITY, TEXT } from '../../xml/tree/columns.js';
import { sameValue } from '../../xml/tree/equal.js';
import {
  countReferences,
  digestOfText,
  hasCode,
  isLayout,
  isPreserved,
  siblingsIn,
  sortedMarkup,
  unindented,
} from '../digest.js';
import type { Content, Expectations, Instruction } from '../script.js';
import { ContentWriter } from '../write/content.js';
import type { Gap } from './rows.js';

/** A longer old value is given as a digest. */
const LONGEST_VALUE = 120;
/** A longer select is put in a variable where it is needed twice. */
const LONGEST_REPEAT = 40;

/** Selects the adjacent text without counting. In a copy of the document with no text there, it selects nothing. */
const ADJOINING_TEXT = 'node()[1]/self::text()';

/** The selects of a gap's parent, of the item before it if there is one, and of the old items in it. */
export interface Surroundings {
  readonly parent: string;
  readonly left: string | undefined;
  readonly items: readonly string[];
  readonly lastItem: string | undefined;
}

/** Collects the instructions of an anchored patch, each with what it expects. */
export class Edits {
  readonly instructions: Instruction[] = [];
  /** The expectations of the gap being written. They cover all its instructions, and are written on the first. */
  gap: Expectations | undefined;
  private hasCarrier = false;
  private writesEntities = false;
  private variables = 0;
  private readonly content: ContentWriter;

  constructor(
    private readonly assignment: Assignment,
    private readonly spell: Speller,
  ) {
    this.content = new ContentWriter(assignment.after, () => '', true);
  }

  inGap(expects: Expectations, write: () => void): void {
    [this.gap, this.hasCarrier] = [expects, false];
    write();
    this.gap = undefined;
  }

  shortened(xpath: string): string {
    if (xpath.length <= LONGEST_REPEAT && !xpath.includes('|')) return xpath;
    const name = `v${++this.variables}`;
    this.instructions.push({ kind: 'variable', name, select: { xpath }, content: [] });
    return `$${name}`;
  }

  /**
   * Writes the DOCTYPE's change. If new content uses entities, the patch also expects an unchanged DOCTYPE to be as it
   * was.
   */
  doctype(): void {
    const { before, after } = this.assignment;
    const expects = expecting(before.doctype ?? '');
    if (before.doctype === after.doctype) {
      if (this.writesEntities && before.doctype !== undefined)
        this.add({ kind: 'doctype', text: '' }, { ...expects, kept: '' });
      return;
    }
    const [olds, news] = [before.prolog.entities, after.prolog.entities];
    const redefines = [...(olds.doctype?.entities.keys() ?? [])].some(
      (name) => olds.replacement(name) !== news.replacement(name),
    );
    this.add(
      { kind: 'doctype', text: after.doctype ?? '' },
      { ...expects, uses: redefines ? countReferences(before) : undefined },
    );
  }

  /** Notes whether the new nodes about to be written use entities. */
  private writing(nodes: readonly number[]): void {
    const { after } = this.assignment;
    this.writesEntities ||= nodes.some(
      (y) => after.has(y, ENTITY) || after.source.touchesExpansion(after.sourceStarts[y], after.sourceEnds[y]),
    );
  }

  /** Changes a text or attribute. `x` or `y` is `NONE` where the element `owner` is empty. */
  value(xpath: string, x: number, y: number, owner = this.assignment.before.parents[x]): void {
    const { before, after } = this.assignment;
    const [old, fresh] = [x === NONE ? '' : before.value(x), y === NONE ? '' : after.value(y)];
    const code = !this.gap && x !== NONE && hasCode(before, [x]) ? { code: '' } : undefined;
    const isExact = before.kinds[x] === ATTRIBUTE || isPreserved(before, owner) || code !== undefined;
    const isOptional = !isExact && isLayout(old) && (fresh === '' || isLayout(fresh));
    const select = { xpath };
    if (y !== NONE) this.writing([y]);
    const removes = y === NONE && (before.kinds[x] === ATTRIBUTE || xpath.endsWith(ADJOINING_TEXT));
    const instruction: Instruction = removes
      ? { kind: 'remove', select }
      : { kind: 'update', select, content: y === NONE ? [] : this.content.value(y) };
    this.add(instruction, this.gap && !isOptional ? {} : { ...expecting(old, isExact), ...code });
  }

  /** Replaces a gap's items, each with the text before it. The text after the last item is edited separately. */
  exchange(gap: Gap, { parent, left, items, lastItem }: Surroundings): void {
    const { before, after } = this.assignment;
    const [oldSlot, newSlot] = [[before, gap.old] as const, [after, gap.new] as const].map(([tree, { start, end }]) => {
      const last = siblingsIn(tree, start, end).at(-1) ?? NONE;
      return tree.kinds[last] === TEXT ? last : NONE;
    });
    if (oldSlot !== NONE && (newSlot === NONE || !sameValue(before, oldSlot, after, newSlot))) {
      const previous = lastItem ?? left;
      this.value(`${previous ? `${previous}/following-sibling::` : `${parent}/`}${ADJOINING_TEXT}`, oldSlot, newSlot);
    }
    if (items.length > 0) {
      const all = this.shortened(items.join('|'));
      const hasText = siblingsIn(before, gap.old.start, gap.old.end).some(
        (x) => before.kinds[x] === TEXT && x !== oldSlot,
      );
      this.add({
        kind: 'remove',
        select: { xpath: hasText ? `${all}|${all}/preceding-sibling::${ADJOINING_TEXT}` : all },
      });
    }
    const end = oldSlot !== NONE && newSlot !== NONE ? newSlot : gap.new.end;
    if (gap.new.start === end) return;
    this.writing(siblingsIn(after, gap.new.start, end));
    const content = this.content.stretch({ start: gap.new.start, end, moves: [] });
    if (left) this.add({ kind: 'insert-after', select: { xpath: left }, content });
    else this.add({ kind: 'append', select: { xpath: parent || '/' }, child: '1', content });
  }

  /** The rename comes last, since the other edits find the element by its old name. */
  head(x: number, xpath: string): void {
    const { before, after } = this.assignment;
    const y = this.assignment.newOf(x);
    const select = { xpath };
    const added: Content[] = [];
    for (const [old, fresh] of attributePairs(before, x, after, y)) {
      if (old === NONE) this.writing([fresh]);
      if (old === NONE) added.push(this.content.attribute(fresh));
      else if (fresh !== NONE && before.name(old).qname !== after.name(fresh).qname) {
        this.add(
          { kind: 'append', select, content: [this.content.attribute(fresh)] },
          expecting(before.value(old), true),
        );
      } else if (fresh === NONE || !sameValue(before, old, after, fresh))
        this.value(`${xpath}/${testFor(before, old, this.spell)}`, old, fresh);
    }
    if (added.length > 0) this.add({ kind: 'append', select, content: added });
    const declarations = after.declarations(y);
    if (!sameDeclarations(before.declarations(x), declarations))
      this.add({ kind: 'namespaces', select, declarations }, expecting(sortedMarkup(before.declarations(x)), true));
    const name = after.name(y);
    if (before.name(x).identity === name.identity) return;
    const content = [{ kind: 'string', value: name.qname } as const];
    this.add({ kind: 'rename', select, name, content }, expecting(before.name(x).qname, true));
  }

  private add(instruction: Instruction, own: Expectations = {}): void {
    const { gap } = this;
    let expects = own;
    if (gap && this.hasCarrier) expects = { ...own, also: '' };
    else if (gap) {
      expects = Object.assign(gap, own);
      if (instruction.kind === 'insert-after' && instruction.select.xpath === gap.after) gap.after = '.';
    }
    this.hasCarrier = true;
    this.instructions.push({ ...instruction, expects });
  }
}

function expecting(value: string, isExact = false): Expectations {
  if (value.length <= LONGEST_VALUE && !hasOpaque(value)) return { was: value };
  return { digest: digestOfText(isExact ? value : unindented(value)) };
}
