import { excerpt, type Place, XupdiffError } from '../xml/error.js';
import type { XmlNode } from '../xml/node.js';
import type { Environment, Item } from './environment.js';
import { evaluateSimple } from './simple.js';
import { parseSimple, type Simple } from './simple-syntax.js';
import { compileXPath1 } from './xpath1.js';
import { evaluateXPath3 } from './xpath3/evaluate.js';

/** An XPath, ready to be evaluated many times. */
export class Expression {
  private readonly simple: Simple | undefined;
  private compiled: ReturnType<typeof compileXPath1> | undefined;

  constructor(
    readonly text: string,
    /** Where it stands. Asked only on failure, since lines are costly to count. */
    private readonly place: () => Place = () => ({}),
  ) {
    this.simple = parseSimple(text);
  }

  /** Nodes come in document order. */
  evaluate(context: XmlNode, environment: Environment): readonly Item[] {
    try {
      if (this.simple && !environment.anyDefaultNamespace) return evaluateSimple(this.simple, context, environment);
      if (environment.version === '3.1') return evaluateXPath3(this.text, context, environment);
      this.compiled ??= compileXPath1(this.text);
      return this.compiled(context, environment);
    } catch (error) {
      const { message, cause } = error instanceof Error ? error : new Error(String(error));
      const code = error instanceof XupdiffError && error.code === 'LIMIT' ? 'LIMIT' : 'BAD_XPATH';
      const reason = `in the XPath "${excerpt(this.text, 200)}": ${explain(message, environment)}`;
      throw new XupdiffError(code, reason, this.place(), { cause });
    }
  }
}

function explain(message: string, { version, anyDefaultNamespace }: Environment): string {
  if (version === '3.1') return message;
  // The XPaths of a comparison's options have no other version.
  const advice = anyDefaultNamespace ? '' : '; for XPath 3.1, add --xpath 3.1';
  if (message.startsWith('Unknown function')) return `XPath 1.0 has no${message.slice('Unknown'.length)}()${advice}`;
  return /parse error|^Unexpected/.test(message) ? `this is not valid XPath 1.0${advice}` : message;
}
