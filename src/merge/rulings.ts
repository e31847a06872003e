import { XupdiffError } from '../base/error.js';
import { NONE } from '../diff/assignment.js';
import { Selector } from '../diff/rules/selector.js';
import type { SettleOptions } from '../types/options.js';
import { ATTRIBUTE, TEXT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import { type Both, both, SIDES, type Side, type Versions } from './sides.js';

/** Where a conflict is: at a node of the base, or more exactly at an attribute of it or at its two new children. */
export interface Spot {
  readonly b: number;
  readonly attribute?: string;
  readonly added?: Both<number>;
}

/** The places that `oursAt` and `theirsAt` select: nodes of the base, and those that a side has added. */
export class Rulings {
  /** By node, or by node and attribute name. */
  private readonly inBase = new Map<number | string, Side>();
  private readonly added = both(() => new Map<number | string, Side>());

  constructor(
    private readonly versions: Versions,
    options: SettleOptions,
  ) {
    const { base, trees, matches } = versions;
    for (const side of SIDES) {
      const xpaths = [options.oursAt, options.theirsAt][side] ?? [];
      const selected = (tree: Tree): number[] => {
        const selector = xpaths.length > 0 ? new Selector(tree, [base, ...trees], options) : undefined;
        return xpaths.flatMap((xpath) => selector?.select(xpath) ?? []);
      };
      for (const b of selected(base)) rule(this.inBase, base, b, side, (element) => element);
      for (const adder of SIDES) {
        const [tree, match] = [trees[adder], matches[adder]];
        for (const node of selected(tree).filter((each) => match.oldOf(each) === NONE)) {
          if (tree.kinds[node] === ATTRIBUTE || tree.kinds[node] === TEXT)
            rule(this.inBase, tree, node, side, (element) => match.oldOf(element));
          else rule(this.added[adder], tree, node, side, (element) => element);
        }
      }
    }
  }

  sideAt({ b, attribute, added }: Spot): Side | undefined {
    const exact = SIDES.map((side) => added && this.added[side].get(added[side])).find((side) => side !== undefined);
    let side = exact ?? this.inBase.get(`${b}@${attribute}`) ?? this.inBase.get(b);
    for (let above = b; side === undefined && above !== 0; ) {
      above = this.versions.base.parents[above];
      side = this.inBase.get(above);
    }
    return side;
  }
}

/** A conflict in a text is one of its element. `inBase` gives the number by which that element is known. */
function rule(
  rulings: Map<number | string, Side>,
  tree: Tree,
  node: number,
  side: Side,
  inBase: (element: number) => number,
): void {
  const kind = tree.kinds[node];
  const owner = inBase(kind === ATTRIBUTE || kind === TEXT ? tree.parents[node] : node);
  if (owner === NONE) return;
  const place = kind === ATTRIBUTE ? `${owner}@${tree.name(node).qname}` : owner;
  if ((rulings.get(place) ?? side) !== side) {
    throw new XupdiffError('BAD_OPTION', '`oursAt` and `theirsAt` both select this node', tree.place(node));
  }
  rulings.set(place, side);
}
