import { opaqueReference } from '../../xml/characters.js';
import { type Name, XML_SPACE } from '../../xml/names.js';
import { ATTRIBUTE, COMMENT, ELEMENT, ENTITY, INSTRUCTION, OPAQUE } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { type Content, EXTENSION, XUPDATE } from '../script.js';
import type { Move, Stretch } from './edit.js';

const CONSTRUCTORS = new Set(['element', 'attribute', 'text', 'comment', 'processing-instruction', 'value-of']);

/** Some processors take a literal element for the constructor with its local name, whatever its namespace. */
export function isMistakable(name: Name): boolean {
  return CONSTRUCTORS.has(name.local);
}

/**
 * Writes new nodes as a script's content: literal XML where every processor reads that correctly, and otherwise
 * constructors.
 */
export class ContentWriter {
  /** By tag, 1 for names that are unsafe in literal XML: XUpdate's elements and ours, and `xml:space`. */
  private readonly hazards: Uint8Array;
  private readonly hasHazards: boolean;
  /** The flags of a node whose value is written with references. */
  private readonly referring: number;

  constructor(
    private readonly tree: Tree,
    private readonly variableOf: (move: Move) => string,
    /** Whether references to internal entities stay references, as those to external ones always do. */
    keepsReferences = false,
  ) {
    this.referring = keepsReferences ? OPAQUE | ENTITY : OPAQUE;
    this.hazards = Uint8Array.from(tree.names, ({ uri, expanded }) =>
      Number(uri === XUPDATE || uri === EXTENSION || expanded === XML_SPACE),
    );
    this.hasHazards = this.hazards.includes(1);
  }

  stretch({ start, end, moves }: Stretch): Content[] {
    return this.siblings(start, end, moves.toReversed(), false);
  }

  value(node: number): Content[] {
    const { tree } = this;
    const plain = tree.kinds[node] !== ATTRIBUTE && !tree.has(node, this.referring);
    if (plain) return [{ kind: 'literal', tree, node }];
    return [
      {
        kind: 'string',
        value: tree.has(node, this.referring & ENTITY) ? withReferences(tree, node) : tree.value(node),
      },
    ];
  }

  attribute(node: number): Content {
    return { kind: 'attribute', name: this.tree.name(node), content: this.value(node) };
  }

  /** `moves` are those still to come, the next one last. */
  private siblings(start: number, end: number, moves: Move[], inLiteral: boolean): Content[] {
    const content: Content[] = [];
    for (let node = start; node < end; ) {
      const move = moves.at(-1)?.start === node ? moves.pop() : undefined;
      content.push(
        move ? { kind: 'value-of', select: { xpath: this.variableOf(move) } } : this.node(node, moves, inLiteral),
      );
      node = move ? move.end : this.tree.subtreeEnds[node];
    }
    return content;
  }

  private node(node: number, moves: Move[], inLiteral: boolean): Content {
    const { tree } = this;
    const kind = tree.kinds[node];
    if (kind === ELEMENT) return this.element(node, moves, inLiteral);
    // Some processors drop a literal comment or processing instruction unless it is inside a literal element.
    if (inLiteral || (kind !== COMMENT && kind !== INSTRUCTION)) return this.value(node)[0];
    const content: Content[] = [{ kind: 'string', value: tree.value(node) }];
    return kind === COMMENT
      ? { kind: 'comment', content }
      : { kind: 'processing-instruction', name: tree.name(node), content };
  }

  private element(node: number, moves: Move[], inLiteral: boolean): Content {
    const { tree } = this;
    const name = tree.name(node);
    const [first, end] = [tree.firstChild(node), tree.subtreeEnds[node]];
    const hasMoves = (moves.at(-1)?.start ?? end) < end;
    const canBeLiteral = !hasMoves && (inLiteral || !isMistakable(name)) && !this.isHazardous(node, end);
    if (canBeLiteral && !tree.has(node, this.referring)) return { kind: 'literal', tree, node };
    const attributes = tree.attributes(node);
    // Only the references need `xd:entity`, so the tag around them can stay literal, which is shorter.
    if (canBeLiteral && !attributes.some((attribute) => tree.has(attribute, this.referring))) {
      return { kind: 'tag', tree, node, content: this.siblings(first, end, moves, true) };
    }
    const content = attributes.map((each) => this.attribute(each)).concat(this.siblings(first, end, moves, false));
    return { kind: 'element', name, declarations: tree.declarations(node), content };
  }

  private isHazardous(start: number, end: number): boolean {
    const { tree } = this;
    for (let node = start; this.hasHazards && node < end; node++) {
      if (!this.hazards[tree.tags[node]]) continue;
      if (tree.kinds[node] === ELEMENT) return true;
      if (tree.name(node).expanded === XML_SPACE && tree.value(node) !== 'preserve') return true;
    }
    return false;
  }
}

/** The value of a text or an attribute, in which each reference to an internal entity is opaque. */
function withReferences(tree: Tree, node: number): string {
  const { entities } = tree.prolog;
  return tree.valueSource(node).replace(/<!\[CDATA\[.*?\]\]>|&([^;]+);|[^<&]+/gs, (piece, name = '') => {
    if (entities.replacement(name) !== undefined) return opaqueReference(name);
    return tree.kinds[node] === ATTRIBUTE ? entities.attribute(piece) : entities.text(piece);
  });
}
