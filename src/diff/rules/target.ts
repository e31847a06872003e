import type { Limits } from '../../types/options.js';
import { joinText } from '../../xml/edit/join.js';
import { XmlNode } from '../../xml/edit/node.js';
import { UTF8 } from '../../xml/encoding/charset.js';
import { parse } from '../../xml/parse/parse.js';
import { Repertoire } from '../../xml/serialize/repertoire.js';
import { serializeDocument } from '../../xml/serialize/serialize-document.js';
import { ELEMENT, TEXT, UNORDERED } from '../../xml/tree/columns.js';
import { sameDocument, sameValue } from '../../xml/tree/equal.js';
import type { Tree } from '../../xml/tree/tree.js';
import { type Assignment, attributePairs, NONE } from '../assignment.js';
import { type Comparison, compare } from '../compare.js';
import { editedAround, ignoredAmong, type Parts, partsOf, restOfLine } from './ignored-parts.js';
import { project } from './projection.js';
import { bindingsInValue } from './qnames.js';

/**
 * The document that a patch aims at when some things are ignored: the new one, with the ignored parts of the old one.
 * A plain patch to it leaves those alone, so the writer need not know the options.
 */
export function targetFor(comparison: Comparison, limits: Limits): Tree {
  const { before, after } = comparison.assignment;
  // Where an `ignore` XPath selects other nodes once the patch is applied, being equal goes before sparing them.
  const withoutXPaths = { ...comparison.options, ignore: [], trace: undefined };
  return (
    blend(comparison, limits) ??
    blend(compare(before.original, after.original, withoutXPaths), limits) ??
    after.original
  );
}

/** Undefined if the blend would not equal the new document. */
function blend({ assignment, equal, options }: Comparison, limits: Limits): Tree | undefined {
  const { before, after } = assignment;
  if (equal) return before.original;
  const document = new Blender(assignment, options.ignorePrefixes ?? false).container(0, 0);
  const text = serializeDocument(document, before.original, after.prolog.entities.doctype, new Repertoire(UTF8));
  const target = parse({ text, form: { charset: UTF8, bom: false } }, after.source.input, limits);
  return sameDocument(project(target, [before.original, after.original], options), after) ? target : undefined;
}

class Blender {
  constructor(
    private readonly assignment: Assignment,
    private readonly keepsPrefixes: boolean,
  ) {}

  container(x: number, y: number): XmlNode {
    const { before } = this.assignment;
    const node = XmlNode.of(before.original, before.origin(x));
    if (this.assignment.isIdentical(x)) return node;
    if (x !== 0) this.head(node, x, y);
    this.declareForValues(node, y);
    node.removeChildren();
    for (const child of this.children(x, y)) node.insert(child);
    for (let child = node.firstChild; child; child = child.nextSibling) joinText(child);
    return node;
  }

  private head(element: XmlNode, x: number, y: number): void {
    const { before, after } = this.assignment;
    if (before.name(x).identity !== after.name(y).identity) element.rename(after.original.name(after.origin(y)));
    if (!this.keepsPrefixes) element.declarations = after.declarations(y);
    for (const [old, fresh] of attributePairs(before, x, after, y)) {
      const attribute = old === NONE ? undefined : element.attributeMap.get(before.name(old).expanded);
      if (fresh === NONE) attribute?.remove();
      else if (!attribute || before.name(old).identity !== after.name(fresh).identity) {
        element.insert(XmlNode.of(after.original, after.origin(fresh)));
      } else if (!sameValue(before, old, after, fresh)) attribute.setValue(after.shownValue(fresh));
    }
  }

  /** Where the old declarations are kept, a new value that holds a prefix has to bring its own. */
  private declareForValues(element: XmlNode, y: number): void {
    const { assignment } = this;
    const { before, after } = assignment;
    if (!this.keepsPrefixes) return;
    const isNew = assignment.oldOf(y) === NONE;
    for (const fresh of [...after.attributes(y), ...after.children(y)]) {
      const old = assignment.oldOf(fresh);
      const isKept = !isNew && assignment.stays(old) && sameValue(before, old, after, fresh);
      if (after.kinds[fresh] === ELEMENT || isKept) continue;
      const bindings = bindingsInValue(after.original, after.origin(fresh));
      if (bindings.size > 0) element.declarations = new Map([...element.declarations, ...bindings]);
    }
  }

