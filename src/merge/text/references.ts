import { childElements } from '../../diff/identity/fields.js';
import { isMixed } from '../../diff/walk.js';
import { Bytes } from '../../platform/index.js';
import type { Limits } from '../../types/options.js';
import { parse } from '../../xml/parse/parse.js';
import { OPAQUE, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';

const REFERENCES_AND_SPACE = /^(?:[ \t\r\n]|&(?!(?:lt|gt|amp|quot|apos);)[^\s#&;<]+;)+$/;

/**
 * In a list of elements, a reference such as `&author;` to an external DTD's entity stands for one more item. The tree
 * has it as text, which would make the whole list count as prose. So for the time of a merge each such reference is
 * written as a processing instruction, which is a child like any other.
 */
export class ReferenceItems {
  /** The start of those instructions' targets. No version has it anywhere. */
  private marker = 'entity-';

  constructor(
    versions: readonly Tree[],
    private readonly limits: Limits,
  ) {
    while (versions.some((tree) => tree.has(0, OPAQUE) && tree.source.original.includes(`<?${this.marker}`)))
      this.marker += '-';
  }

  /** The same document with its references as items. */
  itemized(tree: Tree): Tree {
    const { source } = tree;
    const pieces: Uint8Array[] = [];
    let done = 0;
    for (const text of this.textsInLists(tree)) {
      const [start, stop] = [tree.sourceStarts[text], tree.sourceEnds[text]].map((offset) =>
        source.originalOffset(offset),
      );
      pieces.push(
        source.original.subarray(done, start),
        Bytes.from(tree.markup(text).replace(/&([^;]+);/g, `<?${this.marker}$1?>`)),
      );
      done = stop;
    }
    if (pieces.length === 0) return tree;
    return parse(
      { text: Bytes.concat([...pieces, source.original.subarray(done)]), form: source.form },
      source.input,
      this.limits,
    );
  }

  restored(text: string): string {
    return text.replace(new RegExp(`<\\?${this.marker}([^?]+)\\?>`, 'g'), '&$1;');
  }

  private textsInLists(tree: Tree): number[] {
    const found: number[] = [];
    for (let node = 0; node < tree.count; node = tree.has(node, OPAQUE) ? node + 1 : tree.subtreeEnds[node]) {
      if (!tree.has(node, OPAQUE) || !isMixed(tree, node)) continue;
      const texts = tree.children(node).filter((child) => tree.kinds[child] === TEXT && !tree.isBlank(child));
      const isItems = (text: number): boolean =>
        REFERENCES_AND_SPACE.test(tree.markup(text)) &&
        /^(?:\s|\uFFFE[^\uFFFF]*\uFFFF)+$/.test(tree.value(text)) &&
        !tree.source.touchesExpansion(tree.sourceStarts[text], tree.sourceEnds[text]);
      if (childElements(tree, node, 1).length > 0 && texts.every(isItems)) for (const text of texts) found.push(text);
    }
    return found.sort((a, b) => a - b);
  }
}
