import { NONE } from '../diff/assignment.js';
import { childElements, hashOfFields, valueNode } from '../diff/identity/fields.js';
import { takeTurns } from '../diff/identity/infer.js';
import { Keys } from '../diff/identity/keys.js';
import { TwinTable } from '../diff/sequence/twin-table.js';
import { lazily } from '../platform/optional.js';
import type { SettleOptions } from '../types/options.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../xml/tree/columns.js';
import { hashText, mix } from '../xml/tree/hash.js';
import type { Tree } from '../xml/tree/tree.js';
import { type Both, both, OURS, opposite, SIDES, type Side, type Versions } from './sides.js';

/** Checks a merged document against the three versions, without regard to how it was made. */
export class Audit {
  /** By side, the hashes of all of its nodes. */
  private readonly contents: Both<TwinTable>;
  private readonly baseContents = lazily(() => hashesOf(this.versions.base));
  private readonly most = new Map<string, Map<number, number>>();

  constructor(
    private readonly versions: Versions,
    private readonly options: SettleOptions,
  ) {
    this.contents = both((side) => hashesOf(versions.trees[side]));
  }

  keysOf(result: Tree): Keys {
    const { base, trees, matches } = this.versions;
    return new Keys(result, matches[OURS].oldKeys.inference, [base, ...trees], this.options);
  }

  /**
   * Whether the result has a key more often among some siblings than either side has, or a leader without its child.
   * With `byText`, the text of an element without a key counts as one.
   */
  doublesKey(result: Tree, byText: boolean): boolean {
    const keys = this.keysOf(result);
    const isAsOnASide = (node: number): boolean => this.contents.some((table) => table.hasOld(result.hashes[node]));
    for (
      let parent = result.root;
      parent < result.count;
      parent = isAsOnASide(parent) ? result.subtreeEnds[parent] : parent + 1
    ) {
      if (result.kinds[parent] !== ELEMENT || isAsOnASide(parent)) continue;
      const leader = keys.inference.leaderIn(result, parent);
      if (leader !== 0 && !takeTurns(result, childElements(result, parent), leader)) return true;
      const repeated = [...tallyOf(keys, parent, byText)].filter(([, count]) => count > 1);
      const most = repeated.length > 0 ? this.mostOnSides(result.name(parent).label, byText) : undefined;
      if (repeated.some(([identity, count]) => count > (most?.get(identity) ?? 1))) return true;
    }
    return false;
  }

  /** Whether a record that one side removes is back. Lines do that to one that the other side moves. */
  revivesKey(result: Tree): boolean {
    const { matches } = this.versions;
    const versions = [matches[OURS].oldKeys, ...matches.map(({ newKeys }) => newKeys), this.keysOf(result)];
    const [olds, ours, theirs, merged] = versions.map((keys) => {
      const tally = new Map<number, number>();
      for (let node = 1; node < keys.tree.count; node++) {
        const key = keys.hash(node);
        if (key !== 0) tally.set(key, (tally.get(key) ?? 0) + 1);
      }
      return tally;
    });
    return [...olds].some(([key, old]) => {
      const [mine, other, count] = [ours, theirs, merged].map((tally) => tally.get(key) ?? 0);
      const least = Math.min(mine, other);
      return least < old && count > Math.max(least, mine + other - old);
    });
  }

  /**
   * Whether a record that both sides seem to remove may live on, edited. That is so if one side has its likeliest field
   * in a sibling, which only a less likely key has paired with another record.
   */
  mayReviveRecord(): boolean {
    const { base, matches } = this.versions;
    const isGone = (b: number): boolean =>
      matches.every((match) => match.newOf(b) === NONE || match.keysClash(b, match.newOf(b)));
    const goneByList = new Map<number, Set<number>>();
    for (let b = 1; b < base.count; b++) {
      if (!matches.some((match) => match.isDisputed(b))) continue;
      const parent = base.parents[b];
      const [likeliest] = matches[OURS].oldKeys.scheme(b).candidates;
      const list = mix(parent, base.name(b).label);
      const gone =
        goneByList.get(list) ??
        new Set(childElements(base, parent).flatMap((old) => (isGone(old) ? hashOfFields(base, old, likeliest) : [])));
      goneByList.set(list, gone);
      const [ours, theirs] = matches.map((match) =>
        match.newOf(b) === NONE ? 0 : hashOfFields(match.after, match.newOf(b), likeliest),
      );
      if (ours !== theirs && !isGone(b) && [ours, theirs].some((hash) => hash !== 0 && gone.has(hash))) return true;
    }
    return false;
  }

  /** Whether a value that only one side has set is missing, or one that only one side has taken away is still there. */
  losesEdit(result: Tree): boolean {
    const present = hashesOf(result);
    return SIDES.some((side) => this.lacksNewValue(present, side) || this.keepsOldValue(present, side));
  }

