import { entryOf } from '../../base/collections.js';
import { ELEMENT, ENTITY } from '../../xml/tree/columns.js';
import { type Assignment, NONE } from '../assignment.js';
import type { CommonNames } from '../ids/common.js';
import { isWhole } from '../rules/blend.js';
import type { NodeChange } from '../walk.js';

type Need = readonly [change: NodeChange, needed: NodeChange];

/** What is needed of a comparison. */
export interface Matched {
  readonly assignment: Assignment;
  readonly names: CommonNames | undefined;
}

/** The pairs of changes in which the first cannot be made without the second. */
export function needsOf({ assignment, names }: Matched, all: readonly NodeChange[]): Need[] {
  const { before, after } = assignment;
  const ofNodes = all.filter(({ x, prefix }) => x !== 0 && prefix === undefined);
  const arrivals = new Map(
    ofNodes.filter(({ kind }) => kind === 'insert' || kind === 'move').map((change) => [change.y, change]),
  );
  const departures = new Map(
    ofNodes.filter(({ kind }) => kind === 'delete' || kind === 'move').map((change) => [change.x, change]),
  );
  const declarations = new Map(all.map((change) => [`${change.x} ${change.prefix}`, change]));
  const doctype = all.find(({ x }) => x === 0);
  const needs: Need[] = [];
  const need = (change: NodeChange | undefined, needed: NodeChange | undefined): void => {
    if (change && needed && change !== needed) needs.push([change, needed]);
  };
  for (const change of ofNodes) {
    const { kind, x, y } = change;
    // `<key>Zone</key>` and the value after it come and go together.
    if (kind === 'delete' || kind === 'move') need(change, departures.get(assignment.oldKeys.mateOf(x)));
    if (kind === 'insert' || kind === 'move') need(change, arrivals.get(assignment.newKeys.mateOf(y)));
    if (kind === 'move') {
      // A move needs its new parent to be inserted. Deleting the old parent needs the move, or the node would go too.
      let [from, to] = [x, y];
      while (assignment.newOf(before.parents[from]) === NONE) from = before.parents[from];
      while (assignment.oldOf(after.parents[to]) === NONE) to = after.parents[to];
      need(departures.get(from), change);
      need(change, arrivals.get(to));
      // If the node moves into one of its former descendants, that descendant must move out of it too.
      for (let above = after.parents[y]; above !== 0; above = after.parents[above]) {
        const old = assignment.oldOf(above);
        if (old > x && old < before.subtreeEnds[x]) need(change, arrivals.get(above));
      }
    }
    // A name's change of namespace, and the changed declaration that causes it, need each other.
    if (
      kind === 'rename' &&
      before.name(x).prefix === after.name(y).prefix &&
      before.name(x).uri !== after.name(y).uri
    ) {
      let owner = x;
      while (owner !== 0 && !declarations.has(`${owner} ${before.name(x).prefix}`)) owner = before.parents[owner];
      need(change, declarations.get(`${owner} ${before.name(x).prefix}`));
      need(declarations.get(`${owner} ${before.name(x).prefix}`), change);
    }
    if (kind !== 'delete' && kind !== 'rename' && kind !== 'move' && after.original.has(after.origin(y), ENTITY))
      need(change, doctype);
  }
  const firstIn = new Map<number, NodeChange>();
  for (const change of all) {
    for (const whole of wholesAround(assignment, change)) {
      const first = entryOf(firstIn, whole, () => change);
      need(change, first);
      need(first, change);
    }
  }
  if (!before.isFragment && !after.isFragment && before.kinds[before.root] === ELEMENT) {
    need(arrivals.get(after.root), departures.get(before.root));
    need(departures.get(before.root), arrivals.get(after.root));
  }
  if (names) for (const [change, needed] of needsOfNames(assignment, names, ofNodes)) need(change, needed);
  return needs;
}

/**
 * With the option `ids`: a new reference needs its new record, a record's deletion needs that of the references to it,
 * and a record that takes over another's name comes only as the other goes.
 */
function* needsOfNames(
  { before, after }: Assignment,
  { olds, news, newOf }: CommonNames,
  changes: readonly NodeChange[],
): Generator<(NodeChange | undefined)[]> {
  const [removing, bringing] = (
    [
      [before, 'x', 'delete'],
      [after, 'y', 'insert'],
    ] as const
  ).map(([tree, side, kind]) => {
    const own = changes.filter((change) => change.kind === kind || change.kind === 'update');
    const byNode = new Map(own.map((change) => [tree.origin(change[side]), change]));
    return (site = 0): NodeChange | undefined => {
      let node = site;
      while (node !== 0 && !byNode.has(node)) node = tree.original.parents[node];
      return byNode.get(node);
    };
  });
  for (const site of news.sites.keys())
    for (const name of news.namesAt(site)) yield [bringing(site), bringing(news.ids.get(name))];
  for (const site of olds.sites.keys())
    for (const name of olds.namesAt(site)) yield [removing(olds.ids.get(name)), removing(site)];
  for (const [old, fresh] of newOf) {
    const both = [removing(olds.ids.get(old)), bringing(news.ids.get(fresh))];
    yield* [both, both.toReversed()];
  }
}

/** The old elements around a change that can only be replaced whole. */
export function wholesAround(assignment: Assignment, { kind, x, y }: NodeChange): number[] {
  const { before, after } = assignment;
  const around: number[] = [];
  // Moving an element changes its parents, and not the element itself.
  const [old, fresh] = kind === 'move' ? [before.parents[x], after.parents[y]] : [x, y];
  for (let each = old; each > 0; each = before.parents[each]) around.push(each);
  for (let each = fresh; each > 0; each = after.parents[each]) around.push(assignment.oldOf(each));
  return around.filter((each) => each !== NONE && assignment.newOf(each) !== NONE && isWhole(assignment, each));
}
