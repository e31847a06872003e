import type { Name } from '../names.js';
import { COMMENT, ELEMENT, INSTRUCTION, type Kind, TEXT } from '../tree/columns.js';

/** What a step selects among children: an element's expanded name, a `looseTest`, `ANY_NODE`, or a `kindTest`. */
export type NodeTest = string;

export const ANY_NODE: NodeTest = 'node()';

const KIND_TESTS: Partial<Record<Kind, NodeTest>> = {
  [ELEMENT]: '*',
  [TEXT]: 'text()',
  [COMMENT]: 'comment()',
  [INSTRUCTION]: 'processing-instruction()',
};

export function kindTest(kind: Kind): NodeTest {
  return KIND_TESTS[kind] ?? ANY_NODE;
}

/** The narrowest test that selects a child. */
export function ownTest(kind: Kind, name: Name): NodeTest {
  return kind === ELEMENT ? name.expanded : kindTest(kind);
}

/** A test for a local name in any namespace, `*:a`, or in any default namespace, `:a`. */
export function looseTest(local: string, takesPrefixes: boolean): NodeTest {
  return `${takesPrefixes ? '*' : ''}:${local}`;
}

export function isLoose(test: NodeTest): boolean {
  return test[0] === ':' || (test[1] === ':' && test[0] === '*');
}

/** Whether an element of this name passes a test by name. */
export function hasName({ expanded, prefix, local }: Name, test: NodeTest): boolean {
  if (test === expanded) return true;
  const mark = test.length - local.length - 1;
  return isLoose(test) && mark === Number(test[0] === '*') && test.endsWith(local) && (mark === 1 || prefix === '');
}
