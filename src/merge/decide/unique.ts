import { entryOf } from '../../base/entry-of.js';
import { NONE } from '../../diff/assignment.js';
import { childElements, fieldsOf, hashOfFields, isMixed, labelOf, valuesOf } from '../../diff/identity/fields.js';
import { ENOUGH_RECORDS, isStated } from '../../diff/identity/infer.js';
import type { Keys } from '../../diff/identity/keys.js';
import { areAlike } from '../../diff/match/similarity.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import type { Classes } from '../match/classes.js';
import { additionsByPoint, isSingleWord } from '../match/join.js';
import { BASE, type Both, both, OURS, SIDES, type Side, THEIRS, type Version } from '../versions.js';
import type { Places } from './places.js';

// What is unique stays unique. Where ours adds `<code name="LEFT" value="31"/>` and theirs `<code name="HORN"
// value="31"/>` to a list in which no value is there twice, the two records conflict.

/** A property of a record that may have to be unique: its key, its name, a field's value or its whole content. */
interface Fact {
  /** `topic` says which property, such as the field `@value`. `claim` is the topic together with the value. */
  readonly topic: string;
  readonly claim: string;
  /** The element that has the value. */
  readonly holder: number;
  /**
   * How many records without a repeat are needed before the topic counts as unique. 0 if it is unique by definition.
   */
  readonly leastRecords: number;
}

type FactsOf = (keys: Keys, record: number) => Fact[];

export function contestDuplicates(places: Places): void {
  const { classes } = places;
  const isChanged = (id: number, side: Side): boolean =>
    classes.kind(id) === ELEMENT && !(classes.isUntouched(id, side) && classes.stays(id, side));
  const changed = both((side) => [...classes.outsideUntouched(side)].filter((id) => isChanged(id, side)));
  const lists = new Map<number, Both<number[]>>();
  for (const side of SIDES) {
    for (const id of changed[side]) entryOf(lists, places.home(id), (): Both<number[]> => [[], []])[side].push(id);
  }
  for (const [home, records] of lists) {
    if (home < 0 || records.some(({ length }) => length === 0)) continue;
    contestAmong(places, records, home, classes.hasBase ? factsAmongSiblings : factsOfIdentity);
    if (classes.isShared(home)) for (const runs of additionsByPoint(classes, home)) contestAlike(places, runs);
  }
  const hasDocumentFacts = (keys: Keys, record: number): boolean => classes.hasBase || isStated(keys.of(record));
  contestAmong(places, changed, undefined, (keys, record) =>
    hasDocumentFacts(keys, record) ? factsInDocument(keys, record) : [],
  );
}

function factOf(topic: string, value: number | string, holder: number, leastRecords = 0): Fact {
  return { topic, claim: `${topic} ${value}`, holder, leastRecords };
}

/** The facts that say which record this is. Without a base, two records may have any other value in common. */
function factsOfIdentity(keys: Keys, record: number): Fact[] {
  const { tree } = keys;
  const [field = record] = keys.fields(record);
  const hash = keys.hash(record);
  const facts = hash === 0 ? [] : [factOf('key', hash, tree.kinds[field] === ELEMENT ? field : record)];
  const isNamed = keys.kindOf(record) === 'single' && keys.leaderOf(record) === 0;
  return isNamed ? [...facts, factOf(`name ${tree.name(record).expanded}`, 0, record)] : facts;
}

function factsAmongSiblings(keys: Keys, record: number): Fact[] {
  const { tree } = keys;
  const ownKey = keys.of(record);
  const facts = factsOfIdentity(keys, record);
  if (ownKey?.evidence === 'leader' || isMixed(tree, tree.parents[record])) return facts;
  // A second `<step>Click Save.</step>` is another step.
  if (keys.kindOf(record) === 'prose' && !ownKey && !isSingleWord(tree, record)) return facts;
  if (!ownKey && tree.size(record) > 1) facts.push(factOf('content', tree.hashes[record], record));
  facts.push(...factsOfNumbering(keys, record));
  const { label } = tree.name(record);
  const deeper = childElements(tree, record, ENOUGH_RECORDS).flatMap((child) => valuesOf(tree, child, label));
  for (const value of [...valuesOf(tree, record), ...deeper])
    facts.push(factOf(`field ${value.label}`, value.hash, tree.parents[value.node], ENOUGH_RECORDS));
  return facts;
}

/**
 * What numbers a record stays unique, whatever its key is: its `id`, its list's counter, and the number or two that it
 * starts with, such as `version`, or `row` and `column`.
 */
