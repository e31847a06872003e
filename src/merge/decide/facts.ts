import { type Field, valueNode } from '../../diff/identity/fields.js';
import type { Keys } from '../../diff/identity/keys.js';
import { isStated } from '../../diff/identity/scheme.js';
import { ENOUGH_RECORDS } from '../../diff/identity/shapes.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import { mix } from '../../xml/tree/hash.js';
import { isSingleWord } from '../match/join.js';

/** A property of a record that may have to be unique. Facts are read off the record's list; none is a new key. */
export interface Fact {
  readonly about: About;
  /** A hash that says which property, such as the field `@value`. `claim` is a hash of the topic and the value. */
  readonly topic: number;
  readonly claim: number;
  /** The element that has the value. */
  readonly holder: number;
  /** How many records without a repeat are needed before the topic counts as unique. 0 if it is so by definition. */
  readonly leastRecords: number;
}

const ABOUT = { key: 1, name: 2, content: 3, field: 4, number: 5 };
type About = keyof typeof ABOUT;

export type FactsOf = (keys: Keys, record: number) => Fact[];

function factOf(about: About, label: number, value: number, holder: number, leastRecords = 0): Fact {
  const topic = mix(mix(ABOUT[about], leastRecords), label);
  return { about, topic, claim: mix(topic, value), holder, leastRecords };
}

/** The facts that say which record this is. Without a base, two records may have any other value in common. */
export function factsOfIdentity(keys: Keys, record: number, withInferred = false): Fact[] {
  const { tree } = keys;
  const facts: Fact[] = [];
  const key = keys.of(record);
  if (key && (isStated(key) || withInferred)) {
    const [field = record] = keys.fields(record, key);
    facts.push(factOf('key', 0, keys.hash(record, key), tree.kinds[field] === ELEMENT ? field : record));
  }
  if (keys.kindOf(record) === 'single' && keys.leaderOf(record) === 0)
    facts.push(factOf('name', tree.name(record).label, 0, record));
  return facts;
}

export function factsAmongSiblings(keys: Keys, record: number): Fact[] {
  const { tree } = keys;
  const key = keys.of(record);
  const facts = factsOfIdentity(keys, record, true);
  // A second `<step>Click Save.</step>` is another step.
  const isProse = keys.kindOf(record) === 'prose' && (keys.isInText(record) || !isSingleWord(tree, record));
  if (key?.evidence === 'leader' || isProse) return facts;
  if (!key && tree.size(record) > 1) facts.push(factOf('content', 0, tree.hashes[record], record));
  const fields = keys.shortFields(record).filter(({ node }) => isOwn(keys, record, node));
  addNumberings(keys, record, fields, facts);
  const name = tree.name(record).label;
  for (const { path, hash, node } of fields)
    facts.push(
      factOf('field', mix(name, path), hash, tree.kinds[node] === ELEMENT ? node : tree.parents[node], ENOUGH_RECORDS),
    );
  const text = valueNode(tree, record);
  if (text !== 0) facts.push(factOf('field', name, tree.hashes[text], record, ENOUGH_RECORDS));
  return facts;
}

/** A field within an item of a list is a fact about that item. */
function isOwn(keys: Keys, record: number, field: number): boolean {
  const { kinds, parents } = keys.tree;
  return (
    field === record || ((kinds[field] !== ELEMENT || !keys.repeats(field)) && isOwn(keys, record, parents[field]))
  );
}

/**
 * What numbers a record stays unique, whatever its key is: its `id`, and the number or two that it starts with, such as
 * `version`, or `row` and `column`.
 */
function addNumberings(keys: Keys, record: number, fields: readonly Field[], facts: Fact[]): void {
  const { tree } = keys;
  const id = keys.idKey(record);
  if (id) facts.push(factOf('number', id.paths[0], keys.hash(record, id), record));
  let [topic, value] = [tree.name(record).label, 0];
  for (const { path, hash, node } of fields.slice(0, 2)) {
    if (!/^\d[\d.]*$/.test(tree.stringValue(node))) break;
    [topic, value] = [mix(topic, path), mix(value, hash)];
    facts.push(factOf('number', topic, value, record, 2));
  }
}

/** An id may be unique among the elements of one name, or among all, as `android:id` is. */
export function factsInDocument(keys: Keys, record: number): Fact[] {
  const { tree } = keys;
  const facts: Fact[] = [];
  for (const key of new Set([keys.of(record), keys.idKey(record)])) {
    if (key?.scope !== 'document') continue;
    const label = key.paths.reduce(mix, 0);
    facts.push(factOf('key', mix(label, tree.name(record).label), keys.hash(record, key), record, ENOUGH_RECORDS));
    if (key.evidence === 'customary')
      facts.push(factOf('field', label, tree.hashes[keys.fields(record, key)[0]], record, ENOUGH_RECORDS));
  }
  return facts;
}

/** Says whether facts are unique among some records. It reads the records only as far as a question needs. */
export class FactCensus {
  /** By topic, how many records have it; NaN once a claim has been repeated. */
  private readonly topics = new Map<number, number>();
  private readonly holders = new Map<number, number>();
  private readonly repeated = new Set<number>();
  private done = 0;

  constructor(
    private readonly records: ArrayLike<number>,
    private readonly factsOf: (record: number) => Fact[],
  ) {}

  isUnique({ topic, claim, leastRecords }: Fact): boolean {
    const isRefuted = (): boolean =>
      leastRecords === 0 ? this.repeated.has(claim) : Number.isNaN(this.topics.get(topic));
    for (; this.done < this.records.length && !isRefuted(); this.done++) this.count(this.records[this.done]);
    return !isRefuted() && (leastRecords === 0 || (this.topics.get(topic) ?? 0) >= leastRecords);
  }

  private count(record: number): void {
    for (const { topic, claim, holder } of this.factsOf(record)) {
      const earlier = this.holders.get(claim);
      if (earlier === holder) continue;
      if (earlier !== undefined) this.repeated.add(claim);
      this.holders.set(claim, holder);
      this.topics.set(topic, earlier === undefined ? (this.topics.get(topic) ?? 0) + 1 : Number.NaN);
    }
  }
}
