import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Dispute } from '../decide/dispute.js';
import { changer, OURS, type Side, type Version } from '../versions.js';

/**
 * The merged tree is made of pieces: new markup, source that is copied, and conflicts. A child is a function,
 * which builds it when it is printed, so that a deep document needs no deep stack.
 */
export type Piece = string | SourceSpan | Choice | readonly Piece[] | (() => Piece);

export interface SourceSpan {
  readonly tree: Tree;
  readonly start: number;
  readonly stop: number;
}

/** A conflict, as a node of the merged tree. The document is well-formed with either side's branch in its place. */
export interface Choice {
  readonly dispute: Dispute;
  readonly branch: (version: Version) => Piece;
  /** Whether the branches may have many lines in common, which are then left outside the markers. */
  readonly isPartial?: boolean;
}

export function isEmpty(piece: Piece): boolean {
  if (typeof piece !== 'object') return piece === '';
  if ('length' in piece) return piece.every(isEmpty);
  return 'tree' in piece && piece.start === piece.stop;
}

/** The markup of a piece that has no conflict. */
export function sourceOf(piece: Piece): string {
  if (typeof piece !== 'object') return typeof piece === 'string' ? piece : sourceOf(piece());
  if ('length' in piece) return piece.map(sourceOf).join('');
  return 'tree' in piece ? piece.tree.bytes.toString('utf8', piece.start, piece.stop) : '';
}

/** Whether there is a conflict in a piece, other than inside its children. */
export function hasChoice(piece: Piece): boolean {
  return typeof piece === 'object' && ('length' in piece ? piece.some(hasChoice) : 'dispute' in piece);
}

/** The side whose source to take, by the three-way rule. A change of line ends alone yields to any other change. */
export function sourceChanger(sourceIn: (version: Version) => string): Side | undefined {
  return changer(sourceIn) ?? changer((version) => normalizeLineEnds(sourceIn(version)));
}

/** Like `sourceChanger`, but ours wins if both changed, since spelling is not worth a conflict. */
export function speller(sourceIn: (version: Version) => string): Side {
  return sourceChanger(sourceIn) ?? OURS;
}
