import { Tally } from '../../base/tally.js';
import { lazily } from '../../platform/optional.js';
import { profileOf } from '../sequence/similarity.js';
import { WordIndex } from '../sequence/word-index.js';
import { FIRST_FIELDS, type Field } from './fields.js';
import type { Keys } from './keys.js';

/** What a word is worth if no other record has it, and if all do. It then still counts, for standing where it did. */
const WORD_BITS = { rare: 4, common: 0.5 };

/** Some records of one version, with their fields, and which of the records have each value and each word. */
export class Records {
  readonly fields: Field[][] = [];
  /** By record, the hashes of its fields. */
  readonly hashes: number[][] = [];
  readonly values: WordIndex;
  readonly profiles = lazily(() => this.nodes.map((node) => profileOf(this.keys.tree, node)));
  readonly words = lazily(() => new WordIndex(this.profiles()));

  constructor(
    readonly keys: Keys,
    readonly nodes: readonly number[],
    mostFields?: number,
  ) {
    for (let row = 0; row < nodes.length; row++) {
      // An array that has grown keeps room for 17 items, which for short records is most of the memory. A copy has none.
      const fields = keys.fieldsOf(nodes[row], mostFields).slice();
      this.fields.push(fields);
      this.hashes.push(fields.map(({ hash }) => hash));
    }
    this.values = new WordIndex(this.hashes);
  }

  /** Visits the fields that one of these records shares with one of `others`. If each has more fields, returns those. */
  compare(
    row: number,
    others: Records,
    column: number,
    visit: (old: Field, fresh: Field) => void,
  ): [Field[], Field[]] | undefined {
    const olds = this.fields[row];
    const news = others.fields[column];
    let at = 0;
    for (; at < olds.length && at < news.length && olds[at].path === news[at].path; at++) visit(olds[at], news[at]);
    if (at === olds.length || at === news.length) return undefined;
    const waiting = new Map<number, Field>();
    for (let next = at; next < news.length; next++) waiting.set(news[next].path, news[next]);
    const rest = olds.slice(at).filter((old) => {
      const fresh = waiting.get(old.path);
      if (fresh) visit(old, fresh);
      return !waiting.delete(old.path);
    });
    return rest.length > 0 && waiting.size > 0 ? [rest, [...waiting.values()]] : undefined;
  }
}

/** How common values and words are in one list: in its changed records, old and new, and in some unchanged ones. */
export class Census {
  /** How many records of one version it has read. */
  readonly size: number;
  readonly unchanged: Records;
  /** By path: how many values those records have, and how many of the values repeat another. */
  private readonly totals: Tally;
  private readonly repeats: Tally;
  private readonly wordBits = new Map<number, number>();

  constructor(
    private readonly olds: Records,
    private readonly news: Records,
    unchanged: readonly number[],
  ) {
    this.unchanged = new Records(olds.keys, unchanged, FIRST_FIELDS);
    const records = this.unchanged.fields.concat((olds.nodes.length < news.nodes.length ? news : olds).fields);
    const count = records.reduce((sum, { length }) => sum + length, 0);
    const seen = new Tally(count);
    this.size = records.length;
    this.totals = new Tally(count);
    this.repeats = new Tally(count);
    for (const fields of records) {
      for (let at = 0; at < fields.length; at++) {
        this.totals.add(fields[at].path);
        if (seen.count(fields[at].hash) > 0) this.repeats.add(fields[at].path);
        else seen.add(fields[at].hash);
      }
    }
  }

  /** The share of the records that have a field's value, besides one in each version. */
  shareWithValue(hash: number): number {
    return this.shareOf(hash, this.unchanged.values, this.olds.values, this.news.values);
  }

  /** What it is worth that two records have a word. */
  readonly bitsOfWord = (word: number): number => {
    let bits = this.wordBits.get(word);
    if (bits !== undefined) return bits;
    const share = this.shareOf(word, this.unchanged.words(), this.olds.words(), this.news.words());
    bits = Math.max(WORD_BITS.common, -Math.log2(share + 2 ** -WORD_BITS.rare));
    this.wordBits.set(word, bits);
    return bits;
  };

  /** The share of a field's values that repeat another. */
  repeatsIn(path: number): number {
    return this.repeats.count(path) / Math.max(1, this.totals.count(path));
  }

  /** A second new record with a value may be a copy, so it does not make the value common. It is a rival instead. */
  private shareOf(hash: number, unchanged: WordIndex, olds: WordIndex, news: WordIndex): number {
    return (
      (unchanged.count(hash) + Math.max(1, olds.count(hash), news.count(hash) - 1) - 1) / Math.max(1, this.size - 1)
    );
  }
}
