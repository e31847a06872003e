import { entryOf } from '../../base/collections.js';
import type { MatchOptions } from '../../types/options.js';
import { ATTRIBUTE, ELEMENT, UNORDERED } from '../../xml/tree/columns.js';
import { childElements, isMixed } from '../../xml/tree/elements.js';
import { sameValue } from '../../xml/tree/equal.js';
import { hashText, mix } from '../../xml/tree/hash.js';
import type { Tree } from '../../xml/tree/tree.js';
import { stringOf } from '../../xpath-eval/items.js';
import { namesTestedBy } from '../../xpath-eval/tokens.js';
import { noteUse, RuleEvaluator } from '../rules/evaluator.js';
import { normalForm } from '../rules/values.js';
import { customRank, FIRST_FIELDS, type Field, fieldsOf, labelOf, type StepOf, valueNode } from './fields.js';
import { type Key, type ListKind, type Scheme, schemeOf } from './scheme.js';
import { type Shape, type Shapes, takeTurns } from './shapes.js';

const DECLARED: Key = { paths: [], scope: 'document', evidence: 'declared' };
const BY_LEADER: Key = { paths: [], scope: 'siblings', evidence: 'leader' };

/** The versions of a document share their shapes, and so their schemes. */
const schemes = new WeakMap<Shape, Scheme>();

/**
 * What each element of one document is called by. Addresses, anchors, the merge and rules all ask `kindOf` and `of`. The
 * key is the first of these that applies:
 *
 * 1. the key that the user declares;
 * 2. the text of the element's leader: `<key>Zone</key>` names itself and the `<string>` after it;
 * 3. an `id` attribute;
 * 4. the key of the element's list;
 * 5. an attribute with another customary name.
 *
 * Only a declared key forbids a pair. Any other key may change between versions.
 */
export class Keys {
  private readonly declared = new Map<number, string>();
  private readonly xpaths: ReadonlyMap<string, string>;
  /** By tag: the `customRank` of the name, and the key that an attribute of that name makes. */
  private readonly ranks: number[];
  private readonly customaryKeys: Key[] = [];
  private readonly stepOf: StepOf;
  /** By the parent's tag. */
  private readonly leaders: (number | undefined)[];
  private readonly takesTurns = new Map<number, boolean>();
  private readonly mixed = new Map<number, boolean>();
  private last = { element: -1, fields: [] as Field[] };

  constructor(
    readonly tree: Tree,
    private readonly shapes: Shapes,
    all: readonly Tree[],
    options: MatchOptions,
  ) {
    this.ranks = tree.names.map(({ local }) => customRank(local));
    this.stepOf = shapes.stepsIn(tree);
    this.leaders = tree.names.map(() => undefined);
    this.xpaths = new Map(Object.entries(options.keys ?? {}));
    if (this.xpaths.size === 0) return;
    const evaluator = new RuleEvaluator(tree.original, all, options);
    const used = new Set<string>();
    const byXPath = new Map<string, number[]>();
    for (let node = 1; node < tree.count; node++) {
      const xpath = tree.kinds[node] === ELEMENT ? this.declaredXPath(node) : undefined;
      if (xpath !== undefined) entryOf(byXPath, xpath, () => []).push(node);
    }
    for (const [xpath, nodes] of byXPath) {
      const results = evaluator.evaluateAt(
        xpath,
        nodes.map((node) => tree.origin(node)),
      );
      for (const [at, node] of nodes.entries()) {
        if (results[at].length === 0) continue;
        const key = results[at].map((item) => normalForm(stringOf(item), options)).join('\0');
        this.declared.set(node, key);
        if (key !== '') used.add(tree.name(node).qname).add(tree.name(node).local);
      }
    }
    for (const name of this.xpaths.keys()) noteUse(tree.original, `${name}=`, used.has(name));
  }

  /** Whether the user has declared any key. */
  get areDeclared(): boolean {
    return this.xpaths.size > 0;
  }

