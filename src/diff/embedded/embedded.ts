import { entryOf } from '../../base/collections.js';
import { Fault, XupdiffError } from '../../base/error.js';
import { type Json, readJson } from '../../base/json.js';
import { limitOf } from '../../base/limits.js';
import type { DiffOptions } from '../../types/options.js';
import { read } from '../../xml/parse/read.js';
import { sameDocument } from '../../xml/tree/equal.js';
import { Tree } from '../../xml/tree/tree.js';
import { placeholderName } from '../expect/placeholders.js';
import type { Asked, Rules } from '../rules/rules.js';
import { codeFor, valuesAt } from '../rules/values.js';
import { textOf } from './json.js';

/** A document in a value may have one in a value too, down to this many levels. */
const MOST_LEVELS = 8;

/** What a value holds. */
export type Inner = Tree | Json;

/** The XML and JSON in the values that the option `embedded` selects. */
export class Embedded {
  /** The rules for the outer documents, whose XPaths may use the prefixes of the inner ones. */
  readonly rules: Rules;
  /** For the old and the new document: by parsed node, what it holds. */
  private readonly inners: Map<number, Inner>[];
  /** By parsed node of the new document, what it holds once its references use the old names. */
  private readonly renamed = new Map<number, Inner | undefined>();
  private readonly innerOptions: DiffOptions;
  private readonly codes = new Map<string, string>();
  private readonly byHash = new Map<number, Tree[]>();

  constructor(
    private readonly outers: readonly Tree[],
    outer: Rules,
    onWarning?: Asked['onWarning'],
  ) {
    const nodes = outers.map((tree) => valuesAt(tree, outer.select(tree, outer.options.embedded)));
    // The inner documents share one allowance for entities, or each could use it up.
    const maxExpansion = limitOf(outer.options, 'maxExpansion') / Math.max(1, nodes.flat().length);
    const options = { ...outer.options, maxExpansion };
    const known = new Map<string, Inner | undefined>();
    this.inners = outers.map((tree, at) => {
      const entries = nodes[at].map(
        (node) =>
          [
            node,
            entryOf(known, tree.value(node), () => innerOf(tree.value(node), tree, node, { ...options, onWarning })),
          ] as const,
      );
      return new Map(entries.flatMap(([node, inner]) => (inner ? [[node, inner]] : [])));
    });
    const byPrefix = new Map(
      this.trees.toReversed().flatMap((tree) => tree.declared.map(([prefix]) => [prefix, tree] as const)),
    );
    this.rules = outer.including([...new Set(byPrefix.values())]);
    const embedded = outer.level + 1 < MOST_LEVELS ? options.embedded : [];
    this.innerOptions = { ...options, embedded, only: undefined };
  }

  get trees(): Tree[] {
    return [...new Set(this.inners.flatMap((inners) => [...inners.values()].filter((inner) => inner instanceof Tree)))];
  }

  at(side: 0 | 1, node: number): Inner | undefined {
    return this.inners[side].get(node);
  }

  /** What is compared of a value. Undefined if the value is not embedded, or is wholly ignored. */
  comparedAt(side: 0 | 1, node: number): Inner | undefined {
    const inner = this.inOldNames(side, node);
    return inner instanceof Tree && this.isIgnored(inner) ? undefined : inner;
  }

  /** For each outer document, the parsed values in whose documents there may be references to `ids`. */
  mayRefer(): number[][] {
    const { refs = [] } = this.innerOptions;
    return this.inners.map((inners, side) =>
      refs.length > 0 ? refs.flatMap((xpath) => this.holding(side, xpath)) : [...inners.keys()],
    );
  }

  /** Under the option `ids`, compares the new values as `valueAt` gives them: with the old names in their references. */
  rename(valueAt: (node: number) => string | undefined): void {
    const tree = this.outers[1];
    for (const node of this.inners[1].keys()) {
      const value = valueAt(node) ?? tree.value(node);
      if (value !== tree.value(node)) this.renamed.set(node, innerOf(value, tree, node, this.innerOptions));
    }
  }

  private inOldNames(side: 0 | 1, node: number): Inner | undefined {
    return side === 1 && this.renamed.has(node) ? this.renamed.get(node) : this.at(side, node);
  }

  rulesFor(...trees: Tree[]): Rules {
    return this.rules.within(trees, this.innerOptions);
  }

  /** The parsed values that hold XML in which an XPath selects something, at any level. */
  holding(side: number, xpath: string): number[] {
    const selectsIn = (tree: Tree): boolean => {
      const rules = this.rulesFor(tree);
      return rules.select(tree, [xpath]).length > 0 || new Embedded([tree], rules).holding(0, xpath).length > 0;
    };
    return [...this.inners[side]].flatMap(([node, inner]) => (inner instanceof Tree && selectsIn(inner) ? node : []));
  }

  /** By parsed node, a code that is equal for values which hold the same. */
  values(side: 0 | 1): Map<number, string> {
    const codes = new Map<Inner, string>();
    const entries = [...this.inners[side].keys()].flatMap((node) => {
      const inner = this.inOldNames(side, node);
      return inner ? [[node, entryOf(codes, inner, () => this.codeOf(inner))] as const] : [];
    });
    return new Map(entries);
  }

  /** Whether `ignore` selects an inner document's root, and with it the whole value. */
  isIgnored(tree: Tree): boolean {
    return this.rulesFor(tree).select(tree, this.innerOptions.ignore).includes(tree.root);
  }

  private codeOf(inner: Inner): string {
    let name = inner instanceof Tree ? '' : textOf(inner, true);
    if (inner instanceof Tree && !this.isIgnored(inner)) {
      const projection = this.rulesFor(inner).project(inner);
      const alike = entryOf(this.byHash, projection.hashes[0], () => []);
      if (!alike.some((other) => sameDocument(other, projection))) alike.push(projection);
      name = `<${projection.hashes[0]} ${alike.findIndex((other) => sameDocument(other, projection))}`;
    }
    return entryOf(this.codes, name, () => codeFor('e', this.codes.size));
  }
}

function innerOf(value: string, tree: Tree, node: number, options: DiffOptions): Inner | undefined {
  const text = value.trim();
  if (text === '' || (options.placeholders && placeholderName(text) !== undefined)) return undefined;
  try {
    return text.startsWith('<') ? read(text, tree.source.input, options) : readJson(text, limitOf(options, 'maxDepth'));
  } catch (error) {
    const isLimit = error instanceof XupdiffError && error.code === 'LIMIT';
    if (isLimit) throw new XupdiffError('LIMIT', `in an embedded document: ${error.reason}`, tree.place(node));
    if (!(error instanceof XupdiffError || error instanceof Fault)) throw error;
    const why =
      error instanceof XupdiffError
        ? `is not well-formed XML: ${error.reason}`
        : `is neither XML nor JSON: ${error.message}`;
    options.onWarning?.({ reason: `a value is compared as text, since it ${why}`, ...tree.place(node) });
    return undefined;
  }
}
