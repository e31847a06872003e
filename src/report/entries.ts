import { type Assignment, NONE } from '../diff/assignment.js';
import type { NodeChange } from '../diff/walk.js';
import type { Tree } from '../xml/tree/tree.js';
import { isProse } from './view.js';

/** What the text view shows under one heading. */
export type Entry =
  | { readonly kind: 'change'; readonly change: NodeChange }
  /** Siblings that moved together: the first, and how many more. */
  | { readonly kind: 'run'; readonly change: NodeChange; readonly more: number }
  /** An element with so many changes in its running text that its source reads better than a list of them. */
  | { readonly kind: 'prose'; readonly change: NodeChange };

const LEAST_IN_RUN = 9;
const LEAST_IN_PROSE = 3;
const LONGEST_PROSE = 4_000;

/** Leaves out changes of indentation. */
export function entriesOf(assignment: Assignment, all: readonly NodeChange[]): Entry[] {
  const changes = all.filter((change) => !change.indentation);
  const entries: Entry[] = [];
  for (let at = 0, end = 0; at < changes.length; at = end) {
    const change = changes[at];
    const host = proseAround(assignment, change);
    const goesOn = (next: NodeChange): boolean =>
      host === NONE ? movesAlong(assignment, changes[end - 1], next) : proseAround(assignment, next) === host;
    for (end = at + 1; end < changes.length && goesOn(changes[end]); ) end++;
    const group = changes.slice(at, end);
    if (host === NONE && group.length >= LEAST_IN_RUN) entries.push({ kind: 'run', change, more: group.length - 1 });
    else if (
      host !== NONE &&
      group.length >= LEAST_IN_PROSE &&
      group.every((each) => staysWithin(assignment, host, each))
    ) {
      entries.push({ kind: 'prose', change: { kind: 'update', x: host, y: assignment.newOf(host) } });
    } else for (const each of group) entries.push({ kind: 'change', change: each });
  }
  return entries;
}

/** The outermost short element of prose around a change. None if parts are ignored, since source would show them. */
function proseAround(assignment: Assignment, { x, y }: NodeChange): number {
  const { before, after } = assignment;
  let host = NONE;
  let above = y === NONE ? before.parents[x] : assignment.oldOf(after.parents[y]);
  for (; before.verbatim && above > 0 && before.length(above) <= LONGEST_PROSE; above = before.parents[above]) {
    const partner = assignment.newOf(above);
    if (partner === NONE || after.length(partner) > LONGEST_PROSE) break;
    if (isProse(before, above) && isProse(after, partner)) host = above;
    if (!assignment.stays(above)) break;
  }
  return host;
}

function staysWithin({ before }: Assignment, host: number, { kind, x }: NodeChange): boolean {
  return kind !== 'move' || (x > host && x < before.subtreeEnds[host]);
}

function movesAlong({ before, after }: Assignment, first: NodeChange, second: NodeChange): boolean {
  const follows = (tree: Tree, a: number, b: number): boolean =>
    tree.parents[a] === tree.parents[b] && b === tree.subtreeEnds[a] + Number(tree.isBlank(tree.subtreeEnds[a]));
  return (
    first.kind === 'move' &&
    second.kind === 'move' &&
    follows(before, first.x, second.x) &&
    follows(after, first.y, second.y)
  );
}
