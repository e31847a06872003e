import { XupdiffError } from '../base/error.js';
import { match } from '../diff/matcher.js';
import type { ApplyOptions, DomDocument, DomElement, XmlInput } from '../types/options.js';
import { isDom } from '../xml/dom.js';
import { read } from '../xml/parse/read.js';
import { updateDom } from '../xupdate/apply/update-dom.js';
import { patched } from './apply.js';
import { withOptions } from './boundary.js';

/**
 * Applies a patch, or several in turn, to a DOM in place, wholly or not at all. Nodes that stay or move are the same objects
 * afterwards.
 */
export function patchDom(
  node: DomDocument | DomElement,
  patch: XmlInput | readonly XmlInput[],
  options: ApplyOptions = {},
): void {
  withOptions(options, (options) => {
    if (!isDom(node)) throw new XupdiffError('NOT_XML', 'expected a DOM Document or Element', { input: 'document' });
    const before = read(node, 'document', options);
    updateDom(node, match(before, patched(before, patch, options), {}).assignment);
  });
}
