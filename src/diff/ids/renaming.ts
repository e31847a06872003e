import { entryOf } from '../../base/collections.js';
import { lazily } from '../../platform/optional.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import { mix } from '../../xml/tree/hash.js';
import { type Assignment, NONE } from '../assignment.js';
import { match } from '../matcher.js';
import type { Rules } from '../rules/rules.js';
import { codeFor } from '../rules/values.js';
import { surePairsOf } from '../sure-pairs.js';
import { nodeChangesOf } from '../walk.js';
import { Blanked, elementsByOrigin } from './blanked.js';
import type { Links } from './links.js';
import { Colouring } from './twins.js';

/** `pairTwins` visits this many uses of names, after its first rounds. More would tell more twins apart, but slowly. */
const MOST_VISITS = 500_000;
const FIRST_ROUNDS = 6;

const [OLD, NEW] = [0, 1] as const;
type OldOrNew = 0 | 1;

type Partners = readonly [newOf: Map<string, string>, oldOf: Map<string, string>];

/** Two versions with all names blanked, and their match. */
interface Blanks {
  readonly versions: readonly Blanked[];
  readonly assignment: Assignment;
  readonly sure: Assignment;
}

/**
 * The renaming that the records' content shows, unless taking unchanged names at their word explains the documents with
 * fewer changes. Two equal `<flow>` elements that swap places have moved; they have not swapped their ids and referrers.
 */
export function renamingOf(links: readonly Links[], rules: Rules): Renaming {
  const { options } = rules;
  const versions = links.map((each) => new Blanked(each, rules));
  const { assignment } = match(versions[OLD].tree, versions[NEW].tree, options);
  const blanks = { versions, assignment, sure: surePairsOf(assignment).sure };
  const byContent = new Renaming(links, blanks, []);
  const lasting = [...links[OLD].ids.keys()].filter((name) => links[NEW].ids.has(name));
  const renamed = [...byContent.partners[OLD]].filter(([old, fresh]) => old !== fresh);
  const keepsLasting = lasting.every((name) => byContent.partners[OLD].get(name) === name);
  if (keepsLasting && (renamed.length === 0 || renamed.length > lasting.length)) return byContent;
  const countChanges = (renaming: Renaming): number => {
    const [before, after] = renaming.values().map((values, side) => links[side].projected(rules, values));
    const changes = nodeChangesOf(match(before, after, options, (final) => renaming.seed(final)).assignment);
    return changes.filter(({ indentation }) => !indentation).length;
  };
  const least = countChanges(byContent);
  const byName = least > 0 ? new Renaming(links, blanks, lasting, !keepsLasting) : undefined;
  return byName && countChanges(byName) < least ? byName : byContent;
}

/**
 * Which old name and which new name stand for the same record. After the names that are `kept`, they are paired by this
 * evidence, in order:
 *
 * 1. their records are a sure pair, and no twins;
 * 2. their records are equal, and the same things refer to them;
 * 3. they are the same name, and one thing still refers to it, or no name has changed at all;
 * 4. their records are equal.
 *
 * More are then guessed, for a diff. A merge must not carry edits across such pairs.
 */
export class Renaming {
  readonly partners: Partners = [new Map(), new Map()];
  /** The same without the guesses. */
  readonly surePartners: Partners;
  /** The old names that may have been freed and used again, for another record. */
  readonly doubtful = new Set<string>();
  readonly versions: readonly Blanked[];
  private readonly colourings = lazily(() => [OLD, NEW].map((side) => this.colouringOf(side)));

