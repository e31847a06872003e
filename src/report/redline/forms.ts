import { childElements, hasWords } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import { attributeOf, childOf } from './names.js';

/** What a tick box or a drop-down list shows. Word and ODF keep that in attributes. Undefined for other elements. */
export function answerIn(tree: Tree, element: number): string | undefined {
  const { local } = tree.name(element);
  if (local === 'ffData' && !hasWords(tree, element)) return answerInWord(tree, element);
  return local === 'fieldmark' ? answerInOdf(tree, element) : undefined;
}

function answerInWord(tree: Tree, field: number): string {
  const [box, list] = ['checkBox', 'ddList'].map((local) => childOf(tree, field, local));
  const chosen =
    childOf(tree, box, 'checked') ?? childOf(tree, list, 'result') ?? childOf(tree, box ?? list, 'default');
  // A bare `<w:checked/>` is on.
  const value = chosen ? (attributeOf(tree, chosen, 'val') ?? '1') : '0';
  if (box) return boxFor(/^(1|true|on)$/.test(value));
  const entries = (list ? childElements(tree, list) : []).filter((each) => tree.name(each).local === 'listEntry');
  return attributeOf(tree, entries[Number(value)], 'val') ?? '';
}

function answerInOdf(tree: Tree, field: number): string | undefined {
  const valuesOf = (name: string): (string | undefined)[] =>
    childElements(tree, field)
      .filter((parameter) => attributeOf(tree, parameter, 'name') === name)
      .map((parameter) => attributeOf(tree, parameter, 'value'));
  if (attributeOf(tree, field, 'type')?.endsWith('FORMCHECKBOX'))
    return boxFor(valuesOf('Checkbox_Checked')[0] === 'true');
  return valuesOf('Dropdown_ListEntry')[Number(valuesOf('Dropdown_Selected')[0])];
}

function boxFor(isTicked: boolean): string {
  return isTicked ? '☒' : '☐';
}