  of(node: number): Key | undefined {
    const { tree } = this;
    if (tree.kinds[node] !== ELEMENT) return undefined;
    if (this.declaredValue(node) !== undefined) return DECLARED;
    if (this.leaderOf(node) !== 0) return BY_LEADER;
    const { key } = this.scheme(node);
    const customary = this.customaryKey(node);
    if (customary && key?.paths[0] === customary.paths[0]) return key;
    return key && customary?.scope !== 'document' && this.fieldsAt(node, key).length > 0 ? key : customary;
  }

  /** An element's first fields, or all of them. */
  fieldsOf(element: number, most?: number): Field[] {
    return fieldsOf(this.tree, element, this.stepOf, most);
  }

  /** The first attributes and descendants of an element that hold a short value. */
  shortFields(element: number): Field[] {
    return this.firstFields(element).filter(({ node }) => node !== element && valueNode(this.tree, node) !== 0);
  }

  /** The key made of an element's `id` attribute. It stays unique, even where something else identifies the element. */
  idKey(element: number): Key | undefined {
    const key = this.tree.kinds[element] === ELEMENT ? this.customaryKey(element) : undefined;
    return key?.scope === 'document' ? key : undefined;
  }

  /**
   * A hash by which an element can be found under another parent, or 0: its key, if that is unique in the document, or
   * else a field that never repeats a value.
   */
  hashAnywhere(node: number): number {
    const { tree } = this;
    const key = this.of(node);
    if (tree.kinds[node] !== ELEMENT || key?.scope === 'document') return this.hash(node, key);
    const isId = (field: Field): boolean =>
      tree.parents[field.node] === node && this.shapes.isId(labelOf(tree, field.node));
    const field = this.shortFields(node).find(isId);
    return field ? mix(tree.name(node).label, field.hash) : 0;
  }

  /** What an element is known by. In running text, being the only `<b>` is chance. */
  kindOf(element: number): ListKind {
    return this.isInText(element) ? 'prose' : this.scheme(element).kind;
  }

  /** Whether an element is an item of a list in which some field is steady. */
  isRecord(element: number): boolean {
    return this.kindOf(element) === 'keyed' && this.scheme(element).steady.size > 0;
  }

  isInText(element: number): boolean {
    const parent = this.tree.parents[element];
    return entryOf(this.mixed, parent, () => isMixed(this.tree, parent));
  }

  /** Whether some parent has several elements of this kind. */
  repeats(element: number): boolean {
    return this.stepOf(element) !== 'name';
  }

  /** A hash of an element's name and its value for `key`; 0 if it has no such value. */
  hash(element: number, key = this.of(element)): number {
    const { tree } = this;
    if (!key) return 0;
    if (key.paths.length > 0) {
      const fields = this.fieldsAt(element, key);
      return fields.length > 0 ? fields.reduce((hash, field) => mix(hash, field.hash), tree.name(element).label) : 0;
    }
    const value = this.valueWithoutFields(element, key);
    // The name is left out, so that the element after a leader keeps its key when `<false/>` becomes `<true/>`.
    const name = key === BY_LEADER ? Number(this.leaderOf(element) === element) : tree.name(element).label;
    return value === undefined ? 0 : mix(name, hashText(value));
  }

  /**
   * Whether `element` has the same value for a key as `other`, of another version. Compares values, as hashes can
   * collide.
   */
  agrees(element: number, key: Key, others: Keys, other: number): boolean {
    if (key.paths.length === 0) return this.valueWithoutFields(element, key) === others.valueWithoutFields(other, key);
    const [a, b, theirs] = [this.tree, others.tree, others.fields(other, key)];
    return this.fields(element, key).every((node, at) => sameValue(a, valueNode(a, node), b, valueNode(b, theirs[at])));
  }

  /** The fields that hold an element's key. For a declared key, the fields whose names occur in its XPath. */
  fields(element: number, key = this.of(element)): number[] {
    const { tree } = this;
    if (key !== DECLARED) return key ? this.fieldsAt(element, key).map(({ node }) => node) : [];
    const names = namesTestedBy(this.declaredXPath(element) as string);
    return this.shortFields(element).flatMap(({ node }) => (names.has(tree.name(node).local) ? node : []));
  }

