import { ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { type Assignment, NONE } from '../assignment.js';
import type { Keys } from '../identity/keys.js';
import type { Relation, Relations } from './relation.js';

/** A node as the search sees it: one to decide, or a pinned neighbour that gives context. */
export interface Vertex {
  readonly node: number;
  /** While undecided, the same as `label`. Afterwards, a number shared only with its partner, or `DROPPED`. */
  colour: number;
  readonly label: number;
  readonly edges: Edge[];
}

export interface Edge {
  readonly from: Vertex;
  readonly to: Vertex;
}

export const DROPPED = -1;

/**
 * What one search decides: the free nodes whose label occurs on both sides, and the relations that they take part in.
 */
export class Region {
  /** In the order of decision: rarest label first, then document order. */
  readonly olds: Vertex[];
  /** The new vertices, by label. */
  readonly candidates: Vertex[][] = [];
  readonly oldEdges: Edge[];
  readonly newEdges: Edge[];
  /** Colours below this are taken by labels and by context. */
  readonly firstPairColour: number;

  constructor(assignment: Assignment, relations: Relations, oldNodes: Iterable<number>, newNodes: Iterable<number>) {
    const { before, after } = assignment;
    const numbers = new Map<string, number>();
    const number = (label: string): number => numbers.get(label) ?? numbers.set(label, numbers.size).size - 1;
    const vertex = (node: number, label: number): Vertex => ({
      node,
      colour: label,
      label,
      edges: [],
    });
    const allOlds = Array.from(oldNodes, (x) => vertex(x, number(labelOf(before, assignment.oldKeys, x))));
    const news = Array.from(newNodes, (y) =>
      vertex(y, numbers.get(labelOf(after, assignment.newKeys, y)) ?? NONE),
    ).filter(({ label }) => label !== NONE);
    for (let label = 0; label < numbers.size; label++) this.candidates.push([]);
    for (const fresh of news) this.candidates[fresh.label].push(fresh);
    const frequency = this.candidates.map((candidates) => candidates.length);
    for (const { label } of allOlds) frequency[label]++;
    this.olds = allOlds
      .filter(({ label }) => this.candidates[label].length > 0)
      .sort((a, b) => frequency[a.label] - frequency[b.label] || a.node - b.node);

    const context = (x: number): number =>
      x === NONE || assignment.newOf(x) === NONE || !assignment.sameLabel(x, assignment.newOf(x))
        ? NONE
        : number(`#${x}`);
    this.oldEdges = connect(this.olds, relations[0], context);
    this.newEdges = connect(news, relations[1], (y) => context(assignment.oldOf(y)));
    this.firstPairColour = numbers.size;
  }
}

function labelOf(tree: Tree, keys: Keys, node: number): string {
  const detail = tree.kinds[node] === ELEMENT ? keys.declaredValue(node) : tree.value(node);
  return `${tree.kinds[node]}${tree.name(node).expanded}${detail === undefined ? '' : `\0${detail}`}`;
}

/** The relations among the vertices, and between them and the nodes to which `context` gives a colour. */
function connect(vertices: Vertex[], relation: Relation, context: (node: number) => number): Edge[] {
  const inside = new Map(vertices.map((vertex) => [vertex.node, vertex]));
  const edges: Edge[] = [];
  const outside = (node: number): Vertex | undefined => {
    const colour = context(node);
    return colour === NONE ? undefined : { node, colour, label: colour, edges: [] };
  };
  const link = (from: Vertex | undefined, to: Vertex | undefined): void => {
    if (!from || !to) return;
    const edge = { from, to };
    edges.push(edge);
    from.edges.push(edge);
    if (to !== from) to.edges.push(edge);
  };
  for (const vertex of vertices) {
    for (const target of relation.targets(vertex.node)) link(vertex, inside.get(target) ?? outside(target));
    for (const source of relation.sources(vertex.node)) if (!inside.has(source)) link(outside(source), vertex);
  }
  return edges;
}
