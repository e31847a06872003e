import { arrayOf, choice, node, parse, Syntax } from './syntax.js';

// To order two nodes the engine scans their siblings, which makes `//v` and `a | b` quadratic. So a path becomes a
// chain of `!`, which does not sort, with our own sort after each step that can upset the order.

/**
 * Given nodes in document order, none inside another, a step on these axes gives nodes with the same two properties.
 */
const LEVEL_AXES = ['child', 'attribute', 'self'];
const DOWNWARD_AXES = [...LEVEL_AXES, 'descendant', 'descendant-or-self'];
const NEVER_A_NUMBER = /^(?:(?:and|or|eq|ne|lt|le|gt|ge|is|equal|notEqual|(?:less|greater)Than\w*)Op|quantifiedExpr)$/;
const NODE_FUNCTIONS = ['in-order', 'unionOp', 'intersectOp', 'exceptOp'];

/** Calls one of the helpers in `functions/node-order.ts`. */
type Helper = (name: string, argument: Syntax) => Syntax;

export function rewritePath(path: Syntax, helper: Helper): Syntax {
  const [first, ...steps] = joinDescendants(path.children);
  const alone = (step: Syntax): Syntax => {
    // The engine would sort attributes by name.
    const manyAttributes = axisOf(step) === 'attribute' && !step.child('nameTest');
    return manyAttributes ? helper('in-order', arrayOf(node('pathExpr', step))) : node('pathExpr', step);
  };
  let result = alone(first);
  let level = first.kind === 'rootExpr' || isContextItem(first) || LEVEL_AXES.includes(axisOf(first));
  for (const step of steps) {
    const axis = axisOf(step);
    const from = axis || yieldsNodes(result) ? result : helper('only-nodes', arrayOf(result));
    result = node('simpleMapExpr', from, axis ? alone(step) : sized(alone(step)));
    if (!axis) result = helper('step-result', result);
    else if (!level || !DOWNWARD_AXES.includes(axis)) result = helper('in-order', arrayOf(result));
    level &&= LEVEL_AXES.includes(axis);
  }
  return result;
}

/**
 * Makes an expression that uses `last()` call it for every item, starting with the first. The engine can compute a
 * sequence's size only before it has read far into the sequence.
 */
export function sized(expression: Syntax): Syntax {
  return expression.mentions('last') ? choice(parse('last()'), expression, parse('()')) : expression;
}

/** Whether the syntax alone shows that an expression gives only nodes. */
export function yieldsNodes(expression: Syntax): boolean {
  const { kind, children } = expression;
  if (kind === 'pathExpr' || kind === 'simpleMapExpr') return yieldsNodes(children[children.length - 1]);
  if (kind === 'functionCallExpr') return NODE_FUNCTIONS.includes(children[0].text);
  return kind === 'rootExpr' || axisOf(expression) !== '';
}

/** Rewrites `//a[p]` as the faster `/descendant::a[p]`, unless `p` may depend on the position. */
function joinDescendants(steps: readonly Syntax[]): Syntax[] {
  const joined: Syntax[] = [];
  for (const step of steps) {
    const previous = joined.at(-1);
    const predicates = step.child('predicates')?.children ?? [];
    if (previous && isDoubleSlash(previous) && axisOf(step) === 'child' && predicates.every(ignoresPosition)) {
      joined[joined.length - 1] = step.with([new Syntax('xpathAxis', [], 'descendant'), ...step.children.slice(1)]);
    } else joined.push(step);
  }
  return joined;
}

function ignoresPosition(predicate: Syntax): boolean {
  const isTest = NEVER_A_NUMBER.test(predicate.kind) || yieldsNodes(predicate);
  return isTest && !predicate.mentions('position', 'last', 'function-lookup');
}

function isDoubleSlash(step: Syntax): boolean {
  return axisOf(step) === 'descendant-or-self' && step.children.at(-1)?.kind === 'anyKindTest';
}

function isContextItem(step: Syntax): boolean {
  return step.children.length === 1 && step.child('filterExpr')?.child('contextItemExpr') !== undefined;
}

function axisOf(step: Syntax): string {
  return step.child('xpathAxis')?.text ?? '';
}
