import type { XmlNode } from '../../xml/edit/node.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import { type Token, tokensOf } from '../../xpath-eval/tokens.js';
import type { Modification } from '../script.js';

// What a script may well do against its author's intent. Scripts rely on these rules, so they stay, and get a warning.

/** Without an argument, these are about the context node. */
const OF_CONTEXT = [
  'name',
  'local-name',
  'namespace-uri',
  'string',
  'string-length',
  'normalize-space',
  'number',
  'text',
  'data',
];

/**
 * The first part of a `value-of` that only makes sense at a match, such as `.`, `@n` or `price`. It is evaluated at the
 * document, where the name of the `root` is the only relative path that finds anything.
 */
export function partForMatch(xpath: string, root: string | undefined): string | undefined {
  const all = tokensOf(xpath).filter(({ depth }) => depth === 0);
  // After `!` the context is another, and after `instance of` comes a type.
  const end = all.findIndex(
    ({ kind, text }) => text === '!' || (kind === 'operator' && /^(instance|cast|castable|treat)$/.test(text)),
  );
  const tokens = end < 0 ? all : all.slice(0, end);
  const partAt = ({ kind, text }: Token, at: number): string | undefined => {
    const [previous, next] = [tokens[at - 1]?.text, tokens[at + 1]];
    if (['/', '//', '::', '@', '?'].includes(previous)) return undefined;
    if (text === '@') return text + (next?.text ?? '');
    if (text === '..' || (text === '.' && next?.text !== '//' && tokens[at + 2]?.text !== root)) return text;
    if (kind === 'call') return OF_CONTEXT.includes(text) && tokens[at + 2]?.text === ')' ? `${text}()` : undefined;
    if (kind === 'axis') return /^(child|descendant)/.test(text) ? undefined : `${text}::`;
    const isKeyword = next?.kind === 'variable' || ['{', '#'].includes(next?.text);
    return kind === 'test' && !isKeyword && ![root, '*'].includes(text.replace(/.*:/, '')) ? text : undefined;
  };
  return tokens.map(partAt).find(Boolean);
}

/** The first new element that has no namespace where its parent has a default one, and so gets `xmlns=""`. */
export function leavesNamespace(
  { kind }: Modification,
  targets: readonly XmlNode[],
  nodes: readonly XmlNode[],
): XmlNode | undefined {
  const isInDefault = (target: XmlNode): boolean => {
    const parent = kind === 'append' || kind === 'update' ? target : target.parentNode;
    return parent?.nodeType === ELEMENT && parent.xmlName.prefix === '' && parent.xmlName.uri !== '';
  };
  const bare = nodes.find((node) => node.nodeType === ELEMENT && node.xmlName.uri === '');
  return bare && kind !== 'rename' && targets.some(isInDefault) ? bare : undefined;
}
