import { type QueryOptions, query, XupdiffError } from '../../index.js';
import { attributeMarkup, escapeText } from '../../xml/characters.js';
import { freshPrefix, isNCName, NCNAME } from '../../xml/names.js';
import { declarationsMarkup } from '../../xml/scope.js';
import { Trouble } from '../command.js';

export const ACTIONS = [
  'replace',
  'insert-before',
  'insert-after',
  'append',
  'prepend',
  'set',
  'rename',
  'remove',
] as const;

export interface Edit {
  readonly select: string;
  readonly nth: number | undefined;
  readonly action: (typeof ACTIONS)[number];
  readonly argument: string;
}

/** The script for one edit. It stands on its own: it declares its prefixes and binds its variables. */
export function editScript(xml: Uint8Array, edit: Edit, options: QueryOptions): string {
  const { action, argument } = edit;
  const select = edit.nth === undefined ? edit.select : `(${edit.select})[${edit.nth}]`;
  const isText = action === 'set' || action === 'rename';
  const isXml = !isText && action !== 'remove';
  const bindings = prefixesIn(`${select} ${action === 'set' ? '' : argument}`, xml, options);
  const xu = freshPrefix('xu', (prefix) => bindings.has(prefix));
  const inherited = isXml ? defaultNamespaceAt(xml, select, action, options) : '';
  if (inherited) bindings.set('', inherited);
  const declarations = declarationsMarkup(bindings);
  if (isXml) checkFragment(edit, declarations, options);

  const variables = Object.entries(options.variables ?? {}).map(([name, value]) => {
    const start = `<${xu}:variable${attributeMarkup('name', name)}`;
    return `${start}>${escapeText(String(value))}</${xu}:variable>${start}${attributeMarkup('select', `string($${name})`)}/>\n`;
  });
  const tag = `${xu}:${action === 'set' ? 'update' : action === 'prepend' ? 'append' : action}`;
  const start = `<${tag}${attributeMarkup('select', select)}${action === 'prepend' ? ' child="1"' : ''}`;
  const instruction =
    action === 'remove' ? `${start}/>` : `${start}>${isText ? escapeText(argument) : argument}</${tag}>`;
  // In another order than a generated patch has them, so that this is not held to the spelling of those.
  const root = `<${xu}:modifications version="1.0" xml:space="preserve" xmlns:${xu}="http://www.xmldb.org/xupdate"${declarations}>`;
  return `${root}\n${variables.join('')}${instruction}\n</${xu}:modifications>\n`;
}

/** What look like prefixes in a text, as the options or else the root element bind them. */
function prefixesIn(text: string, xml: Uint8Array, options: QueryOptions): Map<string, string> {
  const given = new Map(Object.entries(options.namespaces ?? {}).filter(([prefix]) => isNCName(prefix)));
  const found = Array.from(text.matchAll(new RegExp(`(${NCNAME}):(?![:/])`, 'gu')), ([, prefix]) => prefix);
  const open = [...new Set(found)].filter((prefix) => prefix !== 'xml' && !given.has(prefix));
  if (open.length === 0) return given;
  const lookups = open.map((prefix) => `/*/namespace::${prefix},$separator`);
  const plain = { ...options, xpath: '1.0', defaultNamespace: '', variables: { separator: '\n' } } as const;
  const uris = String(query(xml, `concat(${lookups.join()})`, plain)[0]).split('\n');
  for (const [at, prefix] of open.entries()) if (uris[at]) given.set(prefix, uris[at]);
  return given;
}

/** New elements without a prefix get the namespace that they would have if typed into the file, at the first match. */
function defaultNamespaceAt(xml: Uint8Array, select: string, action: Edit['action'], options: QueryOptions): string {
  const axis = action === 'append' || action === 'prepend' ? 'ancestor-or-self' : 'ancestor';
  const unprefixed = "*[not(contains(name(), ':'))]";
  try {
    const around = `(${select})[1]/${axis}::${unprefixed}[1] | /${unprefixed}`;
    return String(query(xml, `string(namespace-uri((${around})[last()]))`, options)[0]);
  } catch (error) {
    // The applier reports this, in terms of the user's own XPath.
    if (error instanceof XupdiffError && error.code === 'BAD_XPATH') return '';
    throw error;
  }
}

/** Once it is known to be balanced, it cannot close the instruction around it. */
function checkFragment({ action, argument }: Edit, declarations: string, { maxDepth }: QueryOptions): void {
  try {
    query(`<fragment${declarations}>${argument}</fragment>`, '/*[0]', { maxDepth });
  } catch (error) {
    if (!(error instanceof XupdiffError)) throw error;
    const reason = /<\/?fragment>/.test(error.reason) ? 'its start and end tags do not match' : error.reason;
    throw new Trouble(`--${action} takes well-formed XML: ${reason}`);
  }
}
