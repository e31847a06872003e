import type { XmlNode } from '../edit/node.js';
import { withLineEnds } from '../encoding/lines.js';
import type { Name } from '../names.js';
import { declarationName, declaredPrefix, type Scope } from '../scope.js';
import { DEFAULTED } from '../tree/columns.js';
import type { Tree } from '../tree/tree.js';
import { splitTag, type Written } from '../tree/written.js';
import type { Binding } from './bind.js';
import type { Output } from './output.js';
import { type Style, spellAttribute, spellVerbatim } from './spelling.js';

/** An element's start tag, up to its `>` or `/>`, in as much of its old layout as still applies. */
export function startTag(element: XmlNode, outer: Scope, binding: Binding, output: Output): string {
  return new StartTag(element, outer, binding, output).write();
}

/**
 * Goes through the old tag's items in order, and writes those that the element still has with their old spacing and
 * quotes. What is then left to write is new: declarations go after the last old declaration and attributes at the end,
 * both spaced like the last old item and, unless they bring their own, with its quotes. So setting `a` and adding `c`
 * turns `<e a='1'  b='2'` into `<e a='9'  b='2'  c='3'`.
 */
class StartTag {
  private readonly style: Style;
  /** The declarations and attributes that are still to be written. */
  private readonly declarations: Map<string, string>;
  private readonly attributes: Set<XmlNode>;

  constructor(
    private readonly element: XmlNode,
    private readonly outer: Scope,
    private readonly binding: Binding,
    private readonly output: Output,
  ) {
    this.style = output.style;
    // An element that declares nothing shares the scope around it.
    this.declarations = new Map(binding.scope === outer ? [] : binding.scope.declared);
    this.attributes = new Set(element.attributeMap.values());
  }

  write(): string {
    const { element, style } = this;
    const { tree, index } = element;
    const { written, trail } = tree ? splitTag(tree, index) : { written: [], trail: '' };
    const { items, declarationsEnd } = tree ? this.oldItems(tree, written) : { items: [], declarationsEnd: 0 };
    const space = written.at(-1)?.space ?? ' ';
    // New values are spelled as if they replaced an empty one in the last item's quotes.
    const quotes = written.at(-1)?.quoted[0].repeat(2);
    const declared = [...this.declarations]
      .filter(([prefix, uri]) => !this.doctypeSupplies(prefix, uri))
      .map(
        ([prefix, uri]) => `${space}${spellName(declarationName(prefix), style)}=${spellAttribute(uri, style, quotes)}`,
      );
    const added = [...this.attributes].map((each) => `${space}${this.nameOf(each)}=${this.valueOf(each, quotes)}`);
    const all = [items.slice(0, declarationsEnd), declared, items.slice(declarationsEnd), added].flat();
    const tag = `<${spellName(element.xmlName.qname, style)}${all.join('')}${trail}`;
    return tree && tree.source.lineEnd !== style.lineEnd ? withLineEnds(tag, style.lineEnd) : tag;
  }

  /** The old items that remain, and how many of them there are up to the last declaration. */
  private oldItems(tree: Tree, written: readonly Written[]): { items: string[]; declarationsEnd: number } {
    const { index } = this.element;
    const byNode = new Map([...this.attributes].filter((each) => each.tree === tree).map((each) => [each.index, each]));
    const copyable = this.output.canCopy(tree, index, tree.contentStart(index));
    const items: string[] = [];
    let declarationsEnd = 0;
    // In the tree, the attributes follow their element in the order of the source. Declarations are no nodes.
    let node = index;
    for (const old of written) {
      const prefix = declaredPrefix(old.qname);
      if (prefix === undefined) node++;
      const item =
        prefix === undefined ? this.oldAttribute(old, byNode.get(node)) : this.oldDeclaration(old, prefix, copyable);
      if (item === undefined) continue;
      items.push(item);
      if (prefix !== undefined) declarationsEnd = items.length;
    }
    return { items, declarationsEnd };
  }

  private oldAttribute(old: Written, attribute: XmlNode | undefined): string | undefined {
    if (!attribute) return undefined;
    this.attributes.delete(attribute);
    return old.space + this.nameOf(attribute) + old.equals + this.valueOf(attribute);
  }

  /** A declaration stays if it is needed, and also if it merely repeats what is in scope, as it did before. */
  private oldDeclaration(old: Written, prefix: string, copyable: boolean): string | undefined {
    const { tree, index } = this.element;
    const uri = this.binding.scope.lookup(prefix);
    const isNeeded = this.declarations.delete(prefix);
    const isUnchanged = uri === tree?.scope(index).lookup(prefix);
    if (uri === undefined || !(isNeeded || isUnchanged)) return undefined;
    const value = isUnchanged && copyable ? old.quoted : spellAttribute(uri, this.style, old.quoted);
    return old.space + spellName(old.qname, this.style) + old.equals + value;
  }

  /** Whether an ATTLIST default would supply this declaration, for an element that already relies on such defaults. */
  private doctypeSupplies(prefix: string, uri: string): boolean {
    const { element } = this;
    if (!element.tree?.has(element.index, DEFAULTED) || this.outer.lookup(prefix) !== undefined) return false;
    const path: Name[] = [];
    for (let node: XmlNode | null = element; node; node = node.parentNode) path.unshift(node.xmlName);
    const isUsed = [element, ...element.attributeMap.values()].some(({ xmlName }) => xmlName.prefix === prefix);
    return isUsed && this.style.entities.defaultUri(prefix, path) === uri;
  }

  private nameOf(attribute: XmlNode): string {
    return spellName((this.binding.renamed.get(attribute) ?? attribute.xmlName).qname, this.style);
  }

  /** An attribute's value in quotes: its own quotes if it was parsed, and otherwise `quotes`. */
  private valueOf(attribute: XmlNode, quotes?: string): string {
    const { tree, index, value } = attribute;
    if (!tree) return spellAttribute(value, this.style, quotes);
    const former = tree.bytes.toString('utf8', tree.valueStart(index) - 1, tree.sourceEnds[index]);
    const isUnchanged = !attribute.changed || value === tree.value(index);
    return isUnchanged && this.output.canCopy(tree, index) ? former : spellAttribute(value, this.style, former);
  }
}

export function spellName(qname: string, style: Style): string {
  return spellVerbatim(qname, style, `the name "${qname}"`);
}
