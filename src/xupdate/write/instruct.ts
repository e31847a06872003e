import type { Assignment } from '../../diff/assignment.js';
import { ATTRIBUTE, ELEMENT } from '../../xml/tree/columns.js';
import { CodePoints } from '../../xpath-eval/code-points.js';
import type { Content, Delta, Instruction, Modification } from '../script.js';
import { ContentWriter } from './content.js';
import { COST } from './dialect.js';
import type { Move, PlannedEdit } from './edit.js';
import { wantsVariable } from './plan-value.js';
import type { Prefixes } from './prefixes.js';
import { Selects } from './selects.js';

/** A path is put in a variable if that saves this many bytes, its own instruction included. */
const WORTH_A_VARIABLE = 50;
/** A select longer than this gets no more targets, so that it stays readable. */
const LONGEST_UNION = 300;

/**
 * Turns edits into instructions. First, every node that moves is bound to a variable. Then the moved nodes are edited,
 * each before any moved node that it goes into. The document is edited last.
 */
export function instruct(assignment: Assignment, edits: readonly PlannedEdit[], prefixes: Prefixes): Instruction[] {
  return new Instructor(assignment, prefixes).all(edits);
}

class Instructor {
  private readonly instructions: Instruction[] = [];
  private readonly selects: Selects;
  private readonly content: ContentWriter;
  private readonly moves = new Map<Move, string>();
  /** Moves by their first old node. */
  private readonly sources = new Map<number, Move>();
  /** By batch key, the index and the select of the last instruction that more targets can join. */
  private readonly open = new Map<string, { readonly at: number; readonly select: { xpath: string } }>();
  private variables = 0;

  constructor(
    private readonly assignment: Assignment,
    prefixes: Prefixes,
  ) {
    this.selects = new Selects(assignment, prefixes);
    this.content = new ContentWriter(assignment.after, (move) => this.moves.get(move) as string);
  }

  all(edits: readonly PlannedEdit[]): Instruction[] {
    const { before } = this.assignment;
    this.bindMoves(edits);
    for (const [{ first, last }, variable] of this.moves) {
      for (let node = first, position = 1; node <= last; node = before.subtreeEnds[node], position++) {
        this.selects.hold(node, first === last ? variable : `${variable}[${position}]`, 0);
      }
    }
    for (const move of this.moves.keys()) for (const edit of move.edits) this.edit(edit);
    for (const edit of edits) this.edit(edit);
    return this.instructions;
  }

  private bindMoves(edits: readonly PlannedEdit[]): void {
    for (const edit of edits) {
      if (edit.kind === 'within') this.bindMoves(edit.edits);
      for (const move of 'run' in edit ? edit.run.moves : []) {
        this.bindMoves(move.edits);
        this.moves.set(move, this.bind(`m${this.moves.size}`, this.selects.range(move.first, move.last)));
        this.sources.set(move.first, move);
      }
    }
  }

  private bind(name: string, xpath: string): string {
    this.instructions.push({ kind: 'variable', name, select: { xpath }, content: [] });
    return `$${name}`;
  }

  private edit(edit: PlannedEdit): void {
    if (edit.kind === 'within') {
      this.within(edit.x, edit.edits);
      return;
    }
    const batchKey = batchKeyOf(edit, this.assignment);
    if (batchKey !== undefined && this.join(edit, batchKey)) return;
    const instruction = this.instruction(edit);
    const at = this.instructions.push(instruction) - 1;
    if (batchKey !== undefined) this.open.set(batchKey, { at, select: instruction.select });
  }

  /** Adds an edit's target to an earlier instruction that does the same, if that is shorter. */
  private join(edit: Exclude<PlannedEdit, { kind: 'within' }>, batchKey: string): boolean {
    const earlier = this.open.get(batchKey);
    if (!earlier || earlier.select.xpath.length > LONGEST_UNION) return false;
    const target = this.targetOf(edit);
    const path = this.selects.path(target, earlier.at);
    if (path.length > this.selects.path(target).length + COST.remove) return false;
    earlier.select.xpath += `|${path}`;
    return true;
  }

  /**
   * For an element that holds only text in both versions, the update selects the element: `a` is shorter than
   * `a/text()[1]`.
   */
  private targetOf(edit: Exclude<PlannedEdit, { kind: 'within' }>): number {
    const { before, after } = this.assignment;
    if (edit.kind === 'remove') return edit.first;
    const isAll = edit.kind === 'update' && before.isOnlyChild(edit.x) && after.isOnlyChild(edit.y);
    return isAll ? before.parents[edit.x] : edit.x;
  }

  private within(x: number, edits: readonly PlannedEdit[]): void {
    const path = this.selects.path(x);
    if (this.isWorthBinding(path.length, this.uses(edits, path.length))) {
      this.selects.hold(x, this.bind(`v${this.variables++}`, path), this.instructions.length);
    }
    for (const edit of edits) this.edit(edit);
  }

