import { entryOf } from '../../base/collections.js';
import { NONE } from '../../diff/assignment.js';
import { TELLING_LENGTH } from '../../diff/identity/fields.js';
import { hunksOf } from '../../diff/sequence/hunks.js';
import { ELEMENT, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Classes } from '../match/classes.js';
import { BASE, type Both, both, OURS, type Side, THEIRS, VERSIONS, type Version } from '../versions.js';
import type { Places } from './places.js';

// What the base has once must not come back after a side has removed it, nor come twice after both have moved it. The
// match does not follow a sentence from one paragraph to another, so this counts *tokens* instead: short values, and
// runs of three words. A token that both sides have taken from its place must have the same new place on both, or none.

const RUN = 3;
/** Fewer runs in common, such as `is used to`, may be chance, unless they are all of the old or the new value. */
const TELLING_RUNS = 3;

/** Some words in a row that an element has lost or gained. `place` is where: the attribute, or the old word's index. */
interface Passage {
  readonly holder: number;
  readonly place: string;
  readonly tokens: readonly string[];
  readonly isWhole: boolean;
}

export function contestRevivals(places: Places): void {
  const { classes } = places;
  const sources = new Map<string, Passage>();
  for (const id of classes.changedByBoth()) {
    const ours = passagesOf(classes, id, OURS).lost;
    const theirs = ours.length > 0 ? passagesOf(classes, id, THEIRS).lost : [];
    const alsoLost = new Set(theirs.flatMap(({ tokens }) => tokens));
    const whole = new Set(theirs.flatMap(({ tokens, isWhole }) => (isWhole ? tokens : [])));
    for (const passage of ours)
      for (const token of passage.tokens)
        if (alsoLost.has(token)) sources.set(token, { ...passage, isWhole: passage.isWhole && whole.has(token) });
  }
  if (sources.size === 0) return;
  const targets = both((side) => {
    const gained = classes.changedOn(side).flatMap((id) => passagesOf(classes, id, side).gained);
    return new Map(gained.flatMap((passage) => passage.tokens.map((token) => [token, passage])));
  });
  const placeOn = (token: string, side: Side): string | undefined => {
    const target = targets[side].get(token);
    return target && `${target.holder} ${target.place}`;
  };
  const astray = [...sources.keys()].filter((token) => placeOn(token, OURS) !== placeOn(token, THEIRS));
  const journeys = new Map<string, string[]>();
  for (const token of withoutRepeated(classes, astray))
    entryOf(journeys, [sources.get(token)?.holder, ...both((side) => placeOn(token, side))].join(), () => []).push(
      token,
    );
  for (const [token, ...others] of journeys.values()) {
    const { holder, tokens, isWhole } = sources.get(token) as Passage;
    const standsAlone = isWhole || targets.some((each) => each.get(token)?.isWhole);
    const needed = standsAlone ? Math.min(tokens.length, TELLING_RUNS) : TELLING_RUNS;
    if (1 + others.length >= needed)
      contestHolders(
        places,
        holder,
        both((side) => targets[side].get(token)?.holder),
      );
  }
}

function contestHolders(places: Places, source: number, holders: Both<number | undefined>): void {
  const { classes } = places;
  const tops = both((side) => {
    const id = holders[side];
    return id !== undefined && classes.isNew(id) ? classes.removableAround(id, side) : id;
  });
  const contested = tops.filter((id) => id !== undefined);
  const valueIn = (version: Version): string | undefined =>
    classes.shown(version === BASE ? source : (tops[version] ?? source), version);
  const kind = holders.includes(undefined) ? 'removal' : 'move';
  places.contestContent({ kind, subjects: [source, ...contested], valueIn }, contested);
}

/** What a side has changed in an element's attributes and own text. */
function passagesOf(classes: Classes, holder: number, side: Side): { lost: Passage[]; gained: Passage[] } {
  const passages = { lost: [] as Passage[], gained: [] as Passage[] };
  if (classes.isUntouched(holder, side)) return passages;
  const [olds, news] = ([BASE, side] as const).map((version) => textsOf(...classes.at(holder, version)));
  // A value that goes to another attribute of its element is a rename, which the merge of tags sees.
  const isRenamed = (name: string, text: string, others: Map<string, string>): boolean =>
    name !== '' && [...others].some(([other, value]) => other !== '' && value === text);
  for (const name of new Set([...olds.keys(), ...news.keys()])) {
    const [old, fresh] = [olds.get(name) ?? '', news.get(name) ?? ''];
    if (old === fresh) continue;
    const [oldWords, newWords] = [wordsOf(old), wordsOf(fresh)];
    for (const { oldStart, oldEnd, newStart, newEnd } of hunksOf(oldWords, newWords)) {
      const passage = (words: string[], start: number, end: number): Passage => {
        const isWhole = end - start === words.length;
        const tokens = tokensOf(words.slice(start, end));
        return { holder, place: `${name} ${oldStart}`, tokens, isWhole };
      };
      // Words that give way to others were edited, not moved. If the edits differ, they conflict anyway.
      if (newStart === newEnd) passages.lost.push(passage(oldWords, oldStart, oldEnd));
      if (!isRenamed(name, fresh, olds)) passages.gained.push(passage(newWords, newStart, newEnd));
    }
  }
  return passages;
}

/** An element's attributes by name, and under `''` its own text. */
function textsOf(tree: Tree, element: number): Map<string, string> {
  if (element === NONE || tree.kinds[element] !== ELEMENT) return new Map();
  const texts = tree.children(element).flatMap((child) => (tree.kinds[child] === TEXT ? tree.value(child) : []));
  const attributes = tree.attributes(element).map((each) => [tree.name(each).expanded, tree.value(each)] as const);
  return new Map([...attributes, ['', texts.join(' ')]]);
}

function wordsOf(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}

/** Numbers are left out: a line number or a version that turns up elsewhere has not moved. */
function tokensOf(words: readonly string[]): string[] {
  const runs = words.slice(0, Math.max(1, words.length - RUN + 1)).map((_, at) => words.slice(at, at + RUN).join(' '));
  return runs.filter((run) => run.length >= TELLING_LENGTH && /\p{L}{2}/u.test(run));
}

/** The tokens that no version has twice. One that is shorter than a run counts only where it is a whole value. */
function withoutRepeated(classes: Classes, tokens: readonly string[]): Set<string> {
  const single = new Set(tokens);
  for (const version of VERSIONS) {
    const [tree, seen] = [classes.trees[version], new Set<string>()];
    for (let node = 1; node < tree.count && single.size > 0; node++) {
      for (const token of [...textsOf(tree, node).values()].flatMap((text) => tokensOf(wordsOf(text)))) {
        if (seen.has(token)) single.delete(token);
        else if (single.has(token)) seen.add(token);
      }
    }
  }
  return single;
}
