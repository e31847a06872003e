import { childElements } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Formatting, OtherParts } from './formatting.js';
import { attributeOf, elementsCalled } from './names.js';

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

export function formattingOfOdf(tree: Tree, { targetOf }: OtherParts): Formatting {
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
    outlineOf: (paragraph) => ({
      level:
        stylesOf(paragraph)[0] === 'Title' ? 1 : Number(attributeOf(tree, paragraph, 'outline-level')) || undefined,
    }),
  };
}
