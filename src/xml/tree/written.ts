import { Bytes } from '../../platform/index.js';
import type { Tree } from './tree.js';

/** An attribute or declaration as the source has it: ` name = "value"` in four parts. */
export interface Written {
  /** Where `qname` starts, in the text after the element's name. */
  readonly at: number;
  readonly space: string;
  readonly qname: string;
  readonly equals: string;
  readonly quoted: string;
}

const WRITTEN = /([ \t\r\n]+)([^ \t\r\n=]+)([ \t\r\n]*=[ \t\r\n]*)("[^"]*"|'[^']*')/gy;

/** The items in the part of a start tag that follows the element's name. */
export function writtenIn(rest: string): Written[] {
  const written: Written[] = [];
  for (let found = WRITTEN.exec(rest); found; found = WRITTEN.exec(rest)) {
    const [, space, qname, equals, quoted] = found;
    written.push({ at: found.index + space.length, space, qname, equals, quoted });
  }
  return written;
}

/** The items of a parsed start tag, and the space after the last. `offsetOf` finds an item in the source. */
export function splitTag(
  tree: Tree,
  element: number,
): { written: Written[]; trail: string; offsetOf(item: Written): number } {
  const nameStop = tree.sourceStarts[element] + 1 + Bytes.byteLength(tree.name(element).qname);
  const rest = tree.bytes.toString('utf8', nameStop, tree.contentStart(element));
  const written = writtenIn(rest);
  const last = written.at(-1);
  const length = last ? last.at + last.qname.length + last.equals.length + last.quoted.length : 0;
  return {
    written,
    trail: rest.slice(length).replace(/\/?>$/, ''),
    offsetOf: ({ at }) => nameStop + Bytes.byteLength(rest.slice(0, at)),
  };
}
