import type { Misfit } from '../../types/results.js';
import { isSpace } from '../../xml/bytes.js';
import { ATTRIBUTE, ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { tokensOf, variableIn } from '../../xpath-eval/tokens.js';
import { EXTENSION, type Instruction, XUPDATE } from '../script.js';

/** Collects the edits of an anchored patch that are not made. */
export interface Rejected {
  misfits: Misfit[];
  instructions: Instruction[];
}

/** The script's element for an instruction. */
export function elementOf(instruction: Instruction): number {
  return ('select' in instruction && instruction.select?.at) || ('at' in instruction && instruction.at) || 0;
}

/** The text of a patch with only some of its instructions, and the variables and conditions that those need. */
export function patchOf(script: Tree, instructions: readonly Instruction[]): string {
  const wanted = new Set(instructions.map(elementOf));
  const source = (start: number, stop: number): string => script.bytes.toString('utf8', start, stop);
  const used = new Set<string>();
  /** An element with the space before it, or '' if it is not needed. Goes backwards, from a variable's uses to itself. */
  const kept = (node: number): string => {
    const { expanded } = script.name(node);
    let start = script.sourceStarts[node];
    while (isSpace(script.bytes[start - 1])) start--;
    let markup = source(start, script.sourceEnds[node]);
    const isList = node === script.root || expanded === `{${XUPDATE}}if`;
    if (isList) {
      const children = script.children(node).filter((child) => script.kinds[child] === ELEMENT);
      const inner = children.reverse().map(kept).reverse().join('');
      markup = inner && `${source(start, script.contentStart(node))}${inner}\n</${script.name(node).qname}>`;
    } else if (expanded === `{${XUPDATE}}variable`) {
      if (!used.has(String(script.attributeValue(node, 'name')).trim())) return '';
    } else if (!wanted.has(node) && expanded !== `{${EXTENSION}}anchored`) return '';
    for (
      let each = node;
      markup !== '' && each < (isList ? script.firstChild(node) : script.subtreeEnds[node]);
      each++
    ) {
      if (script.kinds[each] !== ATTRIBUTE) continue;
      for (const token of tokensOf(script.value(each))) used.add(variableIn(token) ?? '');
    }
    return markup;
  };
  return `${kept(script.root).trimStart()}\n`;
}