  private lacksNewValue(present: TwinTable, side: Side): boolean {
    const { trees, matches } = this.versions;
    const [tree, match, other] = [trees[side], matches[side], matches[opposite(side)]];
    const isUnchanged = (node: number): boolean => match.oldOf(node) !== NONE && match.isIdentical(match.oldOf(node));
    for (let node = 1; node < tree.count; node = isUnchanged(node) ? tree.subtreeEnds[node] : node + 1) {
      const hash = tree.hashes[node];
      if (!isValue(tree, node) || present.hasOld(hash) || !this.isOnlyOn(side, hash)) continue;
      const owner = match.oldOf(tree.parents[node]);
      const isUncontested = owner === NONE ? match.oldOf(node) === NONE : other.isIdentical(owner);
      if (isUncontested && !this.baseContents().hasOld(hash)) return true;
    }
    return false;
  }

  private keepsOldValue(present: TwinTable, side: Side): boolean {
    const { base, matches } = this.versions;
    const [match, other] = [matches[side], matches[opposite(side)]];
    for (let b = 1; b < base.count; b = match.isIdentical(b) ? base.subtreeEnds[b] : b + 1) {
      const hash = base.hashes[b];
      const isGone = isValue(base, b) && this.isOnlyOn(opposite(side), hash) && other.isIdentical(base.parents[b]);
      if (isGone && present.hasOld(hash) && !this.isAddedOn(opposite(side), hash)) return true;
    }
    return false;
  }

  private isOnlyOn(side: Side, hash: number): boolean {
    return this.contents[side].hasOld(hash) && !this.contents[opposite(side)].hasOld(hash);
  }

  private isAddedOn(side: Side, hash: number): boolean {
    const { base, trees, matches } = this.versions;
    const { hashes } = trees[side];
    for (let node = hashes.indexOf(hash); node >= 0; node = hashes.indexOf(hash, node + 1)) {
      const b = matches[side].oldOf(node);
      if (b === NONE || base.hashes[b] !== hash) return true;
    }
    return false;
  }

  /** By identity, the most siblings that have it under any parent of one name, on either side. */
  private mostOnSides(name: number, byText: boolean): Map<number, number> {
    let most = this.most.get(`${name} ${byText}`);
    if (most) return most;
    most = new Map();
    this.most.set(`${name} ${byText}`, most);
    for (const { after: tree, newKeys } of this.versions.matches) {
      for (let parent = 1; parent < tree.count; parent++) {
        if (tree.kinds[parent] !== ELEMENT || tree.name(parent).label !== name) continue;
        for (const [identity, count] of tallyOf(newKeys, parent, byText)) {
          if (count > (most.get(identity) ?? 1)) most.set(identity, count);
        }
      }
    }
    return most;
  }
}

function hashesOf({ hashes, count }: Tree): TwinTable {
  const table = new TwinTable();
  table.reset(count);
  for (let node = 1; node < count; node++) table.addOld(hashes[node], node);
  return table;
}

/** An attribute without a namespace, or all the text of an element. Other leaves may rightly change in a merge. */
function isValue(tree: Tree, node: number): boolean {
  if (tree.kinds[node] === ATTRIBUTE) return tree.name(node).uri === '';
  return tree.kinds[node] === TEXT && !tree.isBlank(node) && tree.isOnlyChild(node);
}

/** How many children have each identity: a key, a leader's text, or the name of an element that never repeats. */
function tallyOf(keys: Keys, parent: number, byText: boolean): Map<number, number> {
  const { tree } = keys;
  const identityOf = (child: number): number => {
    const leader = keys.leaderOf(child);
    if (leader !== 0) return leader === child ? tree.hashes[child] : 0;
    const key = keys.hash(child);
    if (key !== 0) return key;
    if (!keys.scheme(child).repeats) return tree.name(child).label;
    return byText && valueNode(tree, child) !== 0 ? tree.hashes[child] : 0;
  };
  const tally = new Map<number, number>();
  for (const identity of childElements(tree, parent).map(identityOf)) {
    if (identity !== 0) tally.set(identity, (tally.get(identity) ?? 0) + 1);
  }
  return tally;
}

/** What a document says, whatever its order and layout: each node, with the names and keys of the elements around it. */
export interface Facts {
  readonly counts: ReadonlyMap<number, number>;
  /** A hash of them all in their order. */
  readonly order: number;
}

export function factsOf(keys: Keys): Facts {
  const { tree } = keys;
  const counts = new Map<number, number>();
  const paths = new Int32Array(tree.count);
  let order = 0;
  for (let node = 1; node < tree.count; node++) {
    if (tree.isBlank(node)) continue;
    const isElement = tree.kinds[node] === ELEMENT;
    const own = isElement ? keys.hash(node) : hashText(tree.value(node).replace(/\s+/g, ''));
    paths[node] = mix(mix(paths[tree.parents[node]], tree.name(node).label), own);
    counts.set(paths[node], (counts.get(paths[node]) ?? 0) + 1);
    if (tree.kinds[node] !== ATTRIBUTE) order = mix(order, paths[node]);
  }
  return { counts, order };
}
