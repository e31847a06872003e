import type { Name } from '../names.js';
import { COMMENT, ELEMENT, INSTRUCTION, type Kind, TEXT } from '../tree/columns.js';

/** What a step selects among children: an element's expanded name, `ANY_NODE`, or a `kindTest`. */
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
