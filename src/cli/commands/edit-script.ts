import { type ParsedDocument, type QueryOptions, query, XupdiffError } from '../../index.js';
import { attributeMarkup, escapeText } from '../../xml/characters.js';
import { freshPrefix, isNCName, isQName, NCNAME } from '../../xml/names.js';
import { read } from '../../xml/parse/read.js';
import { declarationsMarkup } from '../../xml/scope.js';
import { prefixesOf } from '../../xml/tree/prefixes.js';
import { Trouble } from '../command.js';
import { withFlags } from '../messages.js';

export const ACTIONS = [
  'set-attribute',
  'replace',
  'insert-before',
  'insert-after',
  'append',
  'prepend',
  'set',
  'rename',
  'remove',
] as const;

export interface Change {
  readonly action: (typeof ACTIONS)[number];
  readonly argument: string;
}

/** One change to the nodes that an XPath selects; or several attributes, which one instruction sets. */
export interface Edit {
  readonly select: string;
  readonly changes: readonly Change[];
}

/** Writes edits as XUpdate. A script stands on its own: it declares its prefixes and binds its variables. */
export class EditScript {
  private readonly xu: string;

  constructor(
    edits: readonly Edit[],
    private readonly options: QueryOptions,
  ) {
    const texts = JSON.stringify(edits);
    this.xu = freshPrefix('xu', (prefix) => texts.includes(`${prefix}:`) || prefix in (options.namespaces ?? {}));
  }

  /** `document` is as the edits before this one have left it. */
  instruction(document: ParsedDocument, { select, changes }: Edit): string {
    const { xu, options } = this;
    const [{ action, argument }] = changes;
    const isXml = !/^(set|set-attribute|rename|remove)$/.test(action);
    const names = changes.map((change) =>
      action === 'set-attribute' ? change.argument.split('=')[0] : change.argument,
    );
    const bindings = prefixesIn(`${select} ${action === 'set' ? '' : names.join(' ')}`, document, options);
    const inherited = isXml ? defaultNamespaceAt(document, select, action, options) : '';
    if (inherited) bindings.set('', inherited);
    const declarations = declarationsMarkup(bindings);
    if (isXml) checkFragment(changes[0], declarations, options);
    const renamed: Record<string, string> = { set: 'update', prepend: 'append', 'set-attribute': 'append' };
    const tag = `${xu}:${renamed[action] ?? action}`;
    const start = `<${tag}${attributeMarkup('select', select)}${action === 'prepend' ? ' child="1"' : ''}${declarations}`;
    if (action === 'set-attribute')
      return `${start}>${changes.map((each) => this.attribute(each.argument)).join('')}</${tag}>`;
    return action === 'remove' ? `${start}/>` : `${start}>${isXml ? argument : escapeText(argument)}</${tag}>`;
  }

  around(instructions: readonly string[]): string {
    const { xu } = this;
    const variables = Object.entries(this.options.variables ?? {}).map(([name, value]) => {
      const start = `<${xu}:variable${attributeMarkup('name', name)}`;
      return `${start}>${escapeText(String(value))}</${xu}:variable>${start}${attributeMarkup('select', `string($${name})`)}/>`;
    });
    // In another order than a generated patch has them, so that this is not held to the spelling of those.
    const root = `<${xu}:modifications version="1.0" xml:space="preserve" xmlns:${xu}="http://www.xmldb.org/xupdate">`;
    return [root, ...variables, ...instructions, `</${xu}:modifications>\n`].join('\n');
  }

  private attribute(argument: string): string {
    const [name] = argument.split('=', 1);
    if (name === argument || !isQName(name)) throw new Trouble(`--set-attribute takes NAME=VALUE, not "${argument}"`);
    return `<${this.xu}:attribute${attributeMarkup('name', name)}>${escapeText(argument.slice(name.length + 1))}</${this.xu}:attribute>`;
  }
}

/** What look like prefixes in a text, as the options or else the document bind them. */
function prefixesIn(text: string, document: ParsedDocument, options: QueryOptions): Map<string, string> {
  const bindings = new Map(Object.entries(options.namespaces ?? {}).filter(([prefix]) => isNCName(prefix)));
  const inDocument = prefixesOf([read(document, 'document', options)]);
  for (const [, prefix] of text.includes(':') ? text.matchAll(new RegExp(`(${NCNAME}):(?![:/])`, 'gu')) : []) {
    const uri = prefix === 'xml' ? undefined : (bindings.get(prefix) ?? inDocument(prefix));
    if (uri) bindings.set(prefix, uri);
  }
  return bindings;
}

/** New elements without a prefix get the namespace that they would have if typed into the file, at the first match. */
function defaultNamespaceAt(
  document: ParsedDocument,
  select: string,
  action: Change['action'],
  options: QueryOptions,
): string {
  if (!read(document, 'document', options).declared.some(([prefix]) => prefix === '')) return '';
  const axis = action === 'append' || action === 'prepend' ? 'ancestor-or-self' : 'ancestor';
  const unprefixed = "*[not(contains(name(), ':'))]";
  try {
    const around = `(${select})[1]/${axis}::${unprefixed}[1] | /${unprefixed}[1]`;
    return String(query(document, `string(namespace-uri((${around})[last()]))`, options)[0]);
  } catch (error) {
    // The applier reports this, in terms of the user's own XPath.
    if (error instanceof XupdiffError && error.code === 'BAD_XPATH') return '';
    throw error;
  }
}

/** Once it is known to be balanced, it cannot close the instruction around it. */
function checkFragment({ action, argument }: Change, declarations: string, { maxDepth, lenient }: QueryOptions): void {
  const unbalanced = 'its start and end tags do not match';
  let reason: string | undefined;
  try {
    if (read(`<fragment${declarations}>${argument}</fragment>`, 'fragment', { maxDepth, lenient }).isFragment)
      reason = unbalanced;
  } catch (error) {
    if (!(error instanceof XupdiffError)) throw error;
    reason = /<\/?fragment>/.test(error.reason) ? unbalanced : error.reason;
  }
  if (reason) throw new Trouble(`--${action} takes well-formed XML: ${withFlags(reason)}`);
}
