import { entryOf } from '../../base/collections.js';
import { valueNode } from '../../diff/identity/fields.js';
import { bindingsInValue } from '../../diff/rules/qnames.js';
import { lazily } from '../../platform/optional.js';
import { attributeMarkup } from '../../xml/characters.js';
import { Name } from '../../xml/names.js';
import { declarationName, declaredPrefix, type Scope } from '../../xml/scope.js';
import { spellAttribute } from '../../xml/serialize/spelling.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Dispute } from '../decide/dispute.js';
import type { Classes } from '../match/classes.js';
import {
  BASE,
  changer,
  OURS,
  opposite,
  SIDES,
  type Side,
  THEIRS,
  type Three,
  three,
  type Version,
} from '../versions.js';
import type { Splits } from './lists.js';
import { type Piece, speller } from './piece.js';
import type { Attribute } from './tag.js';
import {
  type AttributeVersions,
  attributeSource,
  combined,
  isRenamedTwice,
  slotsOf,
  type Tag,
  tagOf,
  valueChanger,
} from './tag.js';

/** A merged start tag, up to its `>` or `/>`. */
export interface Head {
  readonly qname: string;
  readonly pieces: readonly Piece[];
  readonly scope: Scope;
}

/** Merges the names, attributes and namespace declarations of elements. */
export class Heads {
  private readonly bindings = lazily(() => three((version) => bindingsIn(this.classes.trees[version])));

  constructor(
    private readonly classes: Classes,
    private readonly splits: Splits,
  ) {}

  /** The start tag as one side has it, plus the declarations that it needs in the scope `outer`. */
  own(id: number, side: Version, outer: Scope): Head {
    const tag = tagOf(...this.classes.at(id, side), side);
    return this.merged(id, outer, [tag, tag, tag]) as Head;
  }

  /**
   * Conflicting values of an attribute become a `Choice` within the tag. A conflict over the element's name or a
   * namespace also affects the end tag or the content, so it returns a dispute over the whole element.
   */
  merged(id: number, outer: Scope, tags = three((each) => tagOf(...this.classes.at(id, each), each))): Head | Dispute {
    const { classes } = this;
    const nameIn = (version: Version): string | undefined => tags[version].name?.qname;
    const namer = changer(nameIn);
    if (namer === undefined) return { kind: 'value', subjects: [id], valueIn: nameIn };
    const qname = nameIn(namer) as string;
    const pieces: Piece[] = [`<${qname}`];
    const uses = [decidersOf(qname, tags)];
    const declared = this.implied(id, tags[namer]);
    for (const slot of slotsOf(tags)) {
      const isRenamed = isRenamedTwice(slot);
      const side = isRenamed ? undefined : valueChanger(slot);
      if (side !== undefined && !slot[side]) continue;
      const name = nameOf(slot);
      const kind = slot[OURS] && slot[THEIRS] ? 'value' : 'removal';
      const nameOn = (version: Version): string => (isRenamed ? (slot[version]?.qname ?? name) : name);
      const valueIn = (version: Version): string | undefined =>
        slot[version] && (isRenamed ? `${nameOn(version)}=${slot[version].quoted}` : slot[version].value);
      const prefix = declaredPrefix(name);
      const own = slot[OURS] as Attribute;
      const markupOf: Dispute['markupOf'] =
        kind === 'value' && !isRenamed && prefix === undefined
          ? (value, style) => own.space + name + own.equals + spellAttribute(value, style, own.quoted)
          : undefined;
      const dispute: Dispute = { kind, subjects: [id], attribute: nameOn(BASE), valueIn, markupOf };
      if (prefix === undefined) uses.push(...Array.from(new Set(SIDES.map(nameOn)), (each) => decidersOf(each, slot)));
      else if (side === undefined) return dispute;
      else declared.set(prefix, slot[side]?.value as string);
      const branch = (version: Version): string =>
        slot[version] ? attributeSource(slot, slot[version], nameOn(version)) : '';
      const valued =
        side === undefined
          ? !isRenamed && combined(slot, this.splits.has(id, name), classes.trees[OURS].prolog.entities)
          : slot[side];
      pieces.push(valued ? attributeSource(slot, valued, name) : { dispute, branch });
    }
    uses.push(...this.usesInValues(id, tags));
    // Following a rebound prefix may make two attributes one. The names then keep their namespaces instead.
    const added =
      this.declarationsFor(uses, outer, declared, true) ?? this.declarationsFor(uses, outer, declared, false);
    const tagIn = (version: Version): string | undefined =>
      classes.has(id, version) ? classes.trees[version].startTag(classes.member(id, version)) : undefined;
    if (!added) return { kind: 'value', subjects: [id], valueIn: tagIn };
    for (const [prefix, uri] of added) pieces.push(attributeMarkup(declarationName(prefix), uri));
    pieces.push(tags[speller((version) => tags[version].trail)].trail);
    return { qname, pieces, scope: outer.with(new Map([...declared, ...added])) };
  }