  constructor(
    readonly links: readonly Links[],
    private readonly blanks: Blanks,
    private readonly kept: readonly string[],
    pairsOthers = true,
  ) {
    this.versions = blanks.versions;
    for (const name of kept) this.pair(name, name);
    this.surePartners = this.partners;
    if (!pairsOthers) return;
    this.pairByRecords(blanks.sure, (x, y) => this.twinAround(OLD, x) === NONE && this.twinAround(NEW, y) === NONE);
    this.pairTwins();
    this.pairBy((side, name) => this.referrersOf(side, name).map((referrer) => `${referrer} ${name}`));
    const free = this.free(OLD);
    if ([...this.partners[OLD]].every(([old, fresh]) => old === fresh))
      this.pairBy((side, name) => [`${this.fieldOf(side, name)} ${name}`]);
    const changed = kept.filter((name) => this.versions[OLD].contentOf(name) !== this.versions[NEW].contentOf(name));
    for (const name of [...free, ...changed])
      if (/\d$/.test(name) && this.partners[OLD].has(name)) this.doubtful.add(name);
    this.pairAlike((side, name) => this.versions[side].contentOf(name));
    const sure = [...this.partners[OLD]].filter(([old, fresh]) => !this.isReused(old, fresh));
    this.surePartners = [new Map(sure), new Map(sure.map(([old, fresh]) => [fresh, old]))];
    this.pairBy((side, name) => this.referrersOf(side, name));
    this.pairByRecords(blanks.assignment, () => true);
  }

  /** For each version, its sites with a code for the record in place of each name. A dangling reference gets no code. */
  values(): Map<number, string>[] {
    const codes = new Map<string, string>();
    const oldOf = this.partners[NEW];
    const codeOf = (record: string): string => entryOf(codes, record, () => codeFor('n', codes.size));
    const recordOf = (name: string): string => (oldOf.has(name) ? `-${oldOf.get(name)}` : `+${name}`);
    return [
      this.links[OLD].values((name) => codeOf(`-${name}`)),
      this.links[NEW].values((name) => codeOf(recordOf(name))),
    ];
  }

  /**
   * Copies the sure pairs of elements, other than twins, into an assignment between other projections, so that a changed
   * reference is an update. Where names are kept, they are better evidence than those pairs.
   */
  seed(final: Assignment): void {
    if (final.pinIdentical(0, 0) || this.kept.length > 0) return;
    const { before, after } = final;
    const [sure, news] = [this.blanks.sure, elementsByOrigin(after)];
    const [olds, { tree }] = this.versions;
    for (let x = 1; x < before.count; x = final.isIdentical(x) ? before.subtreeEnds[x] : x + 1) {
      const old = before.kinds[x] === ELEMENT ? olds.elements[before.origin(x)] : NONE;
      const fresh = old === NONE ? NONE : sure.newOf(old);
      if (fresh === NONE || this.twinAround(OLD, old) !== NONE || this.twinAround(NEW, fresh) !== NONE) continue;
      const y = news[tree.origin(fresh)];
      if (y !== NONE && final.bothFree(x, y) && !final.pinIdentical(x, y)) final.pair(x, y);
    }
  }

  /** Whether a doubtful name has lost its record and all that referred to it, and has gained other referrers. */
  private isReused(old: string, fresh: string): boolean {
    if (!this.doubtful.has(old)) return false;
    const [x, y] = [this.versions[OLD].recordOf(old), this.versions[NEW].recordOf(fresh)];
    const [olds, news] = [new Set(this.referrersOf(OLD, old)), this.referrersOf(NEW, fresh)];
    return x !== NONE && this.blanks.sure.newOf(x) !== y && news.length > 0 && !news.some((each) => olds.has(each));
  }

  private pair(old: string | undefined, fresh: string | undefined): void {
    const [olds, news] = this.partners;
    if (old === undefined || fresh === undefined || olds.has(old) || news.has(fresh)) return;
    olds.set(old, fresh);
    news.set(fresh, old);
  }

  private free(side: OldOrNew): string[] {
    return [...this.links[side].ids.keys()].filter((name) => !this.partners[side].has(name));
  }

  private fieldOf(side: OldOrNew, name: string): number {
    return this.versions[side].fieldOf(this.links[side].ids.get(name) as number);
  }

  /** Pairs the free names that have a trait in common which no other free name has. */
  private pairBy(traitsOf: (side: OldOrNew, name: string) => Iterable<string | number>): void {
    if (this.free(OLD).length === 0 || this.free(NEW).length === 0) return;
    const [olds, news] = [OLD, NEW].map((side) => {
      const owners = new Map<string | number, string | undefined>();
      for (const name of this.free(side))
        for (const trait of new Set(traitsOf(side, name))) owners.set(trait, owners.has(trait) ? undefined : name);
      return owners;
    });
    for (const [trait, old] of olds) this.pair(old, news.get(trait));
  }