  private children(x: number, y: number): XmlNode[] {
    const { assignment } = this;
    const { before, after } = assignment;
    const [oldParts, newParts] = [partsOf(before, x), partsOf(after, y)];
    const unordered = before.has(x, UNORDERED);
    const news = unordered ? this.inOldOrder(y) : after.children(y);
    // Old indentation would become content among new text.
    const keepsBlanks =
      !news.some((child) => after.kinds[child] === TEXT) ||
      before.children(x).some((child) => before.kinds[child] === TEXT);
    const nodes: XmlNode[] = [];
    const addOld = (parsed: number): void => {
      if (keepsBlanks || !before.original.isBlank(parsed)) nodes.push(XmlNode.of(before.original, parsed));
    };
    const waiting = [...oldParts.keys()].reverse();
    /** Keeps the ignored nodes up to an old child, but not the indentation of the children that have gone. */
    const catchUp = (old: number): void => {
      for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
        const { ignored, own } = oldParts.get(next) as Parts;
        const gone = next !== old && before.original.isBlank(ignored.at(-1) ?? 0);
        for (const parsed of gone ? ignored.slice(0, -1) : ignored) addOld(parsed);
        if (next === old) return;
        for (const node of ignoredAmong(before.original, own)) nodes.push(node);
      }
    };
    for (const fresh of news) {
      const old = assignment.oldOf(fresh);
      if (assignment.stays(old) && !(unordered && after.kinds[fresh] === TEXT)) {
        catchUp(old);
        for (const node of this.staying(old, fresh, (oldParts.get(old) as Parts).own)) nodes.push(node);
      } else {
        for (const parsed of restOfLine(before.original, oldParts.get(waiting.at(-1) ?? NONE))) addOld(parsed);
        const indentation = newParts.get(fresh)?.ignored.at(-1) ?? 0;
        if (after.original.isBlank(indentation)) nodes.push(XmlNode.of(after.original, indentation));
        nodes.push(this.arriving(fresh));
      }
    }
    catchUp(NONE);
    return nodes;
  }

  /** Where order does not count, the children that stay keep the old one. Text keeps its slots, so none is joined. */
  private inOldOrder(y: number): number[] {
    const { assignment } = this;
    const { after } = assignment;
    const news = after.children(y);
    const sortable = (child: number): boolean =>
      after.kinds[child] !== TEXT && assignment.stays(assignment.oldOf(child));
    const sorted = news.filter(sortable).sort((a, b) => assignment.oldOf(b) - assignment.oldOf(a));
    return news.map((child) => (sortable(child) ? (sorted.pop() as number) : child));
  }

  private staying(x: number, y: number, own: number[]): XmlNode[] {
    const { before, after } = this.assignment;
    if (before.kinds[x] === ELEMENT) return [this.container(x, y)];
    if (sameValue(before, x, after, y)) return own.map((parsed) => XmlNode.of(before.original, parsed));
    return own.length === 1 ? [this.arriving(y)] : editedAround(before.original, own, after.shownValue(y));
  }

  private arriving(y: number): XmlNode {
    const { assignment } = this;
    const { after } = assignment;
    if (after.kinds[y] === TEXT && after.shownValue(y) !== after.original.value(after.origin(y)))
      return XmlNode.text(after.shownValue(y));
    if (after.kinds[y] === ELEMENT && assignment.oldOf(y) !== NONE) return this.container(assignment.oldOf(y), y);
    const node = XmlNode.of(after.original, after.origin(y));
    this.declareForValues(node, y);
    // What moves into a new element brings its own ignored parts.
    const children = new Map(after.children(y).map((child) => [after.origin(child), child]));
    for (const parsed of children.size > 0 ? node.children() : []) {
      const child = parsed.nodeType === ELEMENT ? children.get(parsed.index) : undefined;
      const blended = child === undefined ? undefined : this.arriving(child);
      if (!blended || (blended.tree === parsed.tree && !blended.changed)) continue;
      node.insert(blended, parsed);
      parsed.remove();
    }
    return node;
  }
}
