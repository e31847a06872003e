import type { Name } from '../xml/names.js';

// What a browser does with whitespace, which a document in these two namespaces need not say.

const SVG = 'http://www.w3.org/2000/svg';
const XHTML = 'http://www.w3.org/1999/xhtml';

/** Whether whitespace among the element's children is displayed, even at the start of a line. */
export function showsSpacing({ uri, local }: Name): boolean {
  return uri === SVG ? local === 'text' : uri === XHTML && (local === 'pre' || local === 'textarea');
}

/** Whether a line break beside the element would be displayed as a space. */
export function flowsInline({ uri, local }: Name): boolean {
  return (
    uri === XHTML && /^(a|abbr|b|cite|code|del|em|i|img|ins|kbd|mark|q|s|small|span|strong|su[bp]|u|var)$/.test(local)
  );
}
