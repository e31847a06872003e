import { attributeMarkup } from '../characters.js';
import { CONTENT_CHANGED, HEAD_CHANGED, REFILLED, type XmlNode } from '../edit/node.js';
import { UTF8 } from '../encoding/charset.js';
import { Entities } from '../parse/entities.js';
import { Scope } from '../scope.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, EMPTY_SOURCE, TEXT } from '../tree/columns.js';
import type { Tree } from '../tree/tree.js';
import { bind, scopeAt } from './bind.js';
import { Output } from './output.js';
import { Repertoire } from './repertoire.js';
import { type Style, spellText, spellVerbatim } from './spelling.js';
import { spellName, startTag } from './start-tag.js';

/** UTF-8, LF and no DOCTYPE. */
export function plainStyle(): Style {
  return { repertoire: new Repertoire(UTF8), lineEnd: '\n', entities: new Entities() };
}

/** A node as XML that stands on its own. */
export function markupOf(node: XmlNode): string {
  if (node.nodeType === DOCUMENT) return node.children().map(markupOf).join('\n');
  if (node.nodeType === ATTRIBUTE) return attributeMarkup(node.xmlName.qname, node.value).trimStart();
  const output = new Output(plainStyle());
  let shown = node;
  if (node.nodeType === ELEMENT && node.parentNode) {
    // Prefixes that only values use, as in xsi:type, would otherwise be lost.
    const inherited = scopeAt(node).bindings();
    shown = node.clone();
    if (inherited.size > 0) shown.declarations = inherited;
  }
  writeNode(shown, new Scope(), output);
  return output.bytes().toString();
}

/** Writes a child where `scope` holds, copying the source of whatever has not changed. */
export function writeNode(node: XmlNode, scope: Scope, output: Output): void {
  const { tree, index } = node;
  const intact = tree?.verbatim && !node.changed && output.canCopy(tree, index);
  if (
    intact &&
    (node.nodeType !== ELEMENT || output.fits(tree, tree.parents[index], index, tree.subtreeEnds[index], scope))
  ) {
    output.span(tree, tree.sourceStarts[index], tree.sourceEnds[index]);
  } else if (node.nodeType === ELEMENT) writeElement(node, scope, output);
  else if (node.nodeType === TEXT) writeText(node, scope, output);
  else if (node.nodeType === COMMENT) output.text(spellVerbatim(`<!--${node.value}-->`, output.style, 'a comment'));
  else {
    const markup = `<?${node.xmlName.qname}${node.value && ' '}${node.value}?>`;
    output.text(spellVerbatim(markup, output.style, 'a processing instruction'));
  }
}

function writeText(node: XmlNode, scope: Scope, output: Output): void {
  const { tree, index, spelling } = node;
  if (spelling) for (const piece of spelling) writeNode(piece, scope, output);
  else output.text(spellText(node.value, output.style, tree?.verbatim ? tree.markup(index) : ''));
}

function writeElement(element: XmlNode, outer: Scope, output: Output): void {
  const { tree, index } = element;
  const contentStart = tree?.contentStart(index) ?? 0;
  const wasEmptyTag = !tree || contentStart === tree.sourceEnds[index];
  const keepsContent = tree?.verbatim && !(element.changed & CONTENT_CHANGED) && output.canCopy(tree, index);
  const isEmptyTag = wasEmptyTag && !element.firstChild;
  let scope: Scope;
  if (tree && wasEmptyTag === isEmptyTag && keepsStartTag(element, tree, outer, output)) {
    scope = outer.with(tree.declarations(index));
    output.span(tree, tree.sourceStarts[index], contentStart);
  } else {
    const binding = bind(element, outer);
    scope = binding.scope;
    output.text(startTag(element, outer, binding, output) + (isEmptyTag ? '/>' : '>'));
  }
  if (isEmptyTag) return;
  if (keepsContent && output.fits(tree, index, tree.firstChild(index), tree.subtreeEnds[index], scope)) {
    output.span(tree, contentStart, tree.contentStop(index));
  } else writeChildren(element, scope, output);
  const keepsEndTag = tree && !wasEmptyTag && element.xmlName.qname === tree.name(index).qname;
  if (keepsEndTag) output.span(tree, tree.contentStop(index), tree.sourceEnds[index]);
  else output.text(`</${spellName(element.xmlName.qname, output.style)}>`);
}

function writeChildren(element: XmlNode, scope: Scope, output: Output): void {
  const { tree, index } = element;
  const isPadded = tree?.verbatim && tree.has(index, EMPTY_SOURCE) && !(element.changed & REFILLED);
  const padded = isPadded && output.canCopy(tree, index) ? tree : undefined;
  /**
   * Copies source that makes no node, such as an empty CDATA section, from before the child `end` or after the last
   * child.
   */
  const fill = (source: Tree, end: number, stop: number): void => {
    const previous = source.childBefore(index, end);
    output.span(source, previous ? source.sourceEnds[previous] : source.contentStart(index), stop);
  };
  // In a long list most children are unchanged, so one check of the parent covers them all.
  const isCopyable = tree?.verbatim && output.canCopyAll(tree, index) && tree.scope(index).equals(scope);
  for (let child = element.firstChild; child; child = child.nextSibling) {
    if (padded && child.tree === padded && padded.parents[child.index] === index)
      fill(padded, child.index, padded.sourceStarts[child.index]);
    if (isCopyable && child.tree === tree && !child.changed && tree.parents[child.index] === index)
      output.span(tree, tree.sourceStarts[child.index], tree.sourceEnds[child.index]);
    else writeNode(child, scope, output);
  }
  if (padded) fill(padded, padded.subtreeEnds[index], padded.contentStop(index));
}

function keepsStartTag(element: XmlNode, tree: Tree, outer: Scope, output: Output): boolean {
  const { index } = element;
  return (
    tree.verbatim &&
    !(element.changed & HEAD_CHANGED) &&
    tree.scope(tree.parents[index]).equals(outer) &&
    output.canCopy(tree, index, tree.contentStart(index))
  );
}
