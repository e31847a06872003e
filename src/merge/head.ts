import { XmlNode } from '../xml/edit/node.js';
import { Name } from '../xml/names.js';
import { declarationName, sameDeclarations } from '../xml/scope.js';
import { ELEMENT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import type { Context } from './context.js';
import { type Both, both, changer, OURS, opposite, type Side, THEIRS } from './sides.js';
import { hasChangesOf } from './text/tokens.js';
import { sameButForWrapping } from './text/wrapping.js';

/** Gives an element, made from either side's, the merged name, declarations and attributes. */
export function mergeHead(context: Context, element: XmlNode, b: number, nodes: Both<number>): void {
  const { base, trees, conflicts } = context;
  const clash = (old: string | undefined, values: Both<string | undefined>, attribute: string): Side =>
    conflicts.add(values.includes(undefined) ? 'removal' : 'value', { b, attribute }, old, values);

  const names = both((side) => trees[side].name(nodes[side]));
  const [identities, qnames] = [both((side) => names[side].identity), both((side) => names[side].qname)];
  const namer = changer(base.name(b).identity, identities) ?? conflicts.add('value', { b }, base.name(b).qname, qnames);
  if (names[namer].identity !== element.xmlName.identity) element.rename(names[namer]);

  const declared = both((side) => trees[side].declarations(nodes[side]));
  const declarations = new Map<string, string>();
  for (const prefix of new Set(declared.flatMap((each) => [...each.keys()]))) {
    const uris = both((side) => declared[side].get(prefix));
    const old = base.declarations(b).get(prefix);
    const uri = uris[changer(old, uris) ?? clash(old, uris, declarationName(prefix))];
    if (uri !== undefined) declarations.set(prefix, uri);
  }
  if (!sameDeclarations(declarations, element.declarations)) element.declarations = declarations;

  const olds = attributesOf(base, b);
  const news = both((side) => attributesOf(trees[side], nodes[side]));
  for (const [expanded, { xmlName }] of new Map(news.flatMap((each) => [...each]))) {
    const [old, own] = [olds.get(expanded), element.attributeMap.get(expanded)];
    const versions = both((side) => news[side].get(expanded));
    const values = both((side) => versions[side]?.value);
    const namesOnSides = both((side) => versions[side]?.name);
    const chosen =
      versions[changer(old?.value, values) ?? sideForBoth(old, versions) ?? clash(old?.value, values, xmlName.qname)];
    const named = versions[changer(old?.name, namesOnSides) ?? conflicts.winnerAt(b)] ?? chosen;
    if (!chosen || !named) own?.remove();
    else if (own?.value !== chosen.value || own.name !== named.name) setAttribute(element, own, chosen, named);
  }
}

/**
 * Of two sides that change an attribute, the one whose value serves both: the other only wraps its lines anew, or makes
 * some of the same changes. No new value is put together, since an attribute often holds an expression.
 */
function sideForBoth(old: XmlNode | undefined, [ours, theirs]: Both<XmlNode | undefined>): Side | undefined {
  if (!old?.tree || !ours || !theirs) return undefined;
  const { tree, index, value } = old;
  const serves = (own: XmlNode, other: XmlNode): boolean =>
    sameButForWrapping(tree, index, other.tree as Tree, other.index) || hasChangesOf(value, own.value, other.value);
  if (serves(ours, theirs)) return OURS;
  return serves(theirs, ours) ? THEIRS : undefined;
}

function setAttribute(element: XmlNode, own: XmlNode | undefined, valued: XmlNode, named: XmlNode): void {
  const attribute = own ?? valued.clone();
  if (!own) element.insert(attribute);
  if (attribute.value !== valued.value) attribute.setValue(valued.value);
  if (attribute.name !== named.name) attribute.rename(named.xmlName);
}

function attributesOf(tree: Tree, element: number): ReadonlyMap<string, XmlNode> {
  return XmlNode.of(tree, element).attributeMap;
}

/** Where the other side binds a prefix anew around `b`, what this side adds with that prefix follows. */
export function followRebinding({ base, trees, matches }: Context, b: number, side: Side, added: XmlNode): XmlNode {
  const old = base.scope(b);
  const [own, other] = [side, opposite(side)].map((each) => trees[each].scope(matches[each].newOf(b)));
  if (old.equals(other)) return added;
  const visit = (node: XmlNode, redeclared: ReadonlySet<string>): void => {
    const { qname, prefix, uri } = node.xmlName;
    const inner = node.declarations.size > 0 ? new Set([...redeclared, ...node.declarations.keys()]) : redeclared;
    const inherits = (node.nodeType === ELEMENT || prefix !== '') && !inner.has(prefix) && uri === own.lookup(prefix);
    const now = inherits && uri === old.lookup(prefix) ? other.lookup(prefix) : undefined;
    if (now !== undefined && now !== uri) node.rename(new Name(qname, now));
    for (const each of [...node.attributeMap.values(), ...node.children()]) visit(each, inner);
  };
  visit(added, new Set());
  return added;
}
