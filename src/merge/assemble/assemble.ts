import { declarationsMarkup, outermostScope, type Scope } from '../../xml/scope.js';
import { COMMENT, ELEMENT } from '../../xml/tree/columns.js';
import { isMixed } from '../../xml/tree/elements.js';
import type { Dispute } from '../decide/dispute.js';
import { unwrapped } from '../decide/edits.js';
import type { Places } from '../decide/places.js';
import { type Classes, TOP } from '../match/classes.js';
import { BASE, changer, OURS, SIDES, three, VERSIONS, type Version } from '../versions.js';
import { mergedChildren } from './children.js';
import type { Frame } from './frame.js';
import { type Head, Heads } from './head.js';
import { DOCTYPE } from './items.js';
import type { Splits } from './lists.js';
import { isEmpty, type Piece, sourceChanger, speller } from './piece.js';
import { soleAuthor } from './quiet.js';
import { mergedLines } from './regions.js';
import { type Children, type Shift, Siblings } from './siblings.js';

/** Builds the merged tree from the top down. A class is built from its members, under whichever parents they have. */
export class Assembler {
  private readonly classes: Classes;
  private readonly heads: Heads;

  constructor(
    private readonly places: Places,
    private readonly frame: Frame,
    private readonly splits: Splits,
  ) {
    this.classes = places.classes;
    this.heads = new Heads(places.classes, splits);
  }

  document(): Piece {
    const scope = outermostScope(this.classes.trees[OURS].isLenient);
    return [this.frame.declaration, this.content(TOP, VERSIONS, scope)];
  }

  private node(id: number, scope: Scope, shift?: Shift, winner?: Version): Piece {
    const { classes, heads } = this;
    const author = soleAuthor(this.places, id, scope);
    // A new element may have to be reindented.
    if (author !== undefined && !(shift && classes.isNew(id))) return this.source(id, author);
    // If a class is kept although one side removed it, its content comes from the other side alone.
    const present = VERSIONS.filter((version) => classes.has(id, version));
    const versions = classes.isShared(id) ? present : present.slice(0, 1);
    if (classes.kind(id) !== ELEMENT) return versions.length === 1 ? this.source(id, versions[0]) : this.leaf(id);
    const isField = versions.every((version) => classes.childrenIn(id, version).length === 0);
    const asIn = (side: Version): Piece =>
      this.element(id, heads.own(id, side, scope), isField ? [side] : versions, shift);
    if (versions.length === 1) return asIn(versions[0]);
    if (winner !== undefined && this.places.unmerged.has(id)) {
      const hasText = versions.some((version) => isMixed(...classes.at(id, version)));
      return this.element(id, heads.own(id, winner, scope), isField || hasText ? [winner] : versions, shift);
    }
    const head = (isField && this.overField(id)) || heads.merged(id, scope);
    if ('scope' in head) return this.element(id, head, versions, shift);
    return { dispute: head, branch: (side) => (side === BASE ? this.source(id, BASE) : asIn(side)), isPartial: true };
  }

  /**
   * A dispute if one side renames a field and the other changes it too. The name may be a type: `<true/>` and
   * `<string>abc</string>` must not merge to `<true>abc</true>`.
   */
  private overField(id: number): Dispute | undefined {
    const { classes } = this;
    const typedValueIn = (version: Version): string => {
      const [tree, node] = classes.at(id, version);
      return classes.has(id, version) ? `${tree.name(node).local} ${unwrapped(tree.stringValue(node))}` : '';
    };
    const [ours, theirs] = SIDES.map((side) => typedValueIn(side).split(' ', 1)[0]);
    if (ours === theirs || changer(typedValueIn) !== undefined) return undefined;
    return { kind: 'value', subjects: [id], valueIn: (version) => classes.shown(id, version) };
  }

  private element(id: number, head: Head, versions: readonly Version[], shift?: Shift): Piece {
    const content = this.content(id, versions, head.scope, shift);
    const endingIn = (version: Version): string => {
      const [tree, node] = this.classes.at(id, versions.includes(version) ? version : versions[0]);
      return tree.bytes.toString('utf8', tree.contentStop(node), tree.sourceEnds[node]).replace(/^<\/[^\s>]+/, '');
    };
    const ending = endingIn(speller(endingIn));
    if (ending === '' && isEmpty(content)) return [head.pieces, '/>'];
    return [head.pieces, '>', content, `</${head.qname}${ending || '>'}`];
  }

  private content(id: number, versions: readonly Version[], scope: Scope, shift?: Shift): Piece {
    const { doctype } = this.frame;
    const children: Children = {
      keepsDoctype: doctype !== undefined,
      isSplit: this.splits.has(id),
      built: (child, ...rest) => (child === DOCTYPE ? (doctype ?? '') : this.node(child, scope, ...rest)),
      authorOf: (child) => soleAuthor(this.places, child, scope),
      copied: (child, version) => this.copy(child, version, scope),
    };
    return mergedChildren(new Siblings(this.places, id, versions, children, shift));
  }

  /** A comment merges by lines, and a processing instruction only as a whole. */
  private leaf(id: number): Piece {
    const { classes } = this;
    const side = sourceChanger((each) =>
      classes.has(id, each) ? classes.trees[each].markup(classes.member(id, each)) : '',
    );
    if (side !== undefined) return this.source(id, side);
    const valueIn = (version: Version): string | undefined => classes.shown(id, version);
    const merged = classes.kind(id) === COMMENT ? mergedLines(three((version) => valueIn(version) ?? '')) : undefined;
    if (merged !== undefined && !/--|-$/.test(merged)) return `<!--${merged}-->`;
    const dispute: Dispute = { kind: 'value', subjects: [id], valueIn };
    return { dispute, branch: (version) => this.source(id, version), isPartial: true };
  }

  /** A class exactly as one version has it, plus any namespace declarations that it inherited in that version. */
  private copy(id: number, version: Version, scope: Scope): Piece {
    const [tree, node] = this.classes.at(id, version);
    if (tree.kinds[node] !== ELEMENT) return this.source(id, version);
    const head = this.heads.own(id, version, scope);
    const bindings = new Map([['', ''], ...tree.scope(node).bindings()]);
    const missing = new Map([...bindings].filter(([prefix, uri]) => head.scope.lookup(prefix) !== uri));
    const [start, stop] = [tree.contentStart(node), tree.sourceEnds[node]];
    return [head.pieces, start === stop ? '/>' : [declarationsMarkup(missing), '>', { tree, start, stop }]];
  }

  private source(id: number, version: Version): Piece {
    const [tree, node] = this.classes.at(id, version);
    return this.classes.has(id, version) ? { tree, start: tree.sourceStarts[node], stop: tree.sourceEnds[node] } : '';
  }
}
