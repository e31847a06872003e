import { countUpTo } from '../../base/collections.js';
import { excerpt } from '../../base/error.js';
import type { XmlNode } from '../../xml/edit/node.js';
import { TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Asked, Rules } from '../rules/rules.js';
import { valuesAt, valuesIn } from '../rules/values.js';

// The option `ids` selects values that are only *names*. A *site* is an attribute or text that holds a name: the id
// itself, or a reference to it. In `<clipPath id="a1"/><g clip-path="url(#a1)"/>` there is one name, with two sites.

/** A name after `#`, or else an item of a list. */
const WORD = /#([\p{L}\p{N}_.:-]+)|[^\s,;#()"']+/gu;
/** In XML or JSON as text: a name after `#`, or a whole value, as in `ref="a1"`, `<ref>a1</ref>` and `"ref": "a1"`. */
const INNER_VALUE = /(?<=#)[\p{L}\p{N}_.:-]+|(?<=["'>])[^\s"'<>#]+(?=["'<](?!\s*:))/gu;
/** Before `#`, the address of another document, as in `icons.svg#logo`. */
const ADDRESS = /^[^{}]*(\.\w+|\/[^/]*)$/;

/** The ids of one parsed document, and the references to them. */
export class Links {
  /** By site, its value in pieces. Those at odd indexes are names: `['url(#', 'a1', ')']`. */
  readonly sites = new Map<number, string[]>();
  private readonly inOrder: number[];

  constructor(
    readonly tree: Tree,
    /** By name, the site of its id. */
    readonly ids: ReadonlyMap<string, number>,
    /** What `refs` selects. Without that option, any value may be a reference, unless it is a number. */
    references: readonly number[] | undefined,
    /** The values that hold XML or JSON, in which there may be references too. */
    embedded: readonly number[] = [],
  ) {
    const isName = (word: string): boolean => ids.has(word) && (references !== undefined || !isNumber(word));
    for (const [name, node] of ids) this.sites.set(node, around(name, tree.value(node)));
    for (const node of embedded) {
      const pieces = this.sites.has(node) ? [] : cutAround(tree.value(node), INNER_VALUE, isName);
      if (pieces.length > 1) this.sites.set(node, pieces);
    }
    const candidates = references ?? ([...ids.keys()].some(isName) ? valuesIn(tree) : []);
    for (const node of candidates) {
      const least = references ? 0 : tree.kinds[node] === TEXT ? 1 : 0.5;
      const pieces = this.sites.has(node) ? [] : cut(tree.value(node), isName, least);
      if (pieces.length > 1) this.sites.set(node, pieces);
    }
    this.inOrder = [...this.sites.keys()].sort((a, b) => a - b);
  }

  /** The element that a name stands for: `<image>`, in `<image id="3"/>` and in `<image><id>3</id></image>`. */
  recordOf(name: string): number {
    const { parents, kinds } = this.tree;
    const site = this.ids.get(name) as number;
    return (kinds[site] === TEXT && parents[parents[site]]) || parents[site];
  }

  /** The tree to compare, with other values at the sites. It has every element with an id, even one that is ignored. */
  projected(rules: Rules, values: ReadonlyMap<number, string>, without?: Iterable<number>): Tree {
    const spared = Array.from(this.ids.values(), (site) => this.tree.parents[site]);
    return rules.project(this.tree, { values, without, spared });
  }

  namesAt(site: number): string[] {
    return this.sites.get(site)?.filter((_, at) => at % 2 === 1) ?? [];
  }

  sitesWithin(top: number): number[] {
    const first = countUpTo(this.inOrder, top - 1);
    return this.inOrder.slice(first, first + this.countWithin(top));
  }

  countWithin(top: number): number {
    return countUpTo(this.inOrder, this.tree.subtreeEnds[top] - 1) - countUpTo(this.inOrder, top - 1);
  }

  /** A site's value under other names. */
  valueAt(site: number, nameFor: (name: string) => string): string {
    return (this.sites.get(site) as string[]).map((piece, at) => (at % 2 === 1 ? nameFor(piece) : piece)).join('');
  }

  /** By site, its value under other names. */
  values(nameFor: (name: string) => string): Map<number, string> {
    return new Map(this.inOrder.map((site) => [site, this.valueAt(site, nameFor)]));
  }

  /** Changes the names in a fresh copy of one of the document's nodes. */
  rename(copy: XmlNode, nameFor: (name: string) => string): XmlNode {
    for (const site of this.sitesWithin(copy.index)) {
      const value = this.valueAt(site, nameFor);
      if (value !== this.tree.value(site)) copy.descendant(site).setValue(value);
    }
    return copy;
  }
}

/** An id that some version has twice names no single record, so in all versions it is an ordinary value. */
export function linksOf(
  trees: readonly Tree[],
  rules: Rules,
  onWarning?: Asked['onWarning'],
  embedded?: readonly number[][],
): Links[] {
  const { ids, refs } = rules.options;
  const repeated = new Set<string>();
  const all = trees.map((tree) => {
    const sites = new Map<string, number>();
    for (const site of valuesAt(tree, rules.select(tree, ids))) {
      const name = tree.value(site).trim();
      if (sites.has(name)) repeated.add(name);
      if (name !== '') sites.set(name, site);
    }
    return sites;
  });
  if (repeated.size > 0) {
    const names = excerpt([...repeated].join(', '));
    onWarning?.({ reason: `some values of \`ids\` are not unique, and are compared as they are written: ${names}` });
  }
  return trees.map((tree, at) => {
    for (const name of repeated) all[at].delete(name);
    return new Links(
      tree,
      all[at],
      refs?.length ? valuesAt(tree, rules.select(tree, refs)) : undefined,
      embedded?.[at],
    );
  });
}

export function isNumber(name: string): boolean {
  return /^[-+]?\d+(\.\d+)?$/.test(name);
}

/** Gives names that are not `taken`: for a number the next free one, and for `logo`, `logo-2`. */
export function freshNames(taken: Set<string>): (name: string) => string {
  let highest = 0n;
  for (const name of taken) if (/^\d+$/.test(name) && BigInt(name) > highest) highest = BigInt(name);
  return (name) => {
    if (isNumber(name)) highest++;
    let fresh = isNumber(name) ? String(highest) : name;
    for (let count = 2; taken.has(fresh); count++) fresh = `${name}-${count}`;
    taken.add(fresh);
    return fresh;
  };
}

/** The `m1` in a prefixed name, `tns:m1`, or before a property, `m1.end+2s`. */
export function bareName(word: string): string {
  return /^(?:[^:/]+:)?([^:/]+?)(?:\.[A-Za-z].*)?$/.exec(word)?.[1] ?? word;
}

function around(name: string, value: string): string[] {
  const start = value.indexOf(name);
  return [value.slice(0, start), name, value.slice(start + name.length)];
}

function cutAround(value: string, pattern: RegExp, isName: (word: string) => boolean): string[] {
  const pieces: string[] = [];
  let done = 0;
  for (const { 0: word, index } of value.matchAll(pattern)) {
    if (!isName(word)) continue;
    pieces.push(value.slice(done, index), word);
    done = index + word.length;
  }
  return [...pieces, value.slice(done)];
}

/**
 * Cuts a value at its names. A word without `#` counts only in a list, which has at least the share `least` of names. So
 * the id `m` is not found in `d="m 0 0 h 4"`. In a value that `refs` selects, `least` is 0.
 */
function cut(value: string, isName: (word: string) => boolean, least: number): string[] {
  if (isName(value.trim())) return around(value.trim(), value);
  const words = [...value.matchAll(WORD)];
  const isList = words.filter(([word]) => isName(word)).length >= least * words.length;
  const pieces: string[] = [];
  let done = 0;
  for (const [at, { 0: word, 1: fragment, index }] of words.entries()) {
    const last = words[at - 1];
    if (fragment && last && !last[1] && last.index + last[0].length === index && ADDRESS.test(last[0])) continue;
    // In a style sheet, `#a1:hover` and `#a1.wide` refer to `a1`.
    const inFragment = fragment && [fragment, fragment.split(/[.:]/, 1)[0]];
    const name = (inFragment || (least === 0 ? [word, bareName(word)] : isList ? [word] : [])).find(isName);
    if (name === undefined) continue;
    const start = index + word.indexOf(name, fragment || name === word ? 0 : word.indexOf(':') + 1);
    pieces.push(value.slice(done, start), name);
    done = start + name.length;
  }
  return [...pieces, value.slice(done)];
}
