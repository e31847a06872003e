import type { CharacterData, Document, Element, Node } from '@xmldom/xmldom';
import { XupdiffError } from '../../base/error.js';
import { type Assignment, NONE } from '../../diff/assignment.js';
import { readable } from '../../xml/characters.js';
import { containerOf, createdFor, documentOf, inheritedBy, placeDoctype, qnameOf, runsIn } from '../../xml/dom.js';
import { XMLNS_NAMESPACE } from '../../xml/names.js';
import { declarationName, declaredPrefix } from '../../xml/scope.js';
import { DOCUMENT, ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';

/**
 * Brings a DOM from the old tree of an assignment, which was read from it, to the new one. All new nodes are made before the
 * first change, so a DOM that refuses a name is left as it was.
 */
export function updateDom(top: Document | Element, assignment: Assignment): void {
  for (const step of new Update(top, assignment).steps) step();
}

class Update {
  /** Parents come before their children, so no step puts a node inside itself. */
  readonly steps: (() => void)[] = [];
  private readonly before: Tree;
  private readonly after: Tree;
  private readonly document: Document;
  private readonly isOfElement: boolean;
  /** By old node, its nodes in the DOM. One text can be several: `a<![CDATA[b]]>`. */
  private readonly runs = new Map<number, readonly Node[]>();

  constructor(
    private readonly top: Document | Element,
    private readonly assignment: Assignment,
  ) {
    const { before, after } = assignment;
    [this.before, this.after, this.document] = [before, after, documentOf(top)];
    this.isOfElement = top.nodeType !== DOCUMENT;
    this.runs.set(this.isOfElement ? before.root : 0, [top]);
    if (after.isFragment) refuse('a DOM has one root element, and no text beside it');
    if (this.isOfElement) this.updateTopElement(top as Element);
    else this.updateDocument();
  }

  private updateTopElement(element: Element): void {
    const { before, after } = this;
    const scope = after.scope(after.root);
    const keepsScope = [...inheritedBy(element).keys()].every((prefix) => scope.lookup(prefix) !== undefined);
    if (!this.sameName(before.root, after.root) || after.children(0).length > 1 || after.doctype || !keepsScope)
      refuse('the patch renames the element or changes what is around it, which needs the Document');
    this.update(before.root, after.root, [element]);
  }

  /** The DOCTYPE is no node of a tree. It is taken out while the nodes around it change. */
  private updateDocument(): void {
    const { before, after, document, assignment } = this;
    const [olds, news] = [before.children(0), after.children(0)];
    const isSame =
      before.doctype === after.doctype &&
      olds.length === news.length &&
      news.every((y, at) => this.partnerOf(y) === olds[at] && assignment.stays(olds[at]));
    const { doctype } = document;
    if (doctype && !isSame) this.steps.push(() => document.removeChild(doctype));
    const tops = this.updateChildren(0, 0, document);
    if (!isSame) this.steps.push(placeDoctype(after, document, tops));
  }

  /** The old node whose DOM node serves for a new one. A DOM cannot rename a node. */
  private partnerOf(y: number): number {
    const { before, after } = this;
    const x = this.assignment.oldOf(y);
    if (x === NONE || (this.isOfElement && x === before.root)) return NONE;
    return before.kinds[x] === after.kinds[y] && this.sameName(x, y) ? x : NONE;
  }

  private sameName(x: number, y: number): boolean {
    const [old, fresh] = [this.before.name(x), this.after.name(y)];
    return old.qname === fresh.qname && old.uri === fresh.uri;
  }

  private runOf(x: number): readonly Node[] {
    if (!this.runs.has(x)) {
      const parent = this.before.parents[x];
      const runs = runsIn(this.runOf(parent)[0]);
      for (const [at, child] of this.before.children(parent).entries()) this.runs.set(child, runs[at]);
    }
    return this.runs.get(x) as readonly Node[];
  }

  private update(x: number, y: number, run: readonly Node[]): void {
    const { before, after, assignment } = this;
    if (after.kinds[y] !== ELEMENT) {
      if (before.value(x) !== after.value(y)) this.updateValue(run as CharacterData[], readable(after.value(y)));
    } else if (!assignment.isIdentical(x) || assignment.newOf(x) !== y || !before.scope(x).equals(after.scope(y))) {
      this.updateAttributes(run[0] as Element, y);
      this.updateChildren(x, y, run[0]);
    }
  }

  /** Replaces only the part that differs, so a cursor elsewhere in the text stays. */
  private updateValue([node, ...others]: readonly CharacterData[], value: string): void {
    const { data } = node;
    const most = Math.min(data.length, value.length);
    let [head, tail] = [0, 0];
    while (head < most && data[head] === value[head]) head++;
    while (head + tail < most && data.at(-1 - tail) === value.at(-1 - tail)) tail++;
    this.steps.push(() => {
      node.replaceData(head, data.length - head - tail, value.slice(head, value.length - tail));
      for (const other of others) other.parentNode?.removeChild(other);
    });
  }

  private updateAttributes(element: Element, y: number): void {
    const { after, steps } = this;
    const wanted = new Map<string, [uri: string, value: string]>();
    const inherited = element === this.top ? inheritedBy(element) : undefined;
    // An element's own name declares its prefix, as for an `<svg>` without `xmlns` in a page.
    for (const [prefix, uri] of after.declarations(y)) {
      const isImplied = (prefix === after.name(y).prefix && element.namespaceURI) || inherited?.get(prefix) === uri;
      if (!isImplied) wanted.set(declarationName(prefix), [XMLNS_NAMESPACE, uri]);
    }
    for (const attribute of after.attributes(y)) {
      const { qname, uri } = after.name(attribute);
      wanted.set(qname, [uri, readable(after.value(attribute))]);
    }
    for (const attribute of Array.from(element.attributes)) {
      const qname = qnameOf(attribute);
      const prefix = declaredPrefix(qname);
      const isTrue = prefix !== undefined && after.scope(y).lookup(prefix) === attribute.value;
      const [uri, value] = wanted.get(qname) ?? [];
      if (isTrue || (value === attribute.value && (attribute.namespaceURI ?? uri) === uri)) wanted.delete(qname);
      else if (uri !== (attribute.namespaceURI ?? '')) steps.push(() => element.removeAttributeNode(attribute));
    }
    for (const [qname, [uri, value]] of wanted) {
      // This throws now if setting the attribute would throw later.
      this.document.createAttributeNS(uri || null, qname);
      steps.push(() => element.setAttributeNS(uri || null, qname, value));
    }
  }

  /** `x` is NONE for a parent that is new. Returns the first DOM node of each child. */
  private updateChildren(x: number, y: number, parent: Node): Node[] {
    const { before, after, assignment } = this;
    const container = containerOf(parent);
    const children = after.children(y).map((child) => {
      const old = this.partnerOf(child);
      const stays = old !== NONE && before.parents[old] === x && assignment.stays(old);
      const run = old === NONE ? [createdFor(after, child, this.document)] : this.runOf(old);
      // A new parent is not in the DOM yet, so it takes its new children at once.
      if (x === NONE && old === NONE) container.appendChild(run[0]);
      return { child, old, run, isPlaced: stays || (x === NONE && old === NONE) };
    });
    const staying = new Set(children.filter(({ isPlaced }) => isPlaced).map(({ old }) => old));
    const leaving = (x === NONE ? [] : before.children(x)).flatMap((old) => (staying.has(old) ? [] : this.runOf(old)));
    this.steps.push(() => {
      for (const node of leaving) if (node.parentNode === container) container.removeChild(node);
      let next: Node | null = null;
      for (const { run, isPlaced } of children.toReversed()) {
        for (const node of isPlaced ? [] : run) container.insertBefore(node, next);
        [next] = run;
      }
    });
    for (const { child, old, run } of children) {
      if (old !== NONE) this.update(old, child, run);
      else if (after.kinds[child] === ELEMENT) this.updateChildren(NONE, child, run[0]);
    }
    return children.map(({ run }) => run[0]);
  }
}

function refuse(reason: string): never {
  throw new XupdiffError('BAD_RESULT', reason, { input: 'patch' });
}
