import { entryOf } from '../../base/collections.js';
import { excerpt } from '../../base/error.js';
import type { MatchOptions } from '../../types/options.js';
import { ATTRIBUTE } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { valuesIn } from '../rules/values.js';
import { bareName, type Links } from './links.js';

// Without `refs`, which values are references is a guess. These warnings come where a wrong guess would do harm.

/**
 * Warns of a field that is not followed, as with `uses="2"` or `ref="tns:m1"`, although all its values are ids and one of
 * those has been renamed.
 */
export function warnOfMissedReferences(
  versions: readonly Links[],
  renamings: readonly ReadonlyMap<string, string>[],
  { refs, onWarning }: MatchOptions,
): void {
  if (!onWarning || refs?.length) return;
  const renamed = new Set(renamings.flatMap((each) => [...each].filter(([old, fresh]) => old !== fresh).flat()));
  if (renamed.size === 0) return;
  const fields = new Map<string, { areIds: boolean; example?: string }>();
  for (const { tree, sites, ids } of versions) {
    for (const node of valuesIn(tree).filter((each) => !sites.has(each))) {
      const field = entryOf(fields, fieldOf(tree, node), () => ({ areIds: true }));
      const names = field.areIds ? tree.value(node).trim().split(/\s+/).map(bareName) : [];
      field.areIds &&= names.every((name) => ids.has(name));
      field.example ??= names.find((name) => renamed.has(name));
    }
  }
  for (const [field, { areIds, example }] of fields) {
    if (areIds && example !== undefined)
      onWarning({
        reason: `${field} does not follow the renaming of the id ${excerpt(example)}; if it is a reference, select it with \`refs\``,
      });
  }
}

/** Warns if a merge rewrites a plain word, as in `<text>logo</text>`, in a field that refers to nothing in the base. */
export function warnOfGuessedReferences(
  base: Links,
  side: Links,
  finals: ReadonlyMap<string, string>,
  { refs, onWarning }: MatchOptions,
): void {
  if (!onWarning || refs?.length) return;
  const known = new Set(Array.from(base.sites.keys(), (site) => fieldOf(base.tree, site)));
  for (const [site, pieces] of side.sites) {
    const [field, name] = [fieldOf(side.tree, site), side.namesAt(site).find((each) => finals.get(each) !== each)];
    if (name === undefined || known.has(field) || side.ids.get(name) === site || pieces[0].endsWith('#')) continue;
    known.add(field);
    onWarning({
      reason: `${field} was taken for a reference, and ${excerpt(name)} in it renamed; \`refs\` says what is one`,
    });
  }
}

function fieldOf(tree: Tree, value: number): string {
  const { qname } = tree.name(tree.parents[value]);
  return tree.kinds[value] === ATTRIBUTE ? `${qname}/@${tree.name(value).qname}` : qname;
}
