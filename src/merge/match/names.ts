import { entryOf } from '../../base/collections.js';
import { NONE } from '../../diff/assignment.js';
import { warnOfGuessedReferences, warnOfMissedReferences } from '../../diff/ids/doubts.js';
import { freshNames, isNumber, type Links, linksOf } from '../../diff/ids/links.js';
import { type Renaming, renamingOf } from '../../diff/ids/renaming.js';
import { Rules } from '../../diff/rules/rules.js';
import type { MergeOptions } from '../../types/options.js';
import { XmlNode } from '../../xml/edit/node.js';
import { parse } from '../../xml/parse/parse.js';
import { serializeDocument } from '../../xml/serialize/serialize-document.js';
import type { Tree } from '../../xml/tree/tree.js';
import { BASE, type Both, both, OURS, opposite, SIDES, THEIRS, type Three, three, VERSIONS } from '../versions.js';

// With the option `ids`, each record gets its final name in all three versions first, and the merge is then an ordinary
// one. If ours renumbers `<image id="2">` to 1, and theirs adds `uses="2"`, theirs is read as `uses="1"`.

/** The three versions under the final names. */
export interface Renamed {
  readonly trees: Three<Tree>;
  /** By side, the final names of the records that it has removed, or may have. */
  readonly gone: Both<ReadonlySet<string>>;
  /** The names that ours gives to one record and theirs to another. */
  readonly doubled: ReadonlySet<string>;
}

/** A record's name in each version that has it. */
type Names = (string | undefined)[];

export function renamed(trees: Three<Tree>, options: MergeOptions): Renamed {
  const rules = new Rules(options, [trees[BASE], trees[OURS], trees[THEIRS]]);
  const links = linksOf(trees, rules, options.onWarning);
  const renamings = both((side) => renamingOf([links[BASE], links[side]], rules));
  const olds = Array.from(links[BASE].ids.keys(), (name) => [
    ...both((side) => renamings[side].surePartners[0].get(name)),
    name,
  ]);
  const isLive = (names: Names): boolean => SIDES.every((side) => names[side] !== undefined);
  const news = additions(renamings);
  // A record that is earlier in this list keeps a name that two want.
  const records = [...olds.filter(isLive), ...news, ...olds.filter((names) => !isLive(names))];
  const fresh = freshNames(new Set(records.map(wantedName)));
  const finals = three(() => new Map<string, string>());
  const [holders, doubled] = [new Map<string, Names>(), new Set<string>()];
  for (const names of records) {
    const wanted = wantedName(names);
    const holder = holders.get(wanted);
    // Only a word that each side chose for a new record of its own is worth a conflict.
    const meets = VERSIONS.some((version) => names[version] !== undefined && holder?.[version] !== undefined);
    const givesWay = holder && (isNumber(wanted) || names[BASE] !== undefined || meets);
    const final = givesWay ? fresh(wanted) : wanted;
    if (holders.has(final)) doubled.add(final);
    else holders.set(final, names);
    for (const version of VERSIONS) if (names[version] !== undefined) finals[version].set(names[version], final);
  }
  warnOfMissedReferences(
    links,
    renamings.map(({ surePartners }) => surePartners[0]),
    options,
  );
  for (const side of SIDES) warnOfGuessedReferences(links[BASE], links[side], finals[side], options);
  const gone = both((side) => {
    const { surePartners, doubtful } = renamings[side];
    return new Set(
      [...finals[BASE]].flatMap(([name, final]) => (!surePartners[0].has(name) || doubtful.has(name) ? final : [])),
    );
  });
  return { trees: three((version) => withNames(links[version], finals[version], options)), gone, doubled };
}

/** The three-way rule, and ours if both sides have renamed the record. */
function wantedName([ours, theirs, base]: Names): string {
  return (ours === undefined || ours === base ? (theirs ?? ours ?? base) : ours) as string;
}

/**
 * The records that the sides add, ours first. Two are one record if they hold the same and refer to the same. Among
 * twins that proves nothing, so those must also have the same name and the same references to them.
 */
function additions(renamings: Both<Renaming>): Names[] {
  const bySignature = both((side) => {
    const [, version] = renamings[side].versions;
    const [, oldOf] = renamings[side].surePartners;
    const { links, tree } = version;
    const meaningOf = (name: string): string | number => oldOf.get(name) ?? version.contentOf(name);
    const referrers = new Map<string, number[]>();
    for (const site of links.sites.keys())
      for (const name of links.namesAt(site))
        entryOf(referrers, name, () => []).push(tree.hashes[version.holderOf(site)]);
    const found = new Map<string, string[]>();
    for (const name of [...links.ids.keys()].filter((each) => !oldOf.has(each))) {
      const record = version.recordOf(name);
      const within = links.sitesWithin(links.recordOf(name)).flatMap((site) => links.namesAt(site).map(meaningOf));
      const isTelling =
        record !== NONE && tree.size(record) > 1 && version.count(tree.parents[record], tree.hashes[record]) === 1;
      const signature = JSON.stringify([within, isTelling || [name, referrers.get(name)]]);
      entryOf(found, signature, () => []).push(name);
    }
    return found;
  });
  return SIDES.flatMap((side) =>
    [...bySignature[side]].flatMap(([signature, names]): Names[] => {
      const others = bySignature[opposite(side)].get(signature);
      if (names.length === 1 && others?.length === 1) return side === OURS ? [[names[0], others[0]]] : [];
      return names.map((name) => (side === OURS ? [name] : [undefined, name]));
    }),
  );
}

function withNames(links: Links, finals: ReadonlyMap<string, string>, options: MergeOptions): Tree {
  const { tree } = links;
  const document = links.rename(XmlNode.of(tree, 0), (name) => finals.get(name) as string);
  if (!document.changed) return tree;
  const text = serializeDocument(document, tree, tree.prolog.entities.doctype);
  return parse({ text, form: tree.source.form }, tree.source.input, options);
}
