import { XupdiffError } from '../../base/error.js';
import type { Edit, QueryOptions } from '../../types/options.js';
import { attributeMarkup, escapeText } from '../../xml/characters.js';
import { freshPrefix, isNCName, NCNAME } from '../../xml/names.js';
import { read } from '../../xml/parse/read.js';
import { declarationsMarkup } from '../../xml/scope.js';
import { XUPDATE } from '../script.js';
import type { Draft } from './draft.js';

/** The XUpdate instruction for each action of an edit. */
export const INSTRUCTIONS = {
  setAttribute: 'append',
  replace: 'replace',
  insertBefore: 'insert-before',
  insertAfter: 'insert-after',
  append: 'append',
  prepend: 'append',
  set: 'update',
  setFrom: 'update',
  rename: 'rename',
  remove: 'remove',
} as const;

export type Action = keyof typeof INSTRUCTIONS;

export function actionsOf(edit: Edit): Action[] {
  return (Object.keys(INSTRUCTIONS) as Action[]).filter((action) => (edit[action] ?? false) !== false);
}

/** Writes edits as XUpdate. A script stands on its own: it declares its prefixes and binds its variables. */
export class EditScript {
  private readonly xu: string;
  /** The name of the variable that holds the matches of a `setFrom`. */
  private readonly matches: string;

  constructor(
    edits: readonly Edit[],
    private readonly options: QueryOptions,
  ) {
    const texts = JSON.stringify(edits);
    this.xu = freshPrefix('xu', (prefix) => texts.includes(`${prefix}:`) || prefix in (options.namespaces ?? {}));
    this.matches = freshPrefix('matches', (name) => name in (options.variables ?? {}));
  }

  /** The instructions for an edit with one action. */
  instructions(draft: Draft, edit: Edit): string {
    const { xu, options } = this;
    const [action] = actionsOf(edit);
    const select = edit.nth ? `(${edit.select})[${edit.nth}]` : edit.select;
    const argument = action === 'setAttribute' ? Object.keys(edit.setAttribute ?? {}).join(' ') : String(edit[action]);
    const isXml = !/^(set|rename|remove)/.test(action);
    const bindings = prefixesIn(`${select} ${action === 'set' ? '' : argument}`, draft, options);
    const inherited = isXml ? draft.defaultNamespaceAt(select, INSTRUCTIONS[action] === 'append') : '';
    if (inherited) bindings.set('', inherited);
    const declarations = declarationsMarkup(bindings);
    if (isXml) checkFragment(action, argument, declarations, options);
    const element = (name: string, attributes: string, content: string): string =>
      `<${xu}:${name}${attributes}${content === '' ? '/>' : `>${content}</${xu}:${name}>`}`;
    const place = attributeMarkup('select', select) + (action === 'prepend' ? ' child="1"' : '') + declarations;
    const values = action === 'setFrom' ? draft.valuesAt(select, argument) : [];
    if (values.length > 0) {
      const updates = values.map((value, at) =>
        element('update', ` select="$${this.matches}[${at + 1}]"`, escapeText(value)),
      );
      return [element('variable', ` name="${this.matches}"${place}`, ''), ...updates].join('\n');
    }
    const attributes = Object.entries(edit.setAttribute ?? {}).map(([name, value]) =>
      element('attribute', attributeMarkup('name', name), escapeText(String(value))),
    );
    const text = action === 'set' || action === 'rename' ? escapeText(argument) : attributes.join('');
    return element(INSTRUCTIONS[action], place, isXml ? argument : text);
  }

  around(instructions: readonly string[]): string {
    const { xu } = this;
    const variables = Object.entries(this.options.variables ?? {}).map(([name, value]) => {
      const start = `<${xu}:variable${attributeMarkup('name', name)}`;
      const typed = typeof value === 'boolean' ? `${value}()` : `${typeof value}($${name})`;
      return `${start}>${escapeText(String(value))}</${xu}:variable>${start}${attributeMarkup('select', typed)}/>`;
    });
    // The attributes are in another order than in a generated patch, so that `isGenerated` does not take this script
    // for one.
    const root = `<${xu}:modifications version="1.0" xml:space="preserve" xmlns:${xu}="${XUPDATE}">`;
    return [root, ...variables, ...instructions, `</${xu}:modifications>\n`].join('\n');
  }
}

/** The bindings of whatever looks like a prefix in a text, from the options or else from the document. */
function prefixesIn(text: string, draft: Draft, options: QueryOptions): Map<string, string> {
  const bindings = new Map(Object.entries(options.namespaces ?? {}).filter(([prefix]) => isNCName(prefix)));
  for (const [, prefix] of text.includes(':') ? text.matchAll(new RegExp(`(${NCNAME}):(?![:/])`, 'gu')) : []) {
    const uri = prefix === 'xml' ? undefined : draft.namespace(prefix);
    if (uri) bindings.set(prefix, uri);
  }
  return bindings;
}

/** Checks that a fragment is well-formed by itself, so that it cannot close the instruction around it. */
function checkFragment(action: Action, xml: string, declarations: string, { maxDepth, lenient }: QueryOptions): void {
  const unbalanced = 'its start and end tags do not match';
  let reason: string | undefined;
  try {
    const tree = read(`<fragment${declarations}>${xml}</fragment>`, 'fragment', { maxDepth, lenient });
    if (tree.isFragment) reason = unbalanced;
    else if (tree.names.some(({ uri }) => uri === XUPDATE)) reason = "it has XUpdate's own names, which would be run";
  } catch (error) {
    if (!(error instanceof XupdiffError)) throw error;
    reason = /<\/?fragment>/.test(error.reason) ? unbalanced : error.reason;
  }
  if (reason) throw new XupdiffError('BAD_OPTION', `\`${action}\` takes well-formed XML: ${reason}`);
}
