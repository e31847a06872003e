import { XupdiffError } from '../../base/error.js';
import { NONE } from '../../diff/assignment.js';
import { Selector } from '../../diff/rules/selector.js';
import type { SettleOptions } from '../../types/options.js';
import { ATTRIBUTE, TEXT } from '../../xml/tree/columns.js';
import type { Dispute } from '../decide/dispute.js';
import { type Classes, TOP } from '../match/classes.js';
import { BASE, OURS, SIDES, type Side, THEIRS, VERSIONS, type Version } from '../versions.js';

/** The places that `oursAt` and `theirsAt` select: nodes of the base, and those that a side has added. */
export class Rulings {
  /** By class, or by class and attribute name. */
  private readonly sides = new Map<string, Side>();

  constructor(
    private readonly classes: Classes,
    options: SettleOptions,
  ) {
    const parsed = ([BASE, OURS, THEIRS] as const).map((version) => classes.trees[version].original);
    for (const side of SIDES) {
      const xpaths = [options.oursAt, options.theirsAt][side] ?? [];
      for (const version of xpaths.length > 0 ? VERSIONS : []) {
        const tree = classes.trees[version];
        const selector = new Selector(tree.original, parsed, options);
        const selected = new Set(xpaths.flatMap((xpath) => selector.select(xpath)));
        for (let node = 0; node < tree.count; node++) {
          // `//a[2]` may select different nodes in each version, so a side is consulted only for the nodes that it
          // added.
          const counts = version === BASE || classes.matches[version].oldOf(node) === NONE;
          if (counts && selected.has(tree.origin(node))) this.rule(version, node, side);
        }
      }
    }
  }

  /** The side ruled for the dispute's own node, or else for its nearest ancestor that has a ruling. */
  sideFor({ subjects, attribute }: Dispute): Side | undefined {
    const { classes, sides } = this;
    if (sides.size === 0) return undefined;
    const places = [`${subjects[0]}@${attribute}`, ...subjects.map(String)];
    for (let id = subjects[0]; id !== TOP; ) {
      id = classes.parentIn(id, classes.first(id)[0]);
      places.push(`${id}`);
    }
    return sides.get(places.find((place) => sides.has(place)) ?? '');
  }

  /** A ruling on a text is stored for its element, which is what a conflict in text belongs to. */
  private rule(version: Version, node: number, side: Side): void {
    const tree = this.classes.trees[version];
    const kind = tree.kinds[node];
    const id = this.classes.of(version, kind === ATTRIBUTE || kind === TEXT ? tree.parents[node] : node);
    const place = kind === ATTRIBUTE ? `${id}@${tree.name(node).qname}` : `${id}`;
    if ((this.sides.get(place) ?? side) !== side) {
      throw new XupdiffError('BAD_OPTION', '`oursAt` and `theirsAt` both select this node', tree.place(node));
    }
    this.sides.set(place, side);
  }
}
