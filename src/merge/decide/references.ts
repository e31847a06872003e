import { elementsByOrigin } from '../../diff/ids/blanked.js';
import { type Links, linksOf } from '../../diff/ids/links.js';
import { Rules } from '../../diff/rules/rules.js';
import type { MergeOptions } from '../../types/options.js';
import type { Renamed } from '../match/names.js';
import { BASE, OURS, opposite, SIDES, THEIRS, three, type Version } from '../versions.js';
import type { Places } from './places.js';

/** With the option `ids`: contests a new reference to a record that the other side removed, and two records of one name. */
export function contestReferences(places: Places, { gone, doubled }: Renamed, options: MergeOptions): void {
  const { classes } = places;
  const parsed = three((version) => classes.trees[version].original);
  const links = linksOf(parsed, new Rules(options, parsed).silent());
  const elements = three((version) => elementsByOrigin(classes.trees[version]));
  const classOf = (element: number, version: Version): number => classes.of(version, elements[version][element]);
  const recordOf = (name: string, version: Version): number => classOf(links[version].recordOf(name), version);
  const contest = (kind: 'removal' | 'key', subjects: number[]): void => {
    const valueIn = (version: Version): string | undefined =>
      subjects.flatMap((id) => classes.shown(id, version) ?? []).join('\n') || undefined;
    places.contestContent({ kind, subjects, valueIn }, subjects);
  };
  /** Each reference of a version, with the class of the element that has it. */
  const referencesIn = (version: Version, { sites, ids, tree }: Links = links[version]): [number, string][] =>
    [...sites.keys()].flatMap((site) =>
      links[version]
        .namesAt(site)
        .filter((name) => ids.get(name) !== site)
        .map((name): [number, string] => [classOf(tree.parents[site], version), name]),
    );

  const olds = new Set(referencesIn(BASE).map(String));
  for (const side of SIDES) {
    // A reference that both sides make is to a record that both have.
    const others = new Set(referencesIn(opposite(side)).map(String));
    for (const reference of referencesIn(side)) {
      let [referrer, name] = reference;
      if (!gone[opposite(side)].has(name) || olds.has(String(reference)) || others.has(String(reference))) continue;
      while (classes.isNew(referrer) && !classes.has(classes.parentIn(referrer, side), opposite(side)))
        referrer = classes.parentIn(referrer, side);
      contest('removal', [...new Set([recordOf(name, side), referrer])]);
    }
  }
  for (const name of classes.hasBase ? doubled : []) {
    const holders = SIDES.filter((side) => links[side].ids.has(name)).map((side) => recordOf(name, side));
    if (holders[OURS] !== holders[THEIRS]) contest('key', classes.oldFirst(holders));
  }
}
