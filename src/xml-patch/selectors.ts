import type { Assignment } from '../diff/assignment.js';
import { type Speller, testFor, xpathFor } from '../diff/identity/step.js';
import { ATTRIBUTE, ELEMENT } from '../xml/tree/columns.js';
import { Positions } from '../xml/tree/positions.js';
import { type Anchor, Anchors } from '../xupdate/anchored/anchors.js';
import type { Trait } from '../xupdate/anchored/traits.js';
import type { Prefixes } from '../xupdate/write/prefixes.js';

/** Writes the paths of old nodes in the subset of XPath that RFC 5261 has. */
export class Selectors {
  private readonly positions: Positions;
  private readonly newPositions: Positions;
  private readonly anchors: Anchors | undefined;
  /** By element, its position among its sibling elements: the n of `*[n]`. */
  private readonly amongElements = new Map<number, number>();

  constructor(
    private readonly assignment: Assignment,
    private readonly prefixes: Prefixes,
    byKey: boolean,
    /** By old node, 1 if the patch removes it. */
    private readonly removed: Uint8Array,
  ) {
    this.positions = new Positions(assignment.before);
    this.newPositions = new Positions(assignment.after);
    this.anchors = byKey ? new Anchors(assignment, isInSubset) : undefined;
  }

  /**
   * `inScope` is the default namespace at the operation. `isExchanged` means that the node is being removed or
   * replaced, so its replacement may already stand beside it.
   */
  path(node: number, inScope: string, isExchanged = false): string {
    const { before } = this.assignment;
    return node === 0 ? '' : `${this.path(before.parents[node], inScope)}/${this.step(node, inScope, isExchanged)}`;
  }

  private step(node: number, inScope: string, isExchanged: boolean): string {
    const { assignment, anchors, positions } = this;
    const { before } = assignment;
    let isSayable = true;
    const spell: Speller = (name, isAttribute) => {
      isSayable &&= isAttribute || name.uri !== '' || inScope === '';
      return !isAttribute && name.uri === inScope ? name.local : this.prefixes.inSelect(name);
    };
    const test = testFor(before, node, spell);
    if (before.kinds[node] !== ELEMENT)
      return before.kinds[node] === ATTRIBUTE ? test : `${test}[${positions.of(node)}]`;
    // Under a default namespace, an element in no namespace cannot be named in a path.
    if (!isSayable) return `*[${this.positionAmongElements(node)}]`;
    if (before.parents[node] === 0) return test;
    const isKept = !isExchanged && assignment.stays(node) && assignment.sameLabel(node, assignment.newOf(node));
    const anchor = isExchanged ? anchors?.ofOld(node) : isKept && anchors?.ofKept(node);
    const step = anchor && !anchor.isLeader && (isExchanged || this.lasts(anchor)) && xpathFor(anchor, spell);
    if (step && isSayable) return step;
    const isAlone = isKept && positions.isAlone(node) && this.newPositions.isAlone(assignment.newOf(node));
    return isAlone ? test : `${test}[${positions.of(node)}]`;
  }

  /**
   * Whether an anchor also holds midway through the patch: no node that its predicates read may be removed and added
   * again.
   */
  private lasts({ node, clues }: Anchor): boolean {
    const { before } = this.assignment;
    const tops = clues.map(({ field }) => field[0]?.node ?? node);
    return tops.every((top) => !this.removed.subarray(top, before.subtreeEnds[top]).includes(1));
  }

  private positionAmongElements(element: number): number | undefined {
    const { before } = this.assignment;
    if (!this.amongElements.has(element)) {
      const elements = before.children(before.parents[element]).filter((node) => before.kinds[node] === ELEMENT);
      for (const [at, node] of elements.entries()) this.amongElements.set(node, at + 1);
    }
    return this.amongElements.get(element);
  }
}

function isInSubset({ clues }: Trait): boolean {
  return clues.every(
    ({ kind, field, value }) => kind === 'equals' && field.length <= 1 && !field[0]?.only && !/'.*"|".*'/.test(value),
  );
}
