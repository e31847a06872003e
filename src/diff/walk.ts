import type { ChangeKind } from '../types/results.js';
import { isBlank, splitOpaque } from '../xml/characters.js';
import { ELEMENT, OPAQUE, TEXT, UNORDERED } from '../xml/tree/columns.js';
import { isMixed } from '../xml/tree/elements.js';
import { sameValue } from '../xml/tree/equal.js';
import type { Tree } from '../xml/tree/tree.js';
import { type Assignment, attributePairsWithRename, NONE } from './assignment.js';

/** One change, in terms of nodes. `x` is `NONE` for an insertion, and `y` for a deletion. */
export interface NodeChange {
  readonly kind: ChangeKind;
  readonly x: number;
  readonly y: number;
  /** Set if the change is to the declaration of this prefix on `x` and `y`. A change with `x` 0 is to the DOCTYPE. */
  readonly prefix?: string;
  readonly indentation?: boolean;
  /** Set if the change is only the indentation of a sibling that is inserted, deleted or moved. */
  readonly isIncidental?: boolean;
}

/**
 * The children of two partners side by side: `[x, y]` for a child that stays, and otherwise `[x, NONE]` or `[NONE, y]`.
 */
export function* rowsOf(assignment: Assignment, x: number, y: number): Generator<readonly [number, number]> {
  const { before, after } = assignment;
  const olds = before.children(x);
  const unordered = before.has(x, UNORDERED);
  let at = 0;
  function* leaving(): Generator<readonly [number, number]> {
    for (; at < olds.length && (unordered || !assignment.stays(olds[at])); at++) {
      if (!assignment.stays(olds[at])) yield [olds[at], NONE];
    }
  }
  yield* leaving();
  for (const fresh of after.children(y)) {
    const old = assignment.oldOf(fresh);
    if (!assignment.stays(old)) yield [NONE, fresh];
    else {
      yield [old, fresh];
      at++;
      yield* leaving();
    }
  }
}

/** Every change, in the order of the new document. */
export function nodeChangesOf(assignment: Assignment): NodeChange[] {
  const walk = new Walk(assignment);
  const { before, after } = assignment;
  if (before.doctype !== after.doctype) walk.changes.push({ kind: kindOf(before.doctype, after.doctype), x: 0, y: 0 });
  if (!assignment.isIdentical(0)) walk.children(0, 0);
  return walk.changes;
}

function kindOf(old: string | undefined, fresh: string | undefined): ChangeKind {
  if (old === undefined) return 'insert';
  return fresh === undefined ? 'delete' : 'update';
}

class Walk {
  readonly changes: NodeChange[] = [];

  constructor(private readonly assignment: Assignment) {}

  children(x: number, y: number): void {
    const { assignment } = this;
    const { before, after } = assignment;
    let mixed: boolean | undefined;
    /** In prose, adding or removing a line break adds or removes a space between words, so it is not indentation. */
    const isIndentation = (old: number, fresh: number): boolean => {
      const sides = [[before, old] as const, [after, fresh] as const].filter(([, node]) => node !== NONE);
      if (!sides.every(([tree, node]) => tree.isBlank(node) && !tree.original.preservesSpace(tree.origin(node))))
        return false;
      const breaks = sides.filter(([tree, node]) => tree.value(node).includes('\n')).length;
      mixed ??= isProse(before, x) || isProse(after, y);
      return breaks === 2 || (breaks === 1 && !mixed);
    };
    for (const [old, fresh] of rowsOf(assignment, x, y)) {
      if (old !== NONE && fresh !== NONE) this.pair(old, fresh, isIndentation);
      else if (old === NONE && assignment.oldOf(fresh) !== NONE) this.move(fresh);
      else if (old === NONE || assignment.newOf(old) === NONE) {
        this.changes.push({
          kind: old === NONE ? 'insert' : 'delete',
          x: old,
          y: fresh,
          indentation: isIndentation(old, fresh),
          isIncidental: old === NONE ? this.isBesideChange(after, fresh) : this.isBesideChange(before, old),
        });
        if (old === NONE) this.movesInto(fresh);
      }
    }
  }

  private pair(x: number, y: number, isIndentation?: (x: number, y: number) => boolean): void {
    const { assignment, changes } = this;
    const { before, after } = assignment;
    if (assignment.isIdentical(x)) return;
    if (before.name(x).identity !== after.name(y).identity) changes.push({ kind: 'rename', x, y });
    if (before.kinds[x] !== ELEMENT) {
      if (!sameValue(before, x, after, y)) changes.push({ kind: 'update', x, y, indentation: isIndentation?.(x, y) });
      return;
    }
    const [olds, news] = [before.declarations(x), after.declarations(y)];
    for (const prefix of new Set([...olds.keys(), ...news.keys()])) {
      if (olds.get(prefix) !== news.get(prefix))
        changes.push({ kind: kindOf(olds.get(prefix), news.get(prefix)), x, y, prefix });
    }
    for (const [old, fresh] of attributePairsWithRename(before, x, after, y)) {
      if (old !== NONE && fresh !== NONE) this.pair(old, fresh);
      else changes.push({ kind: old === NONE ? 'insert' : 'delete', x: old, y: fresh });
    }
    this.children(x, y);
  }

  private isBesideChange(tree: Tree, text: number): boolean {
    const { assignment } = this;
    const parent = tree.parents[text];
    const neighbours = tree.isBlank(text) ? [tree.childBefore(parent, text), text + 1] : [];
    const isSibling = (node: number): boolean => node !== 0 && node < tree.subtreeEnds[parent];
    return neighbours.some(
      (node) => isSibling(node) && !assignment.stays(tree === assignment.before ? node : assignment.oldOf(node)),
    );
  }

  private move(y: number): void {
    const x = this.assignment.oldOf(y);
    this.changes.push({ kind: 'move', x, y });
    this.pair(x, y);
  }

  private movesInto(inserted: number): void {
    const { assignment } = this;
    for (const child of assignment.after.children(inserted)) {
      if (assignment.oldOf(child) === NONE) this.movesInto(child);
      else this.move(child);
    }
  }
}

/**
 * Whether an element has running text. Opaque references alone, such as `&chapter1;`, do not count: they often stand
 * for elements.
 */
export function isProse(tree: Tree, element: number): boolean {
  if (!tree.original.has(tree.origin(element), OPAQUE)) return isMixed(tree, element);
  const hasWords = (text: number): boolean =>
    splitOpaque(tree.value(text)).some((piece, at) => at % 2 === 0 && !isBlank(piece));
  return tree.children(element).some((child) => tree.kinds[child] === TEXT && hasWords(child));
}