  /** Pairs free names of equal kind, whichever they are: equal names first, and then in order. */
  private pairAlike(kindOf: (side: OldOrNew, name: string) => number, olds = this.free(OLD)): void {
    const news = new Map<number, Set<string>>();
    for (const name of this.free(NEW)) entryOf(news, kindOf(NEW, name), () => new Set()).add(name);
    for (const old of olds) if (news.get(kindOf(OLD, old))?.delete(old)) this.pair(old, old);
    const rest = new Map(Array.from(news, ([kind, names]) => [kind, names.values()]));
    for (const old of olds) if (!this.partners[OLD].has(old)) this.pair(old, rest.get(kindOf(OLD, old))?.next().value);
  }

  /** Pairs the names whose ids are in paired elements. An element may have several ids, in different attributes. */
  private pairByRecords(assignment: Assignment, accepts: (x: number, y: number) => boolean): void {
    const placeOf = (side: OldOrNew, name: string): [holder: number, attribute: string] => {
      const { tree, ids } = this.links[side];
      const site = ids.get(name) as number;
      return [this.versions[side].holderOf(site), tree.name(site).local];
    };
    const news = new Map(this.free(NEW).map((name) => [placeOf(NEW, name).join(), name]));
    for (const old of this.free(OLD)) {
      const [x, attribute] = placeOf(OLD, old);
      const y = x === NONE ? NONE : assignment.newOf(x);
      if (y !== NONE && accepts(x, y)) this.pair(old, news.get([y, attribute].join()));
    }
  }

  private twinAround(side: OldOrNew, element: number): number {
    const { assignment, versions } = this.blanks;
    const partnerOf = (node: number): number => (side === OLD ? assignment.newOf(node) : assignment.oldOf(node));
    return versions[side].twinAround(element, versions[1 - side], partnerOf);
  }

  private colouringOf(side: OldOrNew): Colouring {
    const ownerOf = (element: number): number => {
      const x = side === OLD ? element : this.blanks.sure.oldOf(element);
      return x === NONE ? -element : x;
    };
    return new Colouring(this.versions[side], (element) => this.twinAround(side, element), ownerOf);
  }

  private readonly referrers = lazily(() =>
    [OLD, NEW].map((side) => {
      const byName = new Map<string, number[]>();
      for (const { name, field, slot, elements, owner } of this.colourings()[side].uses) {
        const isReference = elements.length === 0 && field !== this.fieldOf(side, name);
        if (isReference)
          entryOf(byName, name, () => []).push(mix(mix(mix(owner, field), slot), this.fieldOf(side, name)));
      }
      return byName;
    }),
  );

  /** A hash for each place that refers to a name. Partners among those places have the same hash. */
  private referrersOf(side: OldOrNew, name: string): number[] {
    return this.referrers()[side].get(name) ?? [];
  }

  /** Runs the rounds of twins.ts. If a round learns nothing, twins of one colour are interchangeable, so any two will do. */
  private pairTwins(): void {
    const isDone = (): boolean => [OLD, NEW].some((side) => this.partners[side].size === this.links[side].ids.size);
    if (isDone()) return;
    const [olds, news] = this.colourings();
    const colourOf = (side: OldOrNew, name: string): number => [olds, news][side].colours.get(name) as number;
    const rounds = FIRST_ROUNDS + MOST_VISITS / (olds.uses.length + news.uses.length + olds.colours.size);
    for (let round = 0, known = 0; round < rounds && !isDone(); round++) {
      for (const [at, [old, fresh]] of [...this.partners[OLD]].entries()) {
        olds.colours.set(old, at);
        news.colours.set(fresh, at);
      }
      const traits = [OLD, NEW].map((side) => [olds, news][side].refine((name) => !this.partners[side].has(name)));
      this.pairBy((side, name) => [colourOf(side, name), ...(traits[side].get(name) ?? [])]);
      const learnt = this.partners[OLD].size + new Set(olds.colours.values()).size;
      if (learnt <= known) {
        const offered = new Set(this.free(NEW).map((name) => colourOf(NEW, name)));
        const first = this.free(OLD).find((name) => olds.linked.has(name) && offered.has(colourOf(OLD, name)));
        if (first === undefined) break;
        this.pairAlike(colourOf, [first]);
      }
      known = learnt;
    }
    this.pairAlike(colourOf);
  }
}
