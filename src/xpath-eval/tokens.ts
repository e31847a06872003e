import { lazily } from '../platform/optional.js';
import { NCNAME } from '../xml/names.js';

/**
 * - `test`: a test for a name, such as `item`, `dc:title` or `*`;
 * - `call`: the name of a function or of a kind test, before its `(`;
 * - `axis`: the name of an axis, before its `::`;
 * - `operator`: a word or `*` between two operands, such as `div` or `return`;
 * - `mark`: punctuation, and a quote that is never closed.
 */
export type TokenKind = 'literal' | 'number' | 'variable' | 'test' | 'call' | 'axis' | 'operator' | 'mark';

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  readonly start: number;
  /** How many predicates it is in. Their own brackets are outside. */
  readonly depth: number;
}

const pattern = lazily(() => {
  const name = `(?:Q\\{[^{}]*\\}|(?:${NCNAME}|\\*):(?!:|=))?(?:${NCNAME}|\\*)`;
  const number = '(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?';
  return new RegExp(
    `\\(:.*?:\\)|("[^"]*"|'[^']*')|(${number})|(\\$\\s*${name})|(${name})(?=\\s*(\\(|::)|)|(::|//|\\.\\.|\\S)`,
    'gsu',
  );
});

/**
 * The tokens of an XPath of either version, which need not be valid, without spaces and comments. Whether a word is a name
 * or an operator follows from the token before it, as in section 3.7 of XPath 1.0.
 */
export function tokensOf(xpath: string): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  for (const { 0: text, 1: literal, 2: number, 3: variable, 4: name, 5: next, 6: mark, index } of xpath.matchAll(
    pattern(),
  )) {
    const word = endsOperand(tokens.at(-1)) ? 'operator' : next === '(' ? 'call' : next ? 'axis' : 'test';
    const kind =
      (literal && 'literal') || (number && 'number') || (variable && 'variable') || (name && word) || (mark && 'mark');
    if (!kind) continue;
    if (text === ']') depth--;
    tokens.push({ kind, text, start: index, depth });
    if (text === '[') depth++;
  }
  return tokens;
}

function endsOperand(token: Token | undefined): boolean {
  if (token?.kind === 'mark') return [')', ']', '}', '.', '..'].includes(token.text);
  return token !== undefined && !['call', 'axis', 'operator'].includes(token.kind);
}

/** The XPath with some of its tokens written otherwise. */
export function withTokens(
  xpath: string,
  rewrite: (token: Token, at: number, all: readonly Token[]) => string | undefined,
): string {
  let [result, done] = ['', 0];
  const tokens = tokensOf(xpath);
  for (const [at, token] of tokens.entries()) {
    const text = rewrite(token, at, tokens);
    if (text === undefined) continue;
    result += xpath.slice(done, token.start) + text;
    done = token.start + token.text.length;
  }
  return result + xpath.slice(done);
}

/** Rewrites each name that tests for elements and has no prefix. */
export function withElementNames(xpath: string, rewrite: (local: string) => string): string {
  return withTokens(xpath, ({ kind, text }, at, all) => {
    const axis = all[at - 1]?.text === '::' ? all[at - 2]?.text : all[at - 1]?.text === '@' && 'attribute';
    const isElement = kind === 'test' && axis !== 'attribute' && axis !== 'namespace';
    return isElement && !/[:*{]/.test(text) ? rewrite(text) : undefined;
  });
}

/** The name in `$name`. */
export function variableIn({ kind, text }: Token): string | undefined {
  return kind === 'variable' ? text.slice(1).trim() : undefined;
}

/** Splits an XPath that ends in a step such as `/@id` or `/namespace::p` into the path before that, and the name. */
export function withoutLastStep(xpath: string, axis: '@' | 'namespace'): [path: string, name: string] | undefined {
  const wanted = axis === '@' ? ['/', '@'] : ['/', axis, '::'];
  const last = tokensOf(xpath).slice(-wanted.length - 1);
  const isSuch = last.length > wanted.length && last[0].start > 0 && wanted.every((text, at) => last[at].text === text);
  return isSuch ? [xpath.slice(0, last[0].start), last[wanted.length].text] : undefined;
}

/** The local names that an XPath tests for. */
export function namesTestedBy(xpath: string): Set<string> {
  return new Set(tokensOf(xpath).flatMap(({ kind, text }) => (kind === 'test' ? text.replace(/^.*[:}]/, '') : [])));
}
