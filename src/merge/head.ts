import { XmlNode } from '../xml/edit/node.js';
import { Name } from '../xml/names.js';
import { declarationName, sameDeclarations } from '../xml/scope.js';
import { ELEMENT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import type { Context } from './context.js';
import { type Both, both, changer, opposite, type Side } from './sides.js';

/** Gives an element, made from either side's, the merged name, declarations and attributes. */
export function mergeHead(context: Context, element: XmlNode, b: number, nodes: Both<number>): void {
  const { base, trees, conflicts } = context;
  /** The side to take a value from. */
  const choose = (old: string | undefined, values: Both<string | undefined>, attribute: string): Side =>
    changer(old, values) ??
    conflicts.add(values.includes(undefined) ? 'removal' : 'value', { b, attribute }, old, values);

  const names = both((side) => trees[side].name(nodes[side]));
  const namer = changer(
    base.name(b).identity,
    both((side) => names[side].identity),
  );
  const name =
    names[
      namer ??
        conflicts.add(
          'value',
          { b },
          base.name(b).qname,
          both((side) => names[side].qname),
        )
    ];
  if (name.identity !== element.xmlName.identity) element.rename(name);

  const declared = both((side) => trees[side].declarations(nodes[side]));
  const declarations = new Map<string, string>();
  for (const prefix of new Set(declared.flatMap((each) => [...each.keys()]))) {
    const uris = both((side) => declared[side].get(prefix));
    const uri = uris[choose(base.declarations(b).get(prefix), uris, declarationName(prefix))];
    if (uri !== undefined) declarations.set(prefix, uri);
  }
  if (!sameDeclarations(declarations, element.declarations)) element.declarations = declarations;

  const olds = attributesOf(base, b);
  const news = both((side) => attributesOf(trees[side], nodes[side]));
  for (const [expanded, { xmlName }] of new Map(news.flatMap((each) => [...each]))) {
    const [old, own] = [olds.get(expanded), element.attributeMap.get(expanded)];
    const versions = both((side) => news[side].get(expanded));
    const chosen =
      versions[
        choose(
          old?.value,
          both((side) => versions[side]?.value),
          xmlName.qname,
        )
      ];
    const named =
      versions[
        changer(
          old?.name,
          both((side) => versions[side]?.name),
        ) ?? conflicts.winnerAt(b)
      ] ?? chosen;
    if (!chosen || !named) own?.remove();
    else if (own?.value !== chosen.value || own.name !== named.name) setAttribute(element, own, chosen, named);
  }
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
