import { hasOpaque } from '../xml/characters.js';
import { kindTest } from '../xml/edit/node-test.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../xml/tree/columns.js';
import { Positions } from '../xml/tree/positions.js';
import type { Tree } from '../xml/tree/tree.js';

/** The attributes and children that best tell an element from its siblings, best first. */
const KEY_NAMES = [
  /^@?(.*:)?id$/i,
  /^@(.*:)?(key|name|ident|include)$/i,
  /^artifactId$/,
  /^@/,
  /(id|key|name|title)$/i,
  /./,
];
/** A longer value would bury the path. */
const LONGEST_VALUE = 80;
/** Only the first few attributes and children are tried, since each costs a pass over the siblings. */
const MOST_FIELDS = 6;

/** Paths as people would write them: `dependency[artifactId='junit']/version`. */
export class ReadablePaths {
  private readonly positions: Positions;
  private readonly steps = new Map<number, string>();
  /** By parent, element name and field: how many siblings have each value. */
  private readonly tallies = new Map<string, Map<string, number>>();

  constructor(private readonly tree: Tree) {
    this.positions = new Positions(tree);
  }

  path(node: number): string {
    let path = '';
    for (let at = node; at !== 0; at = this.tree.parents[at]) path = `/${this.step(at)}${path}`;
    return path || '/';
  }

  private step(node: number): string {
    const { tree, positions } = this;
    const kind = tree.kind(node);
    if (kind === ATTRIBUTE) return positions.step(node);
    if (positions.isAlone(node)) return kind === ELEMENT ? tree.name(node).qname : kindTest(kind);
    const step = this.steps.get(node) ?? (kind === ELEMENT ? this.keyedStep(node) : undefined) ?? positions.step(node);
    this.steps.set(node, step);
    return step;
  }

  private keyedStep(element: number): string | undefined {
    const { tree } = this;
    const fields = this.fieldsOf(element).slice(0, MOST_FIELDS);
    for (const pattern of KEY_NAMES) {
      for (const field of fields.filter((each) => pattern.test(this.label(each)))) {
        const value = tree.stringValue(field);
        const fits = value !== '' && value.length <= LONGEST_VALUE && !/['\t\n]/.test(value) && !hasOpaque(value);
        if (fits && this.tally(element, field).get(value) === 1)
          return `${tree.name(element).qname}[${this.label(field)}='${value}']`;
      }
    }
    return undefined;
  }

  /** The attributes, and the children that hold nothing but text. */
  private fieldsOf(element: number): number[] {
    const { tree } = this;
    const isField = (child: number): boolean =>
      tree.kinds[child] === ELEMENT &&
      tree.firstChild(child) === tree.subtreeEnds[child] - 1 &&
      tree.kinds[tree.subtreeEnds[child] - 1] === TEXT;
    return tree.attributes(element).concat(tree.children(element).filter(isField));
  }

  private label(field: number): string {
    return (this.tree.kinds[field] === ATTRIBUTE ? '@' : '') + this.tree.name(field).qname;
  }

  private tally(element: number, field: number): Map<string, number> {
    const { tree } = this;
    const [name, label] = [tree.name(element).expanded, this.label(field)];
    const key = `${tree.parents[element]} ${label} ${name}`;
    let tally = this.tallies.get(key);
    if (tally) return tally;
    tally = new Map();
    this.tallies.set(key, tally);
    for (const sibling of tree.children(tree.parents[element])) {
      if (tree.name(sibling).expanded !== name) continue;
      const values = this.fieldsOf(sibling).flatMap((each) =>
        this.label(each) === label ? tree.stringValue(each) : [],
      );
      for (const value of new Set(values)) tally.set(value, (tally.get(value) ?? 0) + 1);
    }
    return tally;
  }
}
