import type { XmlNode } from '../../../xml/edit/node.js';
import { XML_NAMESPACE } from '../../../xml/names.js';
import { ELEMENT } from '../../../xml/tree/columns.js';
import { type Family, fail, type OrEmpty } from './family.js';

/** Documents and expressions have no URI of their own, so only `xml:base` gives a base URI. */
export const URI_FUNCTIONS: Family = {
  'static-base-uri()': '()',
  'document-uri()': '()',
  'document-uri($node as node()?)': '()',
  'base-uri()': 'base-uri($focus)',
  'base-uri(node()?) -> xs:anyURI?': baseOf,
  'resolve-uri(xs:string?; xs:string) -> xs:anyURI?': (reference: OrEmpty<string>, base?: string) => {
    if (reference === null || partsOf(reference).scheme) return reference;
    if (base === undefined) fail('FONS0005', 'there is no static base URI; give resolve-uri() a base');
    const { scheme, authority, path } = partsOf(base);
    if (!scheme || !(authority || path.startsWith('/'))) fail('FORG0002', `"${base}" cannot be a base URI`);
    return resolve(reference, base);
  },
  'escape-html-uri(xs:string?) -> xs:string': (uri: OrEmpty<string>) =>
    (uri ?? '').replace(/[^ -~]+/g, encodeURIComponent),
};

function baseOf(node: OrEmpty<XmlNode>): string | undefined {
  if (!node) return undefined;
  const outer = baseOf(node.parentNode);
  const own = node.nodeType === ELEMENT ? node.getAttributeNodeNS(XML_NAMESPACE, 'base')?.value : undefined;
  return own === undefined || outer === undefined ? (own ?? outer) : resolve(own, outer);
}

/** Each part keeps its punctuation, and is '' if missing. */
function partsOf(uri: string): Record<'scheme' | 'authority' | 'path' | 'query' | 'fragment', string> {
  const [, scheme = '', authority = '', path, query = '', fragment] =
    /^([a-z][a-z\d+.-]*:)?(\/\/[^/?#]*)?([^?#]*)(\?[^#]*)?(.*)$/is.exec(uri) as RegExpExecArray;
  return { scheme, authority, path, query, fragment };
}

/**
 * Resolves a reference by RFC 3986. `URL` would also escape characters and rewrite the host, and needs an absolute
 * base.
 */
function resolve(reference: string, baseUri: string): string {
  const { scheme, authority, path, query, fragment } = partsOf(reference);
  if (scheme) return reference;
  const base = partsOf(baseUri);
  if (authority) return base.scheme + authority + withoutDots(path) + query + fragment;
  const start = base.scheme + base.authority;
  if (!path) return start + base.path + (query || base.query) + fragment;
  const folder = base.path.slice(0, base.path.lastIndexOf('/') + 1) || (base.authority && '/');
  return start + withoutDots(path.startsWith('/') ? path : folder + path) + query + fragment;
}

function withoutDots(path: string): string {
  const kept: string[] = [];
  for (const segment of path.replace(/(?<=^|\/)\.\.?$/, '$&/').split('/')) {
    if (segment === '.') continue;
    if (segment !== '..' || (kept.at(-1) ?? '..') === '..') kept.push(segment);
    else if (kept.length > 1 || kept[0] !== '') kept.pop();
  }
  return kept.join('/');
}
