import { excerpt, type Place, XupdiffError } from '../base/error.js';
import type { XmlNode } from '../xml/edit/node.js';
import { type Environment, type Item, UnboundPrefix, xpath3 } from './environment.js';
import { evaluateSimple } from './simple.js';
import { parseSimple, type Simple } from './simple-syntax.js';
import { type Token, tokensOf } from './tokens.js';
import { compileXPath1 } from './xpath1.js';

/** An XPath, ready to be evaluated many times. */
export class Expression {
  /** Null if the expression is outside the subset in simple-syntax.ts, and undefined until it is parsed. */
  private simple: Simple | null | undefined = undefined;
  private compiled: ReturnType<typeof compileXPath1> | undefined = undefined;

  constructor(
    readonly text: string,
    /** The expression's place in its input. Called only on failure, since counting lines is slow. */
    private readonly place: () => Place = () => ({}),
  ) {}

  /** Nodes come in document order. */
  evaluate(context: XmlNode, environment: Environment): readonly Item[] {
    try {
      if (this.simple === undefined) this.simple = parseSimple(this.text, environment.version) ?? null;
      if (this.simple) return evaluateSimple(this.simple, context, environment);
      if (environment.version === '3.1') return xpath3.get('XPath 3.1')(this.text, context, environment);
      this.compiled ??= compileXPath1(this.text, environment.defaultNamespace);
      return this.compiled(context, environment);
    } catch (error) {
      const { message, cause } = error instanceof Error ? error : new Error(String(error));
      const code = error instanceof XupdiffError && error.code === 'LIMIT' ? 'LIMIT' : 'BAD_XPATH';
      const reason = `in the XPath "${excerpt(this.text, 200)}": ${explain(message, this.text, context, environment)}`;
      throw new XupdiffError(code, reason, this.place(), {
        cause,
        xpath: this.text,
        prefix: error instanceof UnboundPrefix ? error.prefix : undefined,
      });
    }
  }
}

function explain(message: string, xpath: string, context: XmlNode, environment: Environment): string {
  const isSyntax = /parse error|^Unexpected|^Unterminated|^XPST0003/.test(message);
  const unpaired = isSyntax ? unpairedMark(xpath) : undefined;
  if (unpaired) return `this is not valid XPath ${environment.version}: ${unpaired}`;
  if (environment.version === '3.1' || !(isSyntax || message.startsWith('Unknown function'))) return message;
  const helps = isXPath3(xpath, context, environment);
  const cause = isSyntax ? 'this is not valid XPath 1.0' : `XPath 1.0 has no${message.slice('Unknown'.length)}()`;
  return helps ? `${cause}; for XPath 3.1, add \`xpath: '3.1'\`` : cause;
}

/** Names the first bracket or quote that has no partner. */
function unpairedMark(xpath: string): string | undefined {
  const open: Token[] = [];
  const at = ({ text, start }: Token): string => `the ${text} at character ${start + 1}`;
  for (const token of tokensOf(xpath)) {
    const mark = token.text;
    if (mark === '"' || mark === "'") return `${at(token)} is never closed`;
    if (mark === '(' || mark === '[') open.push(token);
    if (mark !== ')' && mark !== ']') continue;
    const opener = open.pop();
    if (!opener) return `${at(token)} closes nothing`;
    if (opener.text !== (mark === ')' ? '(' : '[')) return `${at(opener)} is never closed`;
  }
  return open.length > 0 ? `${at(open[0])} is never closed` : undefined;
}

/** Whether XPath 3.1 has the expression's syntax and functions. It is wrapped in `if (false())`, so never runs. */
function isXPath3(xpath: string, context: XmlNode, environment: Environment): boolean {
  if (!xpath3.isProvided) return false;
  try {
    xpath3.get('XPath 3.1')(`if (false()) then (${xpath}) else ()`, context, { ...environment, version: '3.1' });
    return true;
  } catch (error) {
    return !/XPST00(03|17)/.test(String(error));
  }
}
