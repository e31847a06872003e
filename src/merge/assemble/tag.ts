import { NONE } from '../../diff/assignment.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import type { Name } from '../../xml/names.js';
import type { Entities } from '../../xml/parse/entities.js';
import { declaredPrefix } from '../../xml/scope.js';
import type { Tree } from '../../xml/tree/tree.js';
import { splitTag, type Written } from '../../xml/tree/written.js';
import { BASE, both, changer, opposite, SIDES, type Side, type Three, three, type Version } from '../versions.js';
import { breaksJson } from './json.js';
import { mergedList } from './lists.js';
import { speller } from './piece.js';
import { fullerSide, mergedLines } from './regions.js';
import { mergedNames } from './sequence.js';

/** An attribute or a namespace declaration in one version. */
export interface Attribute extends Written {
  readonly version: Version;
  readonly value: string;
  /** Undefined for a namespace declaration. */
  readonly name?: Name;
}

export interface Tag {
  readonly version: Version;
  readonly name?: Name;
  readonly attributes: readonly Attribute[];
  /** The space before `>` or `/>`. */
  readonly trail: string;
}

/** One attribute in each of the three versions. */
export type AttributeVersions = Three<Attribute | undefined>;

export function tagOf(tree: Tree, element: number, version: Version): Tag {
  if (element === NONE) return { version, attributes: [], trail: '' };
  const { written, trail } = splitTag(tree, element);
  let node = element;
  const attributes = written.map((each): Attribute => {
    const prefix = declaredPrefix(each.qname);
    if (prefix !== undefined) return { ...each, version, value: tree.scope(element).lookup(prefix) ?? '' };
    node++;
    return { ...each, version, value: tree.value(node), name: tree.name(node) };
  });
  return { version, name: tree.name(element), attributes, trail };
}

/** The attributes of three tags, side by side, in their merged order. */
export function slotsOf(tags: Three<Tag>): AttributeVersions[] {
  const own = three((version) => identified(tags[version], tags[BASE]));
  const renames = both((side) => renamesOf(own, side));
  const byIdentity = three((version) =>
    version === BASE || renames[version].size === 0
      ? own[version]
      : new Map(Array.from(own[version], ([identity, each]) => [renames[version].get(identity) ?? identity, each])),
  );
  const { order } = mergedNames(three((version) => [...byIdentity[version].keys()]));
  return order.map((identity) => three((version) => byIdentity[version].get(identity)));
}

/**
 * Maps a side's new attributes to old ones with the same value, which neither side has kept. If ours turns `src="a.png"`
 * into `icon="a.png"` and theirs removes or renames `src`, the value must not come back or come twice.
 */
function renamesOf(attributes: Three<Map<string, Attribute>>, side: Side): Map<string, string> {
  const isGone = ([identity, { name }]: [string, Attribute]): boolean =>
    name !== undefined && SIDES.every((each) => !attributes[each].has(identity));
  const gone = new Map([...attributes[BASE]].filter(isGone).map(([identity, { value }]) => [value, identity]));
  const renames = new Map<string, string>();
  for (const [identity, { name, value }] of gone.size > 0 ? attributes[side] : []) {
    const old = gone.get(value);
    if (!name || old === undefined || attributes[BASE].has(identity) || attributes[opposite(side)].has(identity))
      continue;
    renames.set(identity, old);
    gone.delete(value);
  }
  return renames;
}

/** Whether the sides have given an attribute different names, or one has renamed it and the other removed it. */
export function isRenamedTwice(slot: AttributeVersions): boolean {
  return changer((version) => slot[version]?.name?.local) === undefined;
}

/**
 * Keys a tag's attributes by their expanded names in the base. `a:x` is still the base's `a:x` if the prefix `a` was
 * rebound.
 */
function identified({ attributes }: Tag, base: Tag): Map<string, Attribute> {
  const identityOf = ({ name, qname }: Attribute): string => name?.expanded ?? qname;
  const [olds, own] = [base.attributes, attributes].map((each) => new Set(each.map(identityOf)));
  const gone = base.attributes.filter((old) => !own.has(identityOf(old)));
  const rebound = new Map(gone.map((old) => [old.qname, old]));
  const oldOf = (each: Attribute): Attribute => (olds.has(identityOf(each)) ? each : (rebound.get(each.qname) ?? each));
  return new Map(attributes.map((each) => [identityOf(oldOf(each)), each]));
}

const LINE_BREAK = /(?<![ \t])[ \t]*\n[ \t\n]*/g;

/** The side whose value an attribute takes. A change of spelling or line wrapping alone yields to a change of words. */
export function valueChanger(slot: AttributeVersions): Side | undefined {
  const sourceIn = (version: Version): string | undefined => slot[version] && sourceOf(slot[version]);
  const unwrappedIn = (version: Version): string | undefined => slot[version] && unwrapped(slot[version]);
  return changer(sourceIn) ?? changer((version) => slot[version]?.value) ?? changer(unwrappedIn);
}

const sourceOf = ({ quoted }: Attribute): string => normalizeLineEnds(quoted.slice(1, -1));
const unwrapped = (attribute: Attribute): string => sourceOf(attribute).replace(LINE_BREAK, ' ').trim();

/** Merges an attribute's value if the sides changed different items or lines, or one made all the other's changes. */
export function combined(
  [ours, theirs, base]: AttributeVersions,
  isSplit: boolean,
  entities: Entities,
): Attribute | undefined {
  if (!ours?.name || !theirs || !base) return undefined;
  const all = [ours, theirs, base];
  const sources = three((version) => sourceOf(all[version]));
  const list = mergedList(sources, isSplit || ours.name.local === 'class');
  const fuller = list === undefined ? fullerSide(three((version) => unwrapped(all[version]).split(' '))) : undefined;
  if (fuller !== undefined) return all[fuller];
  const source = list ?? mergedLines(sources, { lineEnd: /(?<=\n|&#10;|&#x0*A;)/i });
  const [quote] = ours.quoted;
  if (source === undefined || source.includes(quote)) return undefined;
  return breaksJson([ours.value, theirs.value, base.value], () => entities.attribute(source))
    ? undefined
    : { ...ours, quoted: quote + source + quote };
}

/** An attribute with the value of one side, in the merged spacing and quotes. */
export function attributeSource(slot: AttributeVersions, valued: Attribute, qname: string): string {
  const merged = (part: (attribute: Attribute) => string): string => {
    const partIn = (version: Version): string => part(slot[version] ?? valued);
    return slot.includes(undefined) ? part(valued) : partIn(speller(partIn));
  };
  const [quote, source] = [merged(({ quoted }) => quoted[0]), valued.quoted.slice(1, -1)];
  const quoted = source.includes(quote) ? valued.quoted : quote + source + quote;
  return merged(({ space }) => space) + qname + merged(({ equals }) => equals) + quoted;
}
