import { type Assignment, NONE } from '../diff/assignment.js';
import { Scope } from '../xml/scope.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import { Annotator, declarationFor } from './annotator.js';

/** Both documents, in which partners of the same label carry the same number. */
export function renderMarked(assignment: Assignment): string {
  const { before, after } = assignment;
  const annotator = new Annotator('di', 'http://xmldesign.de/XML/diff/mark/0.1', [before, after]);
  const [oldNumbers, newNumbers] = [new Int32Array(before.original.count), new Int32Array(after.original.count)];
  let count = 0;
  for (let x = 1; x < before.count; x++) {
    const y = assignment.newOf(x);
    if (y === NONE || before.kinds[x] === ATTRIBUTE || !assignment.sameLabel(x, y)) continue;
    oldNumbers[before.origin(x)] = ++count;
    newNumbers[after.origin(y)] = count;
  }
  writeMarked(annotator, before.original, oldNumbers);
  writeMarked(annotator, after.original, newNumbers);
  return annotator.output.bytes().toString();
}

function writeMarked(annotator: Annotator, tree: Tree, numbers: Int32Array): void {
  /** The numbers of the text nodes from `start` up to the next element. There can be several, separated by comments. */
  const textNumbers = (start: number, parent: number): string => {
    const found: string[] = [];
    for (let node = start; node < tree.subtreeEnds[parent] && tree.kinds[node] !== ELEMENT; node++) {
      if (tree.kinds[node] === TEXT) found.push(String(numbers[node] || ''));
    }
    return found.some(Boolean) ? found.join(';') : '';
  };
  const write = (node: number, scope: Scope): void => {
    if (tree.kinds[node] !== ELEMENT) {
      annotator.leaf(tree, node, scope);
      return;
    }
    const element = annotator.copy(tree, node);
    for (const attribute of tree.attributes(node)) element.insert(annotator.copyAttribute(tree, attribute));
    const notes = {
      n: String(numbers[node] || ''),
      c: textNumbers(tree.firstChild(node), node),
      f: textNumbers(tree.subtreeEnds[node], tree.parents[node]),
    };
    for (const [name, value] of Object.entries(notes)) if (value) annotator.note(element, name, value);
    const children = tree.children(node);
    const inner = annotator.open(element, scope, children.length === 0);
    for (const child of children) write(child, inner);
    if (children.length > 0) annotator.close(element);
  };
  annotator.output.text(declarationFor(tree) + (tree.doctype === undefined ? '' : `${tree.doctype}\n`));
  for (const node of tree.children(0)) {
    write(node, new Scope());
    annotator.output.text('\n');
  }
}
