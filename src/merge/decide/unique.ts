import { entryOf } from '../../base/collections.js';
import { NONE } from '../../diff/assignment.js';
import { isStated } from '../../diff/identity/scheme.js';
import { ENOUGH_RECORDS } from '../../diff/identity/shapes.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import { childElements } from '../../xml/tree/elements.js';
import { sameAdditions } from '../match/additions.js';
import type { Classes } from '../match/classes.js';
import { BASE, type Both, both, OURS, SIDES, type Side, THEIRS, type Version } from '../versions.js';
import { type Fact, FactCensus, type FactsOf, factsAmongSiblings, factsInDocument, factsOfIdentity } from './facts.js';
import type { Places } from './places.js';

// What is unique stays unique. Where ours adds `<code name="LEFT" value="31"/>` and theirs `<code name="HORN"
// value="31"/>` to a list in which no value is there twice, the two records conflict.

export function contestDuplicates(places: Places): void {
  const { classes } = places;
  const changed = both((side) => classes.changedOn(side).filter((id) => classes.kind(id) === ELEMENT));
  const lists = new Map<number, Both<number[]>>();
  for (const side of SIDES) {
    for (const id of changed[side]) entryOf(lists, places.home(id), (): Both<number[]> => [[], []])[side].push(id);
  }
  for (const [home, records] of lists) {
    if (home < 0 || records.some(({ length }) => length === 0)) continue;
    contestAmong(places, records, home, classes.hasBase ? factsAmongSiblings : factsOfIdentity);
    const additions = classes.hasBase ? sameAdditions(classes, home) : [];
    for (const [ours, theirs] of additions)
      contestRecords(places, [classes.of(OURS, ours), classes.of(THEIRS, theirs)]);
  }
  contestAmong(places, changed, undefined, (keys, record) =>
    classes.hasBase || isStated(keys.of(record)) ? factsInDocument(keys, record) : [],
  );
}

/**
 * Contests two records if ours changed one and theirs the other so that they now share a fact that should be unique.
 */
function contestAmong(places: Places, records: Both<number[]>, home: number | undefined, factsOf: FactsOf): void {
  const { classes } = places;
  const factsIn = (id: number, version: Version): Fact[] => factsOf(classes.keys[version], classes.member(id, version));
  const wasHere = (id: number): boolean =>
    !classes.isNew(id) && (home === undefined || classes.parentIn(id, BASE) === home);
  const takesOldPlace = (id: number, side: Side): boolean => wasHere(id) || classes.predecessor(id, side) !== NONE;
  const censuses = both(() => new Map<number, FactCensus>());
  const isNewAndUnique = (fact: Fact, id: number, side: Side): boolean => {
    const [tree, node] = classes.at(id, side);
    const parent = home === undefined ? NONE : tree.parents[node];
    const census = entryOf(censuses[side], parent, () => {
      const all = parent === NONE ? [...tree.kinds.subarray(0, tree.count).keys()] : childElements(tree, parent);
      return new FactCensus(all, (record) => factsOf(classes.keys[side], record));
    });
    return census.isUnique(fact) && !(wasHere(id) && factsIn(id, BASE).some(({ claim }) => claim === fact.claim));
  };
  const inTheirs = new Map<number, { id: number; fact: Fact }>();
  for (const id of records[THEIRS]) for (const fact of factsIn(id, THEIRS)) inTheirs.set(fact.claim, { id, fact });
  for (const id of inTheirs.size > 0 ? records[OURS] : []) {
    for (const fact of factsIn(id, OURS)) {
      const theirs = inTheirs.get(fact.claim);
      if (!theirs || theirs.id === id) continue;
      const [ids, facts] = [[id, theirs.id] as const, [fact, theirs.fact]];
      if (fact.about === 'name' && startList(classes, ids)) continue;
      // Equal content shows a record that is added twice, but not if each side has only rewritten a cell of its own.
      if (fact.about === 'content' && SIDES.every((side) => takesOldPlace(ids[side], side))) continue;
      if (!SIDES.every((side) => isNewAndUnique(facts[side], ids[side], side))) continue;
      contestRecords(
        places,
        ids,
        both((side) => (wasHere(ids[side]) ? classes.of(side, facts[side].holder) : ids[side])),
      );
    }
  }
}

function contestRecords(places: Places, ids: Both<number>, contested = ids): void {
  const valueIn = (version: Version): string | undefined =>
    version === BASE ? undefined : places.classes.shown(ids[version], version);
  places.contestContent({ kind: 'key', subjects: places.classes.oldFirst(ids), valueIn }, contested);
}

/**
 * `<item id="1"/>` from ours and `<item id="2"/>` from theirs start a list, although no single version has two items.
 * They do not if many parents have exactly one such child.
 */
function startList(classes: Classes, ids: Both<number>): boolean {
  const [ours, theirs] = both((side) => classes.keys[side].hash(classes.member(ids[side], side)));
  const { parents } = classes.keys[OURS].shapeOf(classes.member(ids[OURS], OURS));
  return ours !== 0 && theirs !== 0 && ours !== theirs && parents < ENOUGH_RECORDS;
}
