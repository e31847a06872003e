import { stringLiteral } from '../../xml/characters.js';
import { kindTest } from '../../xml/edit/node-test.js';
import type { Name } from '../../xml/names.js';
import { ATTRIBUTE, ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Search } from '../../xpath-eval/columns.js';

/** A step of an address or anchor, which finds a node by its name and content: `dep[@id='jam']`. */
export interface PathStep {
  readonly tree: Tree;
  readonly node: number;
  readonly clues: readonly Clue[];
}

/**
 * One predicate: `[a/@b='value']` or `[contains(.,'value')]`. `field` has the nodes of `a/@b`, and is empty for `.`.
 */
export interface Clue {
  readonly kind: 'equals' | 'contains';
  readonly field: readonly number[];
  readonly value: string;
}

/** Writes a name in a path. Each kind of path has its own way to choose prefixes. */
export type Speller = (name: Name, isAttribute: boolean) => string;

export function equals(tree: Tree, field: readonly number[]): Clue {
  return { kind: 'equals', field, value: tree.stringValue(field[field.length - 1]) };
}

/** A step without predicates: `dep`, `@id` or `text()`. */
export function testFor(tree: Tree, node: number, spell: Speller): string {
  const kind = tree.kind(node);
  if (kind === ATTRIBUTE) return `@${spell(tree.name(node), true)}`;
  return kind === ELEMENT ? spell(tree.name(node), false) : kindTest(kind);
}

export function xpathFor({ tree, node, clues }: PathStep, spell: Speller): string {
  const predicates = clues.map(({ kind, field, value }) => {
    const path = field.map((each) => testFor(tree, each, spell)).join('/') || '.';
    return kind === 'equals' ? `[${path}=${stringLiteral(value)}]` : `[contains(${path},${stringLiteral(value)})]`;
  });
  return testFor(tree, node, spell) + predicates.join('');
}

/** The step as a search, to check which nodes it finds. */
export function searchFor({ tree, node, clues }: PathStep, axis: Search['axis']): Search {
  const testOf = (each: number): string => testFor(tree, each, (name) => name.expanded);
  return {
    axis,
    test: testOf(node),
    conditions: clues.map((clue) => ({ ...clue, field: clue.field.map((each) => ({ test: testOf(each) })) })),
  };
}