  scheme(element: number): Scheme {
    const shape = this.shapeOf(element);
    if (!schemes.has(shape)) schemes.set(shape, schemeOf(shape, this.shapes));
    return schemes.get(shape) as Scheme;
  }

  shapeOf(element: number): Shape {
    return this.shapes.of(this.tree, element);
  }

  declaredXPath(element: number): string | undefined {
    const { qname, local } = this.tree.name(element);
    return this.xpaths.get(qname) ?? this.xpaths.get(local);
  }

  declaredValue(node: number): string | undefined {
    return this.declared.size === 0 ? undefined : this.declared.get(node);
  }

  /**
   * The leader that names a child: for both halves of `<key>Zone</key><string/>`, the `<key>`. 0 if there are no
   * leaders.
   */
  leaderOf(child: number): number {
    const { tree } = this;
    const parent = tree.parents[child];
    const leader = tree.kinds[child] === ELEMENT ? this.leaderIn(parent) : 0;
    if (leader === 0) return 0;
    let node = child;
    while (tree.kinds[node] !== ELEMENT || tree.name(node).label !== leader) node = tree.childBefore(parent, node);
    return node;
  }

  /** The other half of a pair such as `<key>Zone</key><string/>`, or 0. */
  mateOf(child: number): number {
    const { tree } = this;
    const leader = this.leaderOf(child);
    if (leader !== child) return leader;
    let next = tree.subtreeEnds[child];
    while (tree.kinds[next] !== ELEMENT) next = tree.subtreeEnds[next];
    return next;
  }

  /**
   * The label of the leaders among an element's children, or 0. The label is inferred from a sample, so this checks
   * that these children really alternate.
   */
  leaderIn(parent: number): number {
    const { tree } = this;
    if (parent === 0) return 0;
    this.leaders[tree.tags[parent]] ??= this.shapes.leaderIn(tree, parent);
    const [first, second = 0] = tree.has(parent, UNORDERED) ? childElements(tree, parent, 2) : [];
    const leader =
      tree.leaderOf(second) === first ? tree.name(first).label : (this.leaders[tree.tags[parent]] as number);
    if (leader === 0) return 0;
    const holds = this.takesTurns.get(parent) ?? takeTurns(tree, childElements(tree, parent), leader);
    this.takesTurns.set(parent, holds);
    return holds ? leader : 0;
  }

  /** Remembers its last answer, since a caller asks several things about one record in a row. */
  private firstFields(element: number): readonly Field[] {
    if (this.last.element !== element) this.last = { element, fields: this.fieldsOf(element, FIRST_FIELDS) };
    return this.last.fields;
  }

  /** The fields of a key; none unless the element has them all. */
  private fieldsAt(element: number, { paths }: Key): Field[] {
    const all = this.firstFields(element);
    const fields = paths.map((path) =>
      all.find((field) => field.path === path && valueNode(this.tree, field.node) !== 0),
    );
    return fields.includes(undefined) ? [] : (fields as Field[]);
  }

  private valueWithoutFields(element: number, key: Key): string | undefined {
    if (key === DECLARED) return this.declaredValue(element);
    const leader = this.leaderOf(element);
    return leader === 0 ? undefined : this.tree.stringValue(leader);
  }

  /** The key made of the element's `id`, `key` or `name` attribute, in that order of preference. */
  private customaryKey(element: number): Key | undefined {
    const { tree, ranks } = this;
    let best = 0;
    for (let node = element + 1; node < tree.subtreeEnds[element] && tree.kinds[node] === ATTRIBUTE; node++) {
      if (ranks[tree.tags[node]] < ranks[tree.tags[best]] && valueNode(tree, node) !== 0) best = node;
    }
    if (best === 0) return undefined;
    const tag = tree.tags[best];
    const scope = ranks[tag] === 0 ? 'document' : 'siblings';
    this.customaryKeys[tag] ??= { paths: [mix(0, labelOf(tree, best))], scope, evidence: 'customary' };
    return this.customaryKeys[tag];
  }
}
