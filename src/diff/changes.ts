import type { Change, Counts, Location, Stats } from '../types/results.js';
import { readable } from '../xml/characters.js';
import { normalizeLineEnds } from '../xml/encoding/lines.js';
import { ELEMENT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import { KIND_NAMES } from '../xpath-eval/query.js';
import type { Assignment } from './assignment.js';
import type { Comparison } from './compare.js';
import { Addresses } from './identity/addresses.js';
import { Owners } from './records.js';
import { countRelations } from './search/relation.js';
import type { NodeChange } from './walk.js';

export function changesOf(assignment: Assignment, changes: readonly NodeChange[]): Change[] {
  const { before, after, oldKeys, newKeys } = assignment;
  const owners = new Owners(assignment);
  const [olds, news] = [new Addresses(oldKeys), new Addresses(newKeys)];
  const described = changes.map((change) => ({
    kind: change.kind,
    node: subjectOf(change, before, after),
    old: change.kind === 'insert' ? null : locate(change, change.x, olds),
    new: change.kind === 'delete' ? null : locate(change, change.y, news),
    indentation: change.indentation ?? false,
    record: recordOf(change, owners),
  }));
  return described as Change[];
}

function recordOf(change: NodeChange, owners: Owners): Change['record'] {
  const [finder, node] = owners.subjectOf(change);
  const owner = owners.of(finder, node);
  if (!owner) return null;
  const isWhole = node === finder.around(node) && change.prefix === undefined;
  return {
    name: owner.name,
    key: owner.key,
    field: isWhole || change.indentation ? null : owners.fieldOf(finder, node, change.prefix),
  };
}

function subjectOf({ kind, x, y, prefix }: NodeChange, before: Tree, after: Tree): Change['node'] {
  const name = KIND_NAMES[kind === 'insert' ? after.kind(y) : before.kind(x)];
  if (prefix !== undefined) return 'namespace';
  return name === 'document' ? 'doctype' : name;
}

function locate(change: NodeChange, node: number, addresses: Addresses): Location {
  const { tree } = addresses.keys;
  const axis = change.prefix === undefined ? '' : `/namespace::${change.prefix || "*[name()='']"}`;
  return {
    path: addresses.positions.path(tree.origin(node)) + axis,
    address: addresses.of(node) + axis,
    line: lineOf(tree, node),
    value: valueAt(change, tree, node),
  };
}

export function lineOf(tree: Tree, node: number): number {
  return node === 0 ? tree.source.lineAt(tree.prolog.doctypeStart) : tree.line(node);
}

export function valueAt({ kind, prefix }: NodeChange, tree: Tree, node: number): string {
  if (node === 0) return tree.doctype ?? '';
  if (prefix !== undefined) return tree.declarations(node).get(prefix) ?? '';
  if (kind === 'rename') return tree.name(node).qname;
  return tree.kinds[node] === ELEMENT ? normalizeLineEnds(tree.markup(node)) : readable(tree.shownValue(node));
}

const COUNTED_AS = {
  insert: 'inserted',
  delete: 'deleted',
  update: 'updated',
  rename: 'renamed',
  move: 'moved',
} as const;

export function countsOf(changes: readonly NodeChange[]): Counts {
  const counts = { inserted: 0, deleted: 0, updated: 0, renamed: 0, moved: 0, indentation: 0 };
  for (const { kind, indentation } of changes) counts[indentation ? 'indentation' : COUNTED_AS[kind]]++;
  return counts;
}

export function statsOf({ match, changes, asked }: Comparison): Stats {
  const { assignment, relations, states } = match();
  const counted = countRelations(assignment, relations);
  const optimal = asked.exact === true || counted.retained === Math.min(counted.old, counted.new);
  return { ...countsOf(changes), relations: counted.old, retained: counted.retained, states, optimal };
}
