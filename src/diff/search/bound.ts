import { DROPPED, type Edge, type Region, type Vertex } from './region.js';

/**
 * An upper bound on the relations that can still be retained. Relations are classed by the colours of their two ends,
 * and a class can retain at most the smaller of its old and new counts. A decision only splits classes, so the bound
 * never rises. Once every vertex is decided, the bound is exact.
 */
export class Bound {
  retainable = 0;
  /** By class: the number of old relations minus the number of new ones. */
  private readonly surplus = new Map<number, number>();
  private readonly colours: number;

  constructor(region: Region) {
    this.colours = region.firstPairColour + region.olds.length;
    for (const edge of region.oldEdges) this.add(edge, 1);
    for (const edge of region.newEdges) this.add(edge, -1);
  }

  /** `side` is 1 for an old vertex and -1 for a new one. */
  recolour(vertex: Vertex, side: 1 | -1, colour: number): void {
    for (const edge of vertex.edges) this.remove(edge, side);
    vertex.colour = colour;
    for (const edge of vertex.edges) this.add(edge, side);
  }

  /** Whether any relation of a decided old vertex is retained. */
  retainsAny(vertex: Vertex): boolean {
    return vertex.edges.some((edge) => this.surplus.get(this.classOf(edge)) === 0);
  }

  private add(edge: Edge, side: number): void {
    const key = this.classOf(edge);
    if (key === DROPPED) return;
    const surplus = this.surplus.get(key) ?? 0;
    if (surplus * side < 0) this.retainable++;
    this.surplus.set(key, surplus + side);
  }

  private remove(edge: Edge, side: number): void {
    const key = this.classOf(edge);
    if (key === DROPPED) return;
    const surplus = this.surplus.get(key) as number;
    if (surplus * side <= 0) this.retainable--;
    this.surplus.set(key, surplus - side);
  }

  private classOf({ from, to }: Edge): number {
    return from.colour === DROPPED || to.colour === DROPPED ? DROPPED : from.colour * this.colours + to.colour;
  }
}
