import { entryOf } from '../../base/collections.js';
import { childElements } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Formatting, OtherParts } from './formatting.js';
import { attributeOf, elementsCalled } from './names.js';
import { BULLET, Counters } from './numbering.js';

// OpenDocument, where `<text:span text:style-name="T3">` names an *automatic style*. Those are numbered anew at each
// saving, so a label says what the style does, and not what it is called.

/** The properties that a reader would notice. */
const PROPERTIES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'font-weight': 'weight',
    'font-style': 'slant',
    'text-underline-style': 'underline',
    'text-line-through-style': 'strike-through',
    display: 'display',
    'text-transform': 'case',
    'font-variant': 'variant',
    color: 'colour',
    'background-color': 'highlight',
    'font-size': 'size',
    'text-position': 'position',
    'font-name': 'font',
    'text-align': 'alignment',
  }),
);

export function formattingOfOdf(tree: Tree, { styles, targetOf }: OtherParts): Formatting {
  const markers = new Markers(tree, styles ? [tree, styles] : [tree]);
  const automatic = elementsCalled(tree, /^automatic-styles$/).flatMap((holder) => childElements(tree, holder));
  const byName = new Map(automatic.map((style) => [attributeOf(tree, style, 'name'), style]));
  /** The style that the author chose, and the automatic one on top of it. */
  const stylesOf = (element: number): [name: string | undefined, automatic: number | undefined] => {
    const name = attributeOf(tree, element, 'style-name');
    const style = byName.get(name);
    return [style ? attributeOf(tree, style, 'parent-style-name') : name, style];
  };
  return {
    isOfWordProcessor: true,
    hasTrackedChanges: elementsCalled(tree, /^changed-region$/).length > 0,
    labelsOf(element) {
      const { local } = tree.name(element);
      const href = attributeOf(tree, element, 'href');
      if (href !== undefined) return [local === 'image' ? `picture ${targetOf?.(href) ?? href}` : `link to ${href}`];
      if (!/^(p|h|span)$/.test(local)) return [];
      const [name, style] = stylesOf(element);
      const labels = (style ? childElements(tree, style) : [])
        .flatMap((properties) => tree.attributes(properties))
        .flatMap((each) => {
          const property = PROPERTIES.get(tree.name(each).local);
          return property ? `${property} ${tree.value(each)}` : [];
        });
      return name && name !== 'Standard' ? [`style ${name.replaceAll('_20_', ' ')}`, ...labels] : labels;
    },
    outlineOf(paragraph) {
      const level = Number(/^\d+$/.exec(attributeOf(tree, paragraph, 'outline-level') ?? '')) || undefined;
      if (level === undefined) return stylesOf(paragraph)[0] === 'Title' ? { level: 1 } : {};
      return { level, marker: markers.ofHeading(paragraph, level) };
    },
    markerOf: (item) => markers.ofItem(item),
  };
}

/** ODF has this many levels of lists and of headings. */
const MOST_LEVELS = 10;

/** A style of list, with a child for each level. */
type ListStyle = readonly [tree: Tree, element: number];

/** Counts the headings, and the items of each outermost list together with the lists that continue it. */
class Markers {
  private readonly styles = new Map<string | undefined, ListStyle>();
  private readonly outline: ListStyle | undefined;
  /** By outermost list, by its `xml:id`, and for the latest list of a style by that style's element. */
  private readonly counters = new Map<number | string | ListStyle | undefined, Counters>();

  constructor(
    private readonly tree: Tree,
    holders: readonly Tree[],
  ) {
    for (const holder of holders.toReversed()) {
      for (const style of elementsCalled(holder, /^list-style$/))
        this.styles.set(attributeOf(holder, style, 'name'), [holder, style]);
      for (const style of elementsCalled(holder, /^outline-style$/)) this.outline = [holder, style];
    }
  }

  /** A heading in a list has the number of its item. */
  ofHeading(heading: number, level: number): string | undefined {
    const { tree, outline } = this;
    const isUnnumbered = attributeOf(tree, heading, 'is-list-header') === 'true';
    if (!outline || isUnnumbered || tree.name(tree.parents[heading]).local.startsWith('list-')) return undefined;
    return nextIn(
      outline,
      entryOf(this.counters, outline, () => countersFor(outline)),
      level,
    );
  }

  ofItem(item: number): string | undefined {
    const { tree, counters } = this;
    let [list, depth] = [tree.parents[item], 1];
    for (; tree.name(tree.parents[list]).local.startsWith('list-'); depth++) list = tree.parents[tree.parents[list]];
    const own = (local: string): string | undefined => attributeOf(tree, list, local);
    const style = this.styles.get(own('style-name'));
    // An item that only holds a deeper list has no number, and counts for none.
    const [first] = childElements(tree, item, 1);
    if (tree.name(item).local === 'list-header' || tree.name(first ?? 0).local === 'list') return undefined;
    if (!style) return BULLET;
    const continued = own('continue-list') ?? (own('continue-numbering') === 'true' ? style : list);
    const shared = counters.get(list) ?? counters.get(continued) ?? countersFor(style);
    for (const key of [list, style, own('id') ?? list]) counters.set(key, shared);
    return nextIn(style, shared, depth, Number(attributeOf(tree, item, 'start-value')) || undefined);
  }
}

function settingOf([tree, style]: ListStyle, level: number, local: string): string | undefined {
  const own = childElements(tree, style).find((each) => attributeOf(tree, each, 'level') === String(level));
  return attributeOf(tree, own, local);
}

function countersFor(style: ListStyle): Counters {
  return new Counters((level) => Number(settingOf(style, level, 'start-value') ?? 1));
}

function nextIn(style: ListStyle, counters: Counters, depth: number, restart?: number): string {
  const level = Math.min(depth, MOST_LEVELS);
  const setting = (local: string): string | undefined => settingOf(style, level, local);
  counters.next(level, restart);
  if (setting('num-format') === undefined) return BULLET;
  const shown = Math.min(level, Number(setting('display-levels') ?? 1));
  const numbers = Array.from({ length: shown }, (_, at) => level - shown + at + 1).flatMap((each) => {
    const format = settingOf(style, each, 'num-format');
    return format ? counters.written(each, format) : [];
  });
  return `${setting('num-prefix') ?? ''}${numbers.join('.')}${setting('num-suffix') ?? ''}`.trim();
}
