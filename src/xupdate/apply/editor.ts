import { Fault } from '../../base/error.js';
import { isBlank } from '../../xml/characters.js';
import { laidOutIn, removeLineOf } from '../../xml/edit/indentation.js';
import { joinText, setText } from '../../xml/edit/join.js';
import { REFILLED, type XmlNode } from '../../xml/edit/node.js';
import type { Name } from '../../xml/names.js';
import type { Declarations } from '../../xml/scope.js';
import { checkValue } from '../../xml/serialize/spelling.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, INSTRUCTION, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { cdata, instructionData, valueOfAll } from './construct.js';

/** The changes that instructions make to a tree. Each throws a `Fault` where XML would not allow the result. */
export class Editor {
  /** Text nodes that may now be adjacent to other text nodes. */
  private seams: XmlNode[] = [];
  /** The number of instructions that are finished. */
  turn = 0;
  /** By text node, the last turn in which it was joined with another. */
  private readonly joined = new WeakMap<XmlNode, number>();

  constructor(
    private readonly script: Tree,
    private readonly rules: { readonly lenient?: boolean; readonly indent?: boolean; readonly keepsSpelling?: boolean },
  ) {}

  wasJoinedSince(text: XmlNode, turn: number): boolean {
    return (this.joined.get(text) ?? -1) >= turn;
  }

  /** Puts nodes among the children of `parent`, before `next` or last. Attributes go on the parent. */
  insert(parent: XmlNode, nodes: readonly XmlNode[], next: XmlNode | null): void {
    if (!parent.isContainer) throw new Fault('only an element can be given children');
    const [laidOut, place] = (this.rules.indent && laidOutIn(parent, nodes, next)) || [nodes, next];
    const refusesText = parent.nodeType === DOCUMENT && !this.rules.lenient;
    for (const node of laidOut) {
      if (refusesText && node.nodeType === TEXT && isBlank(node.value)) continue;
      if ((refusesText && node.nodeType === TEXT) || (parent.nodeType === DOCUMENT && node.nodeType === ATTRIBUTE)) {
        throw new Fault(`${node.nodeType === TEXT ? 'text' : 'an attribute'} cannot stand outside the root element`);
      }
      const namesake = node.nodeType === ATTRIBUTE ? parent.attributeMap.get(node.xmlName.expanded) : undefined;
      if (namesake?.xmlName.qname === node.xmlName.qname) namesake.setValue(node.value);
      else parent.insert(node, place);
      if (node.nodeType === TEXT) this.seams.push(node);
    }
  }

  insertBeside(target: XmlNode, nodes: readonly XmlNode[], next: XmlNode | null): void {
    if (!target.parentNode) throw new Fault('the selected node has no parent');
    if (target.nodeType === ATTRIBUTE && nodes.some((node) => node.nodeType !== ATTRIBUTE)) {
      throw new Fault('only attributes can be put beside an attribute');
    }
    this.insert(target.parentNode, nodes, next);
  }

  remove(target: XmlNode): void {
    if (target.nodeType === DOCUMENT) throw new Fault('the document itself cannot be removed');
    if (this.rules.indent) removeLineOf(target);
    for (const neighbour of [target.previousSibling, target.nextSibling]) {
      if (neighbour?.nodeType === TEXT) this.seams.push(neighbour);
    }
    target.remove();
  }

  replace(target: XmlNode, nodes: readonly XmlNode[]): void {
    const { parentNode: parent } = target;
    if (target.nodeType === ATTRIBUTE && parent && nodes.every((node) => node.nodeType === ATTRIBUTE)) {
      target.remove();
      this.insert(parent, nodes, null);
    } else if (target.nodeType === ATTRIBUTE) this.setValue(target, nodes);
    else {
      this.insertBeside(target, nodes, target);
      this.remove(target);
    }
  }

  update(target: XmlNode, nodes: readonly XmlNode[]): void {
    const [only, ...more] = nodes.filter((node) => node.nodeType !== TEXT || !isBlank(node.value));
    const isRewritten = only?.nodeType === target.nodeType && more.length === 0;
    if (target.isContainer) this.setContent(target, nodes);
    else if (isRewritten && (target.nodeType === COMMENT || target.nodeType === INSTRUCTION)) {
      target.setValue(only.value);
      if (only.xmlName.qname !== target.xmlName.qname) target.rename(only.xmlName);
    } else this.setValue(target, nodes);
  }

  private setContent(target: XmlNode, nodes: readonly XmlNode[]): void {
    const { firstChild: first } = target;
    const isText = nodes.length === 1 && nodes[0].nodeType === TEXT;
    // Updating the text that is there keeps its manner of spelling, such as CDATA.
    if (isText && first?.nodeType === TEXT && !first.nextSibling) {
      const text = first.clone();
      this.setText(text, nodes);
      target.removeChildren();
      target.insert(text);
    } else if (isText && !first && this.hasCdata(target)) {
      target.insert(cdata(nodes[0]));
      target.changed |= REFILLED;
    } else {
      target.removeChildren();
      this.insert(target, nodes, null);
    }
  }

  private setValue(target: XmlNode, nodes: readonly XmlNode[]): void {
    const value = valueOfAll(nodes, this.script);
    checkValue(target.nodeType, value);
    if (target.nodeType === TEXT && value === '') this.remove(target);
    else if (target.nodeType === TEXT && nodes.every((node) => node.nodeType === TEXT)) this.setText(target, nodes);
    else target.setValue(target.nodeType === INSTRUCTION ? instructionData(value) : value);
  }

  /**
   * The text takes the spelling of the new pieces. With `keepsSpelling`, a CDATA section stays one, and `caf&#233;`
   * stays as it is when set to `café`.
   */
  private setText(text: XmlNode, pieces: readonly XmlNode[]): void {
    const isPlain = this.rules.keepsSpelling && !pieces.some((piece) => this.hasCdata(piece));
    if (isPlain && text.value === valueOfAll(pieces, this.script)) return;
    if (this.hasCdata(text)) text.setValue(valueOfAll(pieces, this.script));
    else setText(text, pieces);
  }

  private hasCdata({ tree, index }: XmlNode): boolean {
    return Boolean(this.rules.keepsSpelling && tree?.hasCdata(index));
  }

  declare(target: XmlNode, declarations: Declarations): void {
    if (target.nodeType !== ELEMENT) throw new Fault('only an element can declare namespaces');
    target.declarations = declarations;
  }

  rename(target: XmlNode, name: Name): void {
    const namesake = target.nodeType === ATTRIBUTE ? target.parentNode?.attributeMap.get(name.expanded) : undefined;
    if (namesake && namesake !== target) throw new Fault(`the element has an attribute "${name.qname}" already`);
    target.rename(name);
  }

  /**
   * Ends an instruction. Adjacent texts are joined only now, so that the selected nodes stay distinct while it runs.
   */
  finish(): void {
    for (const seam of this.seams) {
      let first = seam;
      while (first.previousSibling?.nodeType === TEXT) first = first.previousSibling;
      for (const piece of joinText(first)) this.joined.set(piece, this.turn);
    }
    this.seams = [];
    this.turn++;
  }
}
