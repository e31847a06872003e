import type { XmlNode } from '../edit/node.js';
import { withLineEnds } from '../encoding/lines.js';
import type { Name } from '../names.js';
import { declarationName, declaredPrefix, type Scope } from '../scope.js';
import { DEFAULTED } from '../tree/columns.js';
import type { Tree } from '../tree/tree.js';
import type { Binding } from './bind.js';
import type { Output } from './output.js';
import { type Style, spellAttribute, spellVerbatim } from './spelling.js';

/** An attribute or declaration as the source has it. */
interface Written {
  readonly space: string;
  readonly qname: string;
  readonly equals: string;
  readonly quoted: string;
}

const WRITTEN = /([ \t\r\n]+)([^ \t\r\n=]+)([ \t\r\n]*=[ \t\r\n]*)("[^"]*"|'[^']*')/gy;

/** An element's start tag, up to its `>` or `/>`, in as much of its old layout as still applies. */
export function startTag(element: XmlNode, outer: Scope, binding: Binding, output: Output): string {
  const { style } = output;
  const { tree, index } = element;
  const { written, trail } = tree ? splitTag(tree, index) : { written: [], trail: '' };
  const declarations = new Map(binding.scope === outer ? [] : binding.scope.declared);
  const attributes = new Set(element.attributeMap.values());
  const kept = new Map([...attributes].filter((each) => tree && each.tree === tree).map((each) => [each.index, each]));
  const nameOf = (attribute: XmlNode): string => (binding.renamed.get(attribute) ?? attribute.xmlName).qname;
  const copyable = tree !== undefined && output.canCopy(tree, index, tree.contentStart(index));
  const pieces: string[] = [];
  let afterDeclarations = 0;
  let source = index;
  for (const old of written) {
    const prefix = declaredPrefix(old.qname);
    if (prefix === undefined) {
      const attribute = kept.get(++source);
      if (!attribute) continue;
      attributes.delete(attribute);
      pieces.push(old.space + spellName(nameOf(attribute), style) + old.equals + quoted(attribute, output));
    } else {
      const uri = binding.scope.lookup(prefix);
      const same = uri === tree?.scope(index).lookup(prefix);
      if (uri === undefined || (!declarations.delete(prefix) && !same)) continue;
      const value = same && copyable ? old.quoted : spellAttribute(uri, style, old.quoted);
      afterDeclarations = pieces.push(old.space + spellName(old.qname, style) + old.equals + value);
    }
  }
  if (tree?.has(index, DEFAULTED)) {
    for (const [prefix, uri] of declarations) {
      if (outer.lookup(prefix) === undefined && doctypeSupplies(element, prefix, uri, style))
        declarations.delete(prefix);
    }
  }
  const space = written.at(-1)?.space ?? ' ';
  const emptyValue = written.at(-1)?.quoted[0].repeat(2);
  const declared = [...declarations].map(
    ([prefix, uri]) => `${space}${spellName(declarationName(prefix), style)}=${spellAttribute(uri, style, emptyValue)}`,
  );
  const added = [...attributes].map(
    (attribute) => `${space}${spellName(nameOf(attribute), style)}=${quoted(attribute, output, emptyValue)}`,
  );
  const all = [pieces.slice(0, afterDeclarations), declared, pieces.slice(afterDeclarations), added].flat();
  const tag = `<${spellName(element.xmlName.qname, style)}${all.join('')}${trail}`;
  return tree && tree.source.lineEnd !== style.lineEnd ? withLineEnds(tag, style.lineEnd) : tag;
}

/** Whether the parser would give the element this declaration, which then need not be written. */
function doctypeSupplies(element: XmlNode, prefix: string, uri: string, { entities }: Style): boolean {
  const path: Name[] = [];
  for (let node: XmlNode | null = element; node; node = node.parentNode) path.unshift(node.xmlName);
  const isUsed = [element, ...element.attributeMap.values()].some(({ xmlName }) => xmlName.prefix === prefix);
  return isUsed && entities.defaultUri(prefix, path) === uri;
}

export function spellName(qname: string, style: Style): string {
  return spellVerbatim(qname, style, `the name "${qname}"`);
}

function quoted(attribute: XmlNode, output: Output, emptyValue?: string): string {
  const { tree, index } = attribute;
  if (!tree) return spellAttribute(attribute.value, output.style, emptyValue);
  const former = tree.bytes.toString('utf8', tree.valueStart(index) - 1, tree.stops[index]);
  const same = !attribute.changed || attribute.value === tree.value(index);
  return same && output.canCopy(tree, index) ? former : spellAttribute(attribute.value, output.style, former);
}

function splitTag(tree: Tree, element: number): { written: Written[]; trail: string } {
  const nameStop = tree.starts[element] + 1 + Buffer.byteLength(tree.name(element).qname);
  const rest = tree.bytes.toString('utf8', nameStop, tree.contentStart(element));
  let length = 0;
  const written = Array.from(rest.matchAll(WRITTEN), ([all, space, qname, equals, quoted]) => {
    length += all.length;
    return { space, qname, equals, quoted };
  });
  return { written, trail: rest.slice(length).replace(/\/?>$/, '') };
}
