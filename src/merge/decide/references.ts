import { elementsByOrigin } from '../../diff/ids/blanked.js';
import { type Links, linksOf } from '../../diff/ids/links.js';
import { Rules } from '../../diff/rules/rules.js';
import type { MergeOptions } from '../../types/options.js';
import type { Renamed } from '../match/names.js';
import { BASE, OURS, opposite, SIDES, THEIRS, three, type Version } from '../versions.js';
import type { Places } from './places.js';

interface Reference {
  /** The class of the element that has it. */
  readonly referrer: number;
  readonly name: string;
  /** The whole value in which the name stands. */
  readonly value: string;
}

/** With the option `ids`: contests a new or edited reference to a record that the other side removed, and two records of one name. */
export function contestReferences(places: Places, { gone, doubled }: Renamed, options: MergeOptions): void {
  const { classes } = places;
  const parsed = three((version) => classes.trees[version].original);
  const links = linksOf(parsed, new Rules(options, parsed));
  const elements = three((version) => elementsByOrigin(classes.trees[version]));
  const classOf = (element: number, version: Version): number => classes.of(version, elements[version][element]);
  const recordOf = (name: string, version: Version): number => classOf(links[version].recordOf(name), version);
  const contest = (kind: 'removal' | 'key', subjects: number[], along: number[] = []): void => {
    const valueIn = (version: Version): string | undefined =>
      subjects.flatMap((id) => classes.shown(id, version) ?? []).join('\n') || undefined;
    places.contestContent({ kind, subjects, valueIn }, [...subjects, ...along]);
  };
  const referencesIn = (version: Version, { sites, ids, tree }: Links = links[version]): Reference[] =>
    [...sites.keys()].flatMap((site) =>
      links[version]
        .namesAt(site)
        .filter((name) => ids.get(name) !== site)
        .map((name) => ({ referrer: classOf(tree.parents[site], version), name, value: tree.value(site) })),
    );

  const references = three(referencesIn);
  const olds = new Set(references[BASE].map(({ referrer, value }) => `${referrer} ${value}`));
  for (const side of SIDES) {
    const other = opposite(side);
    // A reference that both sides make is to a record that both have.
    const others = new Set(references[other].map(({ referrer, name }) => `${referrer} ${name}`));
    for (const { referrer, name, value } of references[side]) {
      if (!gone[other].has(name) || others.has(`${referrer} ${name}`)) continue;
      const top = classes.removableAround(referrer, side);
      // An old reference goes as the other side has it, unless this side's edits may keep what is around it.
      const isOld = olds.has(`${referrer} ${value}`);
      if (isOld && (classes.has(top, other) || classes.isUntouched(top, side))) continue;
      contest('removal', [...new Set([recordOf(name, side), top])]);
    }
  }
  for (const name of classes.hasBase ? doubled : []) {
    const holders = SIDES.filter((side) => links[side].ids.has(name)).map((side) => recordOf(name, side));
    if (holders[OURS] === holders[THEIRS]) continue;
    // A reference to the record that loses would lead to the one that wins.
    const referrers = SIDES.flatMap((side) =>
      references[side]
        .filter((each) => each.name === name)
        .map(({ referrer }) => classes.removableAround(referrer, side)),
    );
    contest('key', classes.oldFirst(holders), referrers);
  }
}
