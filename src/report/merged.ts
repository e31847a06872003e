import { type Assignment, attributePairs, NONE } from '../diff/assignment.js';
import { rowsOf } from '../diff/walk.js';
import type { ViewOptions } from '../types/options.js';
import type { XmlNode } from '../xml/edit/node.js';
import { NO_DECLARATIONS, Scope, sameDeclarations } from '../xml/scope.js';
import { bind } from '../xml/serialize/bind.js';
import { ELEMENT, OPAQUE, TEXT } from '../xml/tree/columns.js';
import { sameSubtree } from '../xml/tree/equal.js';
import { Annotator, declarationFor } from './annotator.js';
import { comparedWords } from './word-diff.js';

/**
 * One document that holds both versions. docs/reference/views.md gives the format, and the way to recover each version.
 */
export function renderMerged(assignment: Assignment, { words = false }: ViewOptions): string {
  return new MergedView(assignment, words).render();
}

type Status = 'inserted' | 'deleted' | 'moved-here' | 'moved-away';

const ON_ELEMENTS = { inserted: 'ins', deleted: 'del', 'moved-here': 'moved-here', 'moved-away': 'moved-away' };

/** In the methods, one of `x` and `y` is `NONE` where the output is inside something that only one version has. */
class MergedView {
  private readonly annotator: Annotator;

  constructor(
    private readonly assignment: Assignment,
    private readonly byWords: boolean,
  ) {
    const { before, after } = assignment;
    this.annotator = new Annotator('md', 'http://xmldesign.de/XML/diff/merged/0.1', [before, after]);
  }

  render(): string {
    const { annotator, assignment } = this;
    const { before, after } = assignment;
    const { output } = annotator;
    const rows = this.rows(0, 0);
    const isPlain = ([x, y]: readonly [number, number]): boolean =>
      x !== NONE && y !== NONE && (before.kinds[x] === ELEMENT || sameSubtree(before, x, after, y));
    output.text(declarationFor(before, after));
    const refers = before.original.has(0, OPAQUE) || after.original.has(0, OPAQUE);
    const hasDoctype = before.doctype === after.doctype && after.doctype !== undefined;
    if (hasDoctype) output.text(`${after.doctype}\n`);
    const needsRoot =
      before.doctype !== after.doctype || (refers && !hasDoctype) || before.isFragment || after.isFragment;
    if (!needsRoot && rows.every(isPlain)) {
      for (const [x, y] of rows) {
        this.node(x, y, new Scope());
        output.text('\n');
      }
      return output.bytes().toString();
    }
    // Changes outside the root element cannot be annotated there, so everything is wrapped in `<md:document>`.
    const wrapper = annotator.create('document');
    if (before.doctype !== after.doctype) {
      annotator.note(wrapper, 'old-doctype', before.doctype ?? '');
      annotator.note(wrapper, 'new-doctype', after.doctype ?? '');
    }
    if (refers && !hasDoctype) output.text(`<!DOCTYPE ${wrapper.xmlName.qname} SYSTEM "entities.dtd">\n`);
    const scope = annotator.open(wrapper, new Scope());
    for (const [x, y] of rows) this.node(x, y, scope);
    annotator.close(wrapper);
    return `${output.bytes()}\n`;
  }

  private rows(x: number, y: number): (readonly [number, number])[] {
    const { assignment } = this;
    if (x === NONE) return assignment.after.children(y).map((fresh) => [NONE, fresh]);
    return y === NONE ? assignment.before.children(x).map((old) => [old, NONE]) : [...rowsOf(assignment, x, y)];
  }

  private node(x: number, y: number, scope: Scope): void {
    const { annotator, assignment } = this;
    const { before, after } = assignment;
    const [tree, node] = y === NONE ? [before, x] : [after, y];
    const status = this.statusOf(x, y);
    if (tree.kinds[node] === ELEMENT) this.element(x, y, status, scope);
    else if (status === undefined) annotator.leaf(tree, node, scope);
    else if (x !== NONE && y !== NONE && this.byWords && tree.kinds[node] === TEXT) this.words(x, y, scope);
    else if (x !== NONE && y !== NONE) {
      this.node(x, NONE, scope);
      this.node(NONE, y, scope);
    } else {
      const wrapper = annotator.create(`${tree.kinds[node] === TEXT ? 't' : 'c'}-${status}`);
      annotator.leaf(tree, node, annotator.open(wrapper, scope));
      annotator.close(wrapper);
    }
  }