function factsOfNumbering(keys: Keys, record: number): Fact[] {
  const { tree } = keys;
  const factFor = (labels: readonly number[], leastRecords: number): Fact | [] => {
    const hash = hashOfFields(tree, record, labels);
    return hash === 0 ? [] : factOf(`number ${labels} ${leastRecords}`, hash, record, leastRecords);
  };
  const leading: number[] = [];
  for (const field of fieldsOf(tree, record).slice(0, 2)) {
    if (!/^\d[\d.]*$/.test(tree.stringValue(field))) break;
    leading.push(labelOf(tree, field));
  }
  const stated = new Set([keys.idKey(record)?.labels[0], keys.scheme(record).counter].flatMap((label) => label ?? []));
  return [
    ...[...stated].flatMap((label) => factFor([label], 0)),
    ...leading.flatMap((_, at) => factFor(leading.slice(0, at + 1), 2)),
  ];
}

/** An id may be unique among the elements of one name, or among all, as `android:id` is. */
function factsInDocument(keys: Keys, record: number): Fact[] {
  const { tree } = keys;
  const { expanded } = tree.name(record);
  const [key, id] = [keys.of(record), keys.idKey(record)];
  const facts =
    key?.scope === 'document' ? [factOf(`${expanded} ${key.labels}`, keys.hash(record), record, ENOUGH_RECORDS)] : [];
  const custom = id ?? (key?.scope === 'document' && key.evidence === 'customary' ? key : undefined);
  if (!custom) return facts;
  const value = tree.hashes[keys.fields(record, custom)[0]];
  const topics = key === custom || key?.labels[0] === custom.labels[0] ? ['any'] : ['any', expanded];
  return [...facts, ...topics.map((topic) => factOf(`${topic} ${custom.labels}`, value, record, ENOUGH_RECORDS))];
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
  const freshFacts = (id: number, side: Side): [string, { id: number; fact: Fact }][] => {
    const known = new Set(wasHere(id) ? factsIn(id, BASE).map(({ claim }) => claim) : []);
    return factsIn(id, side).flatMap((fact) => (known.has(fact.claim) ? [] : [[fact.claim, { id, fact }]]));
  };
  const fresh = both((side) => new Map(records[side].flatMap((id) => freshFacts(id, side))));
  const censuses = both(() => new Map<number | undefined, Map<string, number>>());
  const isUnique = ({ topic, claim, leastRecords }: Fact, id: number, side: Side): boolean => {
    const parent = home === undefined ? undefined : classes.trees[side].parents[classes.member(id, side)];
    const counts = entryOf(censuses[side], parent, () => census(classes.keys[side], parent, factsOf));
    return leastRecords === 0 ? counts.get(claim) === 1 : (counts.get(topic) ?? 0) >= leastRecords;
  };
  for (const [claim, ours] of fresh[OURS]) {
    const theirs = fresh[THEIRS].get(claim);
    if (!theirs || theirs.id === ours.id) continue;
    const ids: Both<number> = [ours.id, theirs.id];
    if (claim.startsWith('name') && startList(classes, ids)) continue;
    // Equal content shows a record that is added twice, but not if each side has only rewritten a cell of its own.
    if (claim.startsWith('content') && SIDES.every((side) => takesOldPlace(ids[side], side))) continue;
    if (!SIDES.every((side) => isUnique(ours.fact, ids[side], side))) continue;
    const contested = both((side) =>
      wasHere(ids[side]) ? classes.of(side, [ours, theirs][side].fact.holder) : ids[side],
    );
    contestRecords(places, ids, contested);
  }
}

/**
 * Contests similar records without keys that the sides add at the same point: they may be two versions of one record.
 */
function contestAlike(places: Places, runs: Both<number[]>): void {
  const { classes } = places;
  const [ours, theirs] = both((side) => {
    const [keys, tree] = [classes.keys[side], classes.trees[side]];
    const isRecord = (node: number): boolean =>
      tree.kinds[node] === ELEMENT && tree.size(node) > 1 && !isSingleWord(tree, node);
    return runs[side].filter((node) => isRecord(node) && !keys.of(node) && !classes.isShared(classes.of(side, node)));
  });
  for (const [at, x] of ours.slice(0, theirs.length).entries()) {
    const [[before, after], y] = [classes.trees, theirs[at]];
    if (before.name(x).expanded === after.name(y).expanded && areAlike(before, x, after, y))
      contestRecords(places, [classes.of(OURS, x), classes.of(THEIRS, y)]);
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
  const { parents } = classes.keys[OURS].scheme(classes.member(ids[OURS], OURS));
  return ours !== 0 && theirs !== 0 && ours !== theirs && parents < ENOUGH_RECORDS;
}

/**
 * Counts the children of `parent`, or else all nodes, by claim and by topic. A topic with a repeated claim gets NaN.
 */
function census(keys: Keys, parent: number | undefined, factsOf: FactsOf): Map<string, number> {
  const counts = new Map<string, number>();
  for (const record of parent === undefined ? new Array(keys.tree.count).keys() : childElements(keys.tree, parent)) {
    for (const { topic, claim } of factsOf(keys, record)) {
      counts.set(topic, counts.has(claim) ? Number.NaN : (counts.get(topic) ?? 0) + 1);
      counts.set(claim, (counts.get(claim) ?? 0) + 1);
    }
  }
  return counts;
}
