import { entryOf } from '../../base/collections.js';
import { childElements } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Formatting, OtherParts } from './formatting.js';
import { attributeOf, childOf, elementsCalled } from './names.js';
import { BULLET, Counters } from './numbering.js';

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

export function formattingOfWord(tree: Tree, { styles, numbering, targetOf }: OtherParts): Formatting {
  const nextMarker = numbering && markersIn(numbering);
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
      const list = setting('numPr', 'numId') ?? '0';
      const depth = 1 + Number(/^\d$/.exec(setting('numPr', 'ilvl') ?? '')?.[0] ?? 0);
      const marker = list === '0' ? undefined : nextMarker ? nextMarker(list, depth) : BULLET;
      return level <= BODY_LEVEL ? { level, marker } : marker ? { depth, marker } : {};
    },
    runsOn: (paragraph) => childOf(tree, paragraph, 'pPr', 'rPr', 'del') !== undefined,
  };
}

const NUMBER_STYLES = new Map(Object.entries({ lowerLetter: 'a', upperLetter: 'A', lowerRoman: 'i', upperRoman: 'I' }));

/**
 * Counts the items of the lists in `numbering.xml`. A list, or `<w:num>`, shares the levels and the counters of an
 * `<w:abstractNum>`, but may restart them. A level has a pattern such as `%1.%2)`.
 */
function markersIn(tree: Tree): (list: string, depth: number) => string {
  const value = (element: number | undefined, local: string): string | undefined =>
    attributeOf(tree, childOf(tree, element, local), 'val');
  const byId = (local: string): Map<string | undefined, number> =>
    new Map(
      elementsCalled(tree, new RegExp(`^${local}$`)).map((each) => [attributeOf(tree, each, `${local}Id`), each]),
    );
  const [lists, abstracts] = [byId('num'), byId('abstractNum')];
  const levelIn = (holder: number | undefined, depth: number): number | undefined =>
    (holder ? childElements(tree, holder) : []).find((each) => attributeOf(tree, each, 'ilvl') === `${depth - 1}`);
  const counters = new Map<number | undefined, Counters>();
  const begun = new Set<string>();
  return (id, depth) => {
    const list = lists.get(id);
    const abstract = abstracts.get(value(list, 'abstractNumId'));
    const levelOf = (each: number): number | undefined =>
      childOf(tree, levelIn(list, each), 'lvl') ?? levelIn(abstract, each);
    const own = entryOf(counters, abstract, () => new Counters((each) => Number(value(levelOf(each), 'start') ?? 0)));
    const restart = begun.has(`${id} ${depth}`) ? undefined : value(levelIn(list, depth), 'startOverride');
    begun.add(`${id} ${depth}`);
    own.next(depth, restart === undefined ? undefined : Number(restart));
    if ((value(levelOf(depth), 'numFmt') ?? 'bullet') === 'bullet') return BULLET;
    return (value(levelOf(depth), 'lvlText') ?? '').replace(/%(\d)/g, (_, each: string) => {
      const style = value(levelOf(Number(each)), 'numFmt') ?? '';
      return style === 'none' ? '' : own.written(Number(each), NUMBER_STYLES.get(style) ?? '1');
    });
  };
}
