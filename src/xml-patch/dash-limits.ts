import { ELEMENT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';

// What DASH players can be told. They do not patch XML, but objects that they have made from the manifest. dash.js:
//
// - converts numbers and durations when it parses an element, and stores a patched attribute as a string. So most
//   elements are exchanged whole;
// - keeps children by their local name: some names as arrays, and others as one object, which cannot be exchanged;
// - copies properties from a `Period` down to its representations only when it parses that whole period.
//
// Shaka Player:
//
// - ignores a replaced `Period`, but takes an added one, also in the place of one with the same id;
// - edits a timeline only in the `SegmentTemplate` that a representation uses, and only below the `Period`.

/** The elements that dash.js keeps in arrays. */
const LISTS = new Set(
  `Accessibility AdaptationSet AudioChannelConfiguration BaseURL ContentComponent ContentProtection ContentSteering
  EssentialProperty Event EventStream InbandEventStream Label Location Metrics PatchLocation Period Preselection
  ProducerReferenceTime Reporting Representation Role S SegmentSequenceProperties SegmentURL ServiceDescription
  SupplementalProperty UTCTiming Viewpoint`.split(/\s+/),
);
/** The elements that inherit properties from their parent, or whose array is copied down. */
const HEIRS = /^(AdaptationSet|Representation|SubRepresentation|SegmentURL)$/;
/** The children of `HEIRS` that dash.js copies further down. */
const INHERITED =
  /^(AudioChannelConfiguration|ContentProtection|InbandEventStream|SegmentSequenceProperties|\w+Property)$/;
/** A number, a date or a duration. */
const CONVERTED = /^[-+]?(\.?\d|P)/;

/** Whether an element can be added, removed or replaced as a whole. */
export function isExchangeable(tree: Tree, node: number): boolean {
  const { local } = tree.name(node);
  const isHandedDown = INHERITED.test(local) && HEIRS.test(tree.name(tree.parents[node]).local);
  return isListed(tree, node) && !HEIRS.test(local) && !isHandedDown;
}

export function isListed(tree: Tree, node: number): boolean {
  const { local, uri } = tree.name(node);
  return tree.kinds[node] === ELEMENT && LISTS.has(local) && uri === tree.name(tree.root).uri;
}

export function isPeriod(tree: Tree, node: number): boolean {
  return tree.name(node).local === 'Period';
}

/** Whether an attribute can be changed alone. dash.js reads `publishTime` and `startNumber` from a string too. */
export function canSet(tree: Tree, attribute: number, isRemoval: boolean): boolean {
  const [{ qname, prefix }, owner] = [tree.name(attribute), tree.parents[attribute]];
  if (owner !== tree.root)
    return qname === 'startNumber' && isOwnTemplate(tree, owner) && !isOverridden(tree, owner, 'SegmentTemplate');
  return prefix === '' && (isRemoval || qname === 'publishTime' || !CONVERTED.test(tree.value(attribute)));
}

/** False for a timeline whose edits Shaka Player would miss, or would make to another timeline. */
export function reachesTimeline(tree: Tree, element: number): boolean {
  const [{ local }, template] = [tree.name(element), tree.parents[element]];
  return local !== 'SegmentTimeline' || (isOwnTemplate(tree, template) && !isOverridden(tree, template, local));
}

function isOwnTemplate(tree: Tree, element: number): boolean {
  return tree.name(element).local === 'SegmentTemplate' && !isPeriod(tree, tree.parents[element]);
}

/** Whether a representation that inherits from a template has its own element of this name. */
function isOverridden(tree: Tree, template: number, local: string): boolean {
  const parent = tree.parents[template];
  for (let node = parent + 1; node < tree.subtreeEnds[parent]; node++) {
    const isOwn = node >= template && node < tree.subtreeEnds[template];
    if (!isOwn && tree.name(node).local === local) return true;
  }
  return false;
}

/** Whether two children differ only in their namespace, which the players do not see. */
export function hasNamesakes(tree: Tree, parent: number): boolean {
  const names = tree.children(parent).map((child) => tree.name(child));
  return new Set(names.map(({ local }) => local)).size < new Set(names.map(({ expanded }) => expanded)).size;
}