  /**
   * The declarations to add so that an element's name and attributes stay in their namespaces; undefined if that is
   * impossible. With `followsRebinding`, if one side replaced a namespace throughout, the other side's names follow.
   */
  private declarationsFor(
    uses: Decider[][],
    outer: Scope,
    declared: Map<string, string>,
    followsRebinding: boolean,
  ): Map<string, string> | undefined {
    const added = new Map<string, string>();
    const fixed = new Set(declared.keys());
    const attributes = new Set<string>();
    for (const [at, deciders] of uses.entries()) {
      const [{ name, side }] = deciders;
      const { prefix } = name;
      const isAttribute = at > 0 && name.local !== '';
      const isBound = !isAttribute || prefix !== '';
      let uri = isBound ? (added.get(prefix) ?? declared.get(prefix) ?? outer.lookup(prefix)) : '';
      if (deciders.every((each) => each.name.uri !== uri) && !(followsRebinding && this.isRebound(name, side, uri))) {
        if (fixed.has(prefix)) return undefined;
        added.set(prefix, name.uri);
        uri = name.uri;
      }
      if (isBound) fixed.add(prefix);
      if (isAttribute && attributes.size === attributes.add(`${uri} ${name.local}`).size) return undefined;
    }
    return added;
  }

  /**
   * The prefixes in the values that a side has written, as in `type="a:Cat"`, each as a name without a local part. The
   * other side may have removed their declarations as unused.
   */
  private *usesInValues(id: number, tags: Three<Tag>): Generator<Decider[]> {
    const { classes } = this;
    const valuesIn = (version: Version): number[] => {
      const [tree, node] = classes.at(id, version);
      return classes.has(id, version) ? [...tree.attributes(node), valueNode(tree, node)].filter(Boolean) : [];
    };
    const olds = new Set(valuesIn(BASE).map((node) => classes.trees[BASE].hashes[node]));
    for (const version of new Set(SIDES.map((side) => tags[side].version))) {
      const tree = classes.trees[version];
      const written = valuesIn(version).filter((node) => !olds.has(tree.hashes[node]));
      for (const [prefix, uri] of written.flatMap((node) => [...bindingsInValue(tree.original, tree.origin(node))]))
        yield [{ name: new Name(prefix && `${prefix}:`, uri), side: version as Side }];
    }
  }

  /** Whether the other side has replaced the namespace of this side's name by `uri`, throughout the document. */
  private isRebound(name: Name, side: Side, uri: string | undefined): boolean {
    const bindings = this.bindings();
    const binds = (version: Version, bound: string): boolean => bindings[version].get(bound)?.has(name.prefix) ?? false;
    const other = opposite(side);
    if (uri === undefined || bindings[other].has(name.uri)) return false;
    return binds(BASE, name.uri) && binds(other, uri) && !binds(side, uri);
  }

  /**
   * The declarations that an element gets from ATTLIST defaults. They count only if both sides have the same DOCTYPE.
   */
  private implied(id: number, { version, attributes }: Tag): Map<string, string> {
    const { trees } = this.classes;
    const all =
      trees[OURS].doctype === trees[THEIRS].doctype
        ? trees[version].declarations(this.classes.member(id, version))
        : [];
    return new Map([...all].filter(([prefix]) => attributes.every(({ qname }) => qname !== declarationName(prefix))));
  }
}

/** A side whose version of a name decides that name's namespace. */
interface Decider {
  readonly name: Name;
  readonly side: Side;
}

/**
 * The sides that write a name as `qname`. If any of these changed the name or its namespace, only the sides that did.
 */
function decidersOf(qname: string, holders: Three<{ name?: Name; version: Version } | undefined>): Decider[] {
  const spellers = SIDES.flatMap((side) => {
    const { name, version } = holders[side] ?? {};
    return name?.qname === qname ? { name, side: version as Side } : [];
  });
  const changers = spellers.filter(({ name }) => name.identity !== holders[BASE]?.name?.identity);
  return changers.length > 0 ? changers : spellers;
}

function nameOf(slot: AttributeVersions): string {
  const renamer = changer((version) => slot[version]?.qname) ?? OURS;
  return (slot[renamer] ?? slot[opposite(renamer)])?.qname as string;
}

/** The namespaces of a document, each with its prefixes. */
function bindingsIn(tree: Tree): Map<string, Set<string>> {
  const bindings = new Map<string, Set<string>>();
  const add = (prefix: string, uri: string): unknown => entryOf(bindings, uri, () => new Set()).add(prefix);
  for (let node = 1; node < tree.count; node++) {
    if (tree.kinds[node] !== ELEMENT) continue;
    if (tree.name(node).uri === '') add('', '');
    for (const [prefix, uri] of tree.declarations(node)) add(prefix, uri);
  }
  return bindings;
}
