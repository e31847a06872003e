import { type Assignment, NONE } from '../diff/assignment.js';
import { isProse, type NodeChange } from '../diff/walk.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';

/** What the text view shows under one heading. */
export type TextEntry =
  | { readonly kind: 'change'; readonly change: NodeChange }
  /** Siblings that moved together: the first, and how many more. */
  | { readonly kind: 'run'; readonly change: NodeChange; readonly more: number }
  /** Siblings that are inserted together, or deleted together. */
  | { readonly kind: 'siblings'; readonly change: NodeChange; readonly changes: NodeChange[] }
  /** Several changes to one element: its name, its attributes, or its text if that is its only child. */
  | { readonly kind: 'element'; readonly change: NodeChange; readonly changes: NodeChange[] }
  /** An element with so many changes in its running text that its source reads better than a list of them. */
  | { readonly kind: 'prose'; readonly change: NodeChange };

const LEAST_IN_RUN = 9;
const LEAST_IN_PROSE = 3;
const LONGEST_PROSE = 4_000;

/** Groups the changes under headings, leaving out changes of indentation. */
export function entriesOf(assignment: Assignment, all: readonly NodeChange[]): TextEntry[] {
  const changes = all.filter((change) => !change.indentation);
  const entries: TextEntry[] = [];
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
    } else for (const each of group) add(assignment, entries, each);
  }
  return withoutRepeats(assignment, entries);
}

/** Drops the entries that a `prose` entry already shows, such as changes in an element that moved within the prose. */
function withoutRepeats(assignment: Assignment, entries: TextEntry[]): TextEntry[] {
  const { before, after } = assignment;
  const byHost = new Map(entries.flatMap((entry) => (entry.kind === 'prose' ? [[entry.change.x, entry]] : [])));
  const isShown = ({ x, y }: NodeChange): boolean => {
    const [tree, node] = y === NONE ? [before, x] : [after, y];
    for (
      let above = tree.parents[node];
      above > 0 && tree.length(above) <= LONGEST_PROSE;
      above = tree.parents[above]
    ) {
      const host = y === NONE ? above : assignment.oldOf(above);
      if (byHost.has(host) && (x === NONE || isBelow(before, x, host))) return true;
    }
    return false;
  };
  const isTwice = (entry: TextEntry): boolean => entry.kind === 'prose' && byHost.get(entry.change.x) !== entry;
  return byHost.size === 0 ? entries : entries.filter((entry) => !isTwice(entry) && !isShown(entry.change));
}

/** Puts a change under the last heading, if it belongs there. */
function add(assignment: Assignment, entries: TextEntry[], change: NodeChange): void {
  const last = entries.at(-1);
  const earlier = last?.kind === 'change' ? [last.change] : last && 'changes' in last ? last.changes : [];
  const previous = earlier.at(-1);
  const owner = ownerOf(assignment, change);
  if (previous && owner !== NONE && owner === ownerOf(assignment, previous)) {
    const whole = { kind: 'update', x: owner, y: assignment.newOf(owner) } as const;
    entries[entries.length - 1] = { kind: 'element', change: whole, changes: earlier };
  } else if (
    previous &&
    owner === NONE &&
    ownerOf(assignment, previous) === NONE &&
    comesOrGoesWith(assignment, previous, change)
  )
    entries[entries.length - 1] = { kind: 'siblings', change: earlier[0], changes: earlier };
  else {
    entries.push({ kind: 'change', change });
    return;
  }
  earlier.push(change);
}

/** The old element whose own name, attribute or value changes; or `NONE`. */
function ownerOf(assignment: Assignment, { kind, x, y, prefix }: NodeChange): number {
  const { before, after } = assignment;
  if (kind === 'move' || x === 0) return NONE;
  const [tree, node] = x === NONE ? [after, y] : [before, x];
  if (tree.kinds[node] === ELEMENT) return prefix !== undefined || kind === 'rename' ? x : NONE;
  const isOwn =
    tree.kinds[node] === ATTRIBUTE || (tree.kinds[node] === TEXT && kind === 'update' && tree.isOnlyChild(node));
  if (!isOwn) return NONE;
  return x === NONE ? assignment.oldOf(after.parents[y]) : before.parents[x];
}

function comesOrGoesWith({ before, after }: Assignment, first: NodeChange, second: NodeChange): boolean {
  if (first.kind !== second.kind || first.x === 0) return false;
  return first.kind === 'insert'
    ? follows(after, first.y, second.y)
    : first.kind === 'delete' && follows(before, first.x, second.x);
}

function follows(tree: Tree, a: number, b: number): boolean {
  return (
    tree.parents[a] === tree.parents[b] &&
    b === tree.subtreeEnds[a] + Number(tree.isBlank(tree.subtreeEnds[a]) && b !== tree.subtreeEnds[a])
  );
}

/**
 * The outermost short element with running text around a change. `NONE` under ignore rules, as its source would show
 * ignored parts.
 */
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
  return kind !== 'move' || isBelow(before, x, host);
}

function isBelow(tree: Tree, node: number, top: number): boolean {
  return node > top && node < tree.subtreeEnds[top];
}

function movesAlong({ before, after }: Assignment, first: NodeChange, second: NodeChange): boolean {
  return (
    first.kind === 'move' &&
    second.kind === 'move' &&
    follows(before, first.x, second.x) &&
    follows(after, first.y, second.y)
  );
}