  /** How many times an element's path will be written, if its descendants get variables wherever that pays. */
  private uses(edits: readonly PlannedEdit[], path: number): number {
    let uses = 0;
    for (const edit of edits) {
      const inner = edit.kind === 'within' ? path + 1 + this.selects.step(edit.x).length : 0;
      const below = edit.kind === 'within' ? this.uses(edit.edits, inner) : 1;
      uses += this.isWorthBinding(inner, below) ? 1 : below;
    }
    return uses;
  }

  private isWorthBinding(path: number, uses: number): boolean {
    return (uses - 1) * (path - '$v10'.length) >= WORTH_A_VARIABLE;
  }

  private instruction(edit: Exclude<PlannedEdit, { kind: 'within' }>): Modification {
    const { selects, content } = this;
    const { after } = this.assignment;
    if (edit.kind === 'remove') {
      const move = this.sources.get(edit.first);
      const variable = move?.last === edit.last ? this.moves.get(move) : undefined;
      return { kind: 'remove', select: { xpath: variable ?? selects.range(edit.first, edit.last) } };
    }
    const select = { xpath: selects.path(this.targetOf(edit)) };
    switch (edit.kind) {
      case 'insert': {
        const child =
          edit.after === undefined ? undefined : String((edit.after && selects.positions.ofAny(edit.after)) + 1);
        return { kind: 'append', select, child, content: content.stretch(edit.run) };
      }
      case 'set-content':
        return { kind: 'update', select, content: content.stretch(edit.run) };
      case 'add-attributes':
        return { kind: 'append', select, content: edit.attributes.map((each) => content.attribute(each)) };
      case 'update':
        return this.update(edit.x, edit.y, select.xpath, edit.delta);
      case 'rename': {
        const name = after.name(edit.y);
        const toDeclare = after.kinds[edit.y] === ELEMENT ? name : undefined;
        return { kind: 'rename', select, name: toDeclare, content: [{ kind: 'string', value: name.qname }] };
      }
      case 'namespaces':
        return { kind: 'namespaces', select, declarations: after.declarations(edit.y) };
    }
  }

  private update(x: number, y: number, path: string, delta: Delta | undefined): Modification {
    const { before } = this.assignment;
    let xpath = path;
    if (!delta) return { kind: 'update', select: { xpath }, content: this.content.value(y) };
    const copies = delta.filter((piece) => typeof piece !== 'string').length;
    if (wantsVariable(copies, xpath.length)) xpath = this.bind(`v${this.variables++}`, xpath);
    return { kind: 'update', select: { xpath }, content: [reuse(xpath, before.value(x), delta)] };
  }
}

/** One `concat()` rather than several `value-of`, which some processors would leave as several text nodes. */
function reuse(select: string, old: string, delta: Delta): Content {
  const points = new CodePoints(old);
  const pieces = delta.flatMap((piece) => {
    // An XPath literal has no escapes, so it is split where it holds its own quote.
    if (typeof piece === 'string')
      return (piece.match(/[^']+|'+/g) ?? []).map((part) => (part[0] === "'" ? `"${part}"` : `'${part}'`));
    const [start, stop] = [points.countBefore(piece[0]), points.countBefore(piece[0] + piece[1])];
    return `substring(${select},${start + 1}${stop === points.length ? '' : `,${stop - start}`})`;
  });
  return { kind: 'value-of', select: { xpath: pieces.length === 1 ? pieces[0] : `concat(${pieces.join(',')})` } };
}

/** Longer content is rarely repeated, and not worth comparing. */
const LONGEST = 400;

/**
 * A key that is equal for edits which one instruction can make together; undefined for an edit that must run in its
 * turn. A batched edit runs early, with the first of its batch, so it must not shift any other node's path.
 */
function batchKeyOf(edit: PlannedEdit, { before, after }: Assignment): string | undefined {
  switch (edit.kind) {
    case 'remove':
      return before.kinds[edit.first] === ATTRIBUTE ? 'remove' : undefined;
    case 'update':
      return edit.delta || after.length(edit.y) > LONGEST ? undefined : `update ${after.value(edit.y)}`;
    case 'add-attributes': {
      // An attribute that only changes its prefix must be added after the old one is removed.
      const olds = new Set(before.attributes(edit.x).map((each) => before.name(each).expanded));
      const fits = edit.attributes.every(
        (each) => after.length(each) <= LONGEST && !olds.has(after.name(each).expanded),
      );
      return fits
        ? `add ${edit.attributes.map((each) => `${after.name(each).identity}\0${after.value(each)}`).join('\0')}`
        : undefined;
    }
    default:
      return undefined;
  }
}