  private words(x: number, y: number, scope: Scope): void {
    const { annotator, assignment } = this;
    for (const { same, old, new: fresh } of comparedWords(
      assignment.before.shownValue(x),
      assignment.after.shownValue(y),
    )) {
      annotator.text(same, scope);
      for (const [status, text] of [
        ['deleted', old],
        ['inserted', fresh],
      ].filter(([, each]) => each !== '')) {
        const wrapper = annotator.create(`t-${status}`);
        annotator.text(text, annotator.open(wrapper, scope));
        annotator.close(wrapper);
      }
    }
  }

  /** A leaf whose value changes counts as deleted and inserted. */
  private statusOf(x: number, y: number): Status | undefined {
    const { assignment } = this;
    const { before, after } = assignment;
    const [old, fresh] = [x === NONE ? assignment.oldOf(y) : x, y === NONE ? assignment.newOf(x) : y];
    const paired =
      old !== NONE && fresh !== NONE && (before.kinds[old] === ELEMENT || sameSubtree(before, old, after, fresh));
    if (!paired) return y === NONE ? 'deleted' : 'inserted';
    if (assignment.stays(old)) return undefined;
    return y === NONE ? 'moved-away' : 'moved-here';
  }

  private element(x: number, y: number, status: Status | undefined, outer: Scope): void {
    const { annotator, assignment } = this;
    const { before, after } = assignment;
    const [tree, node] = y === NONE ? [before, x] : [after, y];
    const element = annotator.copy(tree, node);
    if (status) annotator.note(element, 'node', ON_ELEMENTS[status]);
    if (status?.startsWith('moved')) annotator.note(element, 'move', String(y === NONE ? x : assignment.oldOf(y)));
    const carriers = x !== NONE && y !== NONE ? this.compareHeads(element, x, y) : [];
    if (x === NONE || y === NONE)
      for (const each of tree.attributes(node)) element.insert(annotator.copyAttribute(tree, each));
    this.noteDeclarations(element, x, y, outer);
    const rows = this.rows(x, y);
    const isEmpty = carriers.length + rows.length === 0;
    const scope = annotator.open(element, outer, isEmpty);
    for (const carrier of carriers) annotator.open(carrier, scope, true);
    for (const row of rows) this.node(row[0], row[1], scope);
    if (!isEmpty) annotator.close(element);
  }

  /**
   * Gives the element the attributes of both versions. Returns extra children for the old attributes that cannot stay
   * on it.
   */
  private compareHeads(element: XmlNode, x: number, y: number): XmlNode[] {
    const { annotator, assignment } = this;
    const { before, after } = assignment;
    const lists = new Map<string, string[]>();
    const list = (name: string, attribute: XmlNode): void => {
      element.insert(attribute);
      if (lists.has(name)) lists.get(name)?.push(attribute.xmlName.qname);
      else lists.set(name, [attribute.xmlName.qname]);
    };
    const [movedAway, replaced] = [annotator.create('attr-moved-away'), annotator.create('attr-old')];
    for (const [old, fresh] of attributePairs(before, x, after, y)) {
      if (old !== NONE && fresh !== NONE && sameSubtree(before, old, after, fresh)) {
        element.insert(annotator.copyAttribute(after, fresh));
        continue;
      }
      const movedHere = fresh !== NONE && ![NONE, old].includes(assignment.oldOf(fresh));
      if (fresh !== NONE) list(movedHere ? 'a-moved-here' : 'a-inserted', annotator.copyAttribute(after, fresh));
      if (old === NONE) continue;
      const { prefix, uri } = before.name(old);
      const attribute = annotator.copyAttribute(before, old);
      if (![NONE, fresh].includes(assignment.newOf(old))) movedAway.insert(attribute);
      else if (fresh === NONE && (!prefix || after.scope(y).lookup(prefix) === uri)) list('a-deleted', attribute);
      else replaced.insert(attribute);
    }
    for (const [name, qnames] of lists) annotator.note(element, name, qnames.join(';'));
    if (before.name(x).identity !== after.name(y).identity) annotator.note(element, 'old-name', before.name(x).qname);
    return [movedAway, replaced].filter((carrier) => carrier.attributeMap.size > 0);
  }

  /** Adds `old-xmlns` or `new-xmlns` where that version's declarations differ from the ones written on the element. */
  private noteDeclarations(element: XmlNode, x: number, y: number, outer: Scope): void {
    const { annotator, assignment } = this;
    const { scope } = bind(element, outer);
    const written = new Map(scope === outer ? NO_DECLARATIONS : scope.declared);
    written.delete(annotator.prefix);
    for (const [name, tree, node] of [
      ['old-xmlns', assignment.before, x] as const,
      ['new-xmlns', assignment.after, y] as const,
    ]) {
      const own = node === NONE || !tree.verbatim ? written : annotator.declarationsOf(tree, node);
      if (!sameDeclarations(own, written)) annotator.note(element, name, JSON.stringify([...own]));
    }
  }
}
