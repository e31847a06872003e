import { childElements } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Formatting, OtherParts } from './formatting.js';
import { attributeOf, childOf, elementsCalled } from './names.js';

// WordprocessingML, where `<w:r><w:rPr><w:strike/></w:rPr><w:t>void</w:t></w:r>` is a word that is struck through.

/** The properties that a reader would notice. Others, such as the language, change whenever a file is saved. */
const PROPERTIES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    b: 'bold',
    i: 'italic',
    u: 'underline',
    strike: 'strike-through',
    dstrike: 'double strike-through',
    vanish: 'hidden',
    caps: 'capitals',
    smallCaps: 'small capitals',
    color: 'colour',
    highlight: 'highlight',
    shd: 'shading',
    sz: 'size in half points',
    vertAlign: 'position',
    rFonts: 'font',
    jc: 'alignment',
    rStyle: 'style',
    pStyle: 'style',
  }),
);

/** The `outlineLvl` of ordinary text. That of a heading is lower, from 0. */
const BODY_LEVEL = 9;

export function formattingOfWord(tree: Tree, { styles, targetOf }: OtherParts): Formatting {
  const byId = new Map(
    styles && elementsCalled(styles, /^style$/).map((at) => [attributeOf(styles, at, 'styleId'), at]),
  );
  const propertiesIn = (holder: number | undefined): string[] =>
    (holder ? childElements(tree, holder) : []).flatMap((property) => {
      const name = PROPERTIES.get(tree.name(property).local);
      const [value = ''] = ['fill', 'ascii', 'val'].flatMap((local) => attributeOf(tree, property, local) ?? []);
      if (!name || value === 'Normal') return [];
      return /^(|true|1|on)$/.test(value) ? name : /^(false|0|off)$/.test(value) ? `not ${name}` : `${name} ${value}`;
    });
  const pointingTo = (what: string, target: string | undefined): string[] => (target ? [`${what} ${target}`] : []);
  const related = (element: number, local: string): string | undefined => {
    const id = attributeOf(tree, element, local);
    return id && (targetOf?.(id) ?? id);
  };
  return {
    isOfWordProcessor: true,
    hasTrackedChanges: elementsCalled(tree, /^(ins|del|moveFrom|moveTo|[pr]PrChange)$/).length > 0,
    labelsOf(element) {
      const { local } = tree.name(element);
      if (local === 'p' || local === 'r') return propertiesIn(childOf(tree, element, `${local}Pr`));
      if (local === 'hyperlink') return pointingTo('link to', related(element, 'id'));
      if (local === 'instrText')
        return pointingTo('link to', /HYPERLINK\s+"(.*?)"/.exec(tree.stringValue(element))?.[1]);
      if (local === 'blip' || local === 'imagedata')
        return pointingTo('picture', related(element, 'embed') ?? related(element, 'id'));
      return [];
    },
    outlineOf(paragraph) {
      const id = attributeOf(tree, childOf(tree, paragraph, 'pPr', 'pStyle'), 'val') ?? '';
      const setting = (...path: string[]): string | undefined =>
        attributeOf(tree, childOf(tree, paragraph, 'pPr', ...path), 'val') ??
        (styles && attributeOf(styles, childOf(styles, byId.get(id), 'pPr', ...path), 'val'));
      // A style's id is in the language of its author, and its name in English.
      const name = (styles && attributeOf(styles, childOf(styles, byId.get(id), 'name'), 'val')) ?? id;
      const byName = /^title$/i.test(name) ? 1 : Number(/^heading ?(\d)$/i.exec(name)?.[1]);
      const level = byName || Number(setting('outlineLvl') ?? BODY_LEVEL) + 1;
      if (level <= BODY_LEVEL) return { level };
      return Number(setting('numPr', 'numId')) > 0 ? { depth: Number(setting('numPr', 'ilvl') ?? 0) + 1 } : {};
    },
  };
}
