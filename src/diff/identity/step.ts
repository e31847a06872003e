import { stringLiteral } from '../../xml/characters.js';
import { kindTest } from '../../xml/edit/node-test.js';
import type { Name } from '../../xml/names.js';
import { ATTRIBUTE, ELEMENT } from '../../xml/tree/columns.js';
import { childElements } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { NodeSearch } from '../../xpath-eval/columns.js';
import type { Condition } from '../../xpath-eval/simple-syntax.js';
import { attributeIn } from './fields.js';
import type { Keys } from './keys.js';

/** A step of an address or anchor, which finds a node by its name and content: `dep[@id='jam']`. */
export interface PathStep {
  readonly tree: Tree;
  readonly node: number;
  readonly clues: readonly Clue[];
}

/** One predicate: `[a/@b='value']` or `[contains(.,'value')]`. `field` has the steps of `a/@b`, and none for `.`. */
export interface Clue {
  readonly kind: 'equals' | 'contains';
  readonly field: readonly ClueStep[];
  readonly value: string;
}

export interface ClueStep {
  readonly node: number;
  /** What tells the node from its namesakes: the clue in `field[@name='id']`, or the position in `td[2]`. */
  readonly only?: Clue | number | undefined;
}

/** Writes a name in a path. Each kind of path has its own way to choose prefixes. */
export type Speller = (name: Name, isAttribute: boolean) => string;

/** The clue that a record has the value that it has in a field. The nodes are those of `keys`, and the clue's are parsed ones. */
export function equals(keys: Keys, record: number, field: number): Clue {
  const { tree } = keys;
  const steps: ClueStep[] = [];
  for (let node = field; node !== record; node = tree.parents[node])
    steps.unshift({
      node: tree.origin(node),
      only: tree.kinds[node] === ELEMENT ? predicateFor(keys, node) : undefined,
    });
  return { kind: 'equals', field: steps, value: tree.original.stringValue(tree.origin(field)) };
}

function predicateFor(keys: Keys, element: number): Clue | number | undefined {
  const { step } = keys.shapeOf(element);
  if (step === 'position' || step === 'heading') {
    const [tree, cell] = [keys.tree.original, keys.tree.origin(element)];
    const cells = childElements(tree, tree.parents[cell]).filter(
      (each) => tree.name(each).label === tree.name(cell).label,
    );
    return cells.indexOf(cell) + 1;
  }
  const attribute = typeof step === 'number' ? attributeIn(keys.tree, element, step) : 0;
  return attribute === 0 ? undefined : equals(keys, element, attribute);
}

/** A step without predicates: `dep`, `@id` or `text()`. */
export function testFor(tree: Tree, node: number, spell: Speller): string {
  const kind = tree.kind(node);
  if (kind === ATTRIBUTE) return `@${spell(tree.name(node), true)}`;
  return kind === ELEMENT ? spell(tree.name(node), false) : kindTest(kind);
}

export function xpathFor({ tree, node, clues }: PathStep, spell: Speller): string {
  const predicateOf = (only: Clue | number | undefined): string => {
    if (typeof only !== 'object') return only === undefined ? '' : `[${only}]`;
    const path = only.field.map((step) => testFor(tree, step.node, spell) + predicateOf(step.only)).join('/') || '.';
    const value = stringLiteral(only.value);
    return only.kind === 'equals' ? `[${path}=${value}]` : `[contains(${path},${value})]`;
  };
  return testFor(tree, node, spell) + clues.map(predicateOf).join('');
}

/** The step as a search, to check which nodes it finds. */
export function searchFor({ tree, node, clues }: PathStep, axis: NodeSearch['axis']): NodeSearch {
  const testOf = (each: number): string => testFor(tree, each, (name) => name.expanded);
  const conditionOf = ({ kind, field, value }: Clue): Condition => ({
    kind,
    field: field.map(({ node, only }) => ({
      test: testOf(node),
      only: typeof only === 'object' ? conditionOf(only) : only,
    })),
    value,
  });
  return { axis, test: testOf(node), conditions: clues.map(conditionOf) };
}
