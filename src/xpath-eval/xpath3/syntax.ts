import type { IDocumentWriter, ISimpleNodesFactory } from 'fontoxpath';
import { ELEMENT, TEXT } from '../../xml/tree/columns.js';
import { engine, OWN_NAMESPACE } from './engine.js';
import { Memo } from './memo.js';

/** A node of an expression's syntax tree, in XQueryX's terms. Trees are shared: never change a finished one. */
export class Syntax {
  constructor(
    readonly kind: string,
    readonly children: Syntax[] = [],
    public text = '',
    /** How a name is qualified. */
    readonly qualifier: { prefix?: string; URI?: string } = {},
  ) {}

  child(kind: string): Syntax | undefined {
    return this.children.find((child) => child.kind === kind);
  }

  with(children: Syntax[]): Syntax {
    return new Syntax(this.kind, children, this.text, this.qualifier);
  }

  /** Whether one of these functions is named anywhere inside. */
  mentions(...names: string[]): boolean {
    if (this.kind === 'functionName') return names.includes(this.text);
    return this.children.some((child) => child.mentions(...names));
  }

  // The engine reads a syntax tree as an XQueryX DOM, so the remaining members imitate a DOM element.
  readonly nodeType = ELEMENT;
  readonly namespaceURI = 'http://www.w3.org/2005/XQueryX';
  readonly prefix = null;

  get localName(): string {
    return this.kind;
  }

  get nodeName(): string {
    return this.kind;
  }

  get attributes(): { localName: string; value: string }[] {
    return Object.entries(this.qualifier).map(([localName, value]) => ({ localName, value }));
  }

  get childNodes(): readonly object[] {
    return this.text ? [{ nodeType: TEXT, data: this.text }] : this.children;
  }
}

const unprefixed = (qname: string): string => qname.slice(qname.indexOf(':') + 1);

const BUILDER = {
  createElementNS: (_: string, qname: string) => new Syntax(unprefixed(qname)),
  createTextNode: (text: string) => text,
  createComment: () => '',
  insertBefore(parent: Syntax, child: Syntax | string): void {
    if (typeof child === 'string') parent.text += child;
    else parent.children.push(child);
  },
  setAttributeNS(node: Syntax, _: string, qname: string, value: string): void {
    node.qualifier[unprefixed(qname) as 'prefix' | 'URI'] = value;
  },
} as unknown as ISimpleNodesFactory & IDocumentWriter;

const parsed = new Memo<Syntax>();

export function parse(expression: string): Syntax {
  return parsed.get(expression, () => {
    const parts = parseModule(expression).children.flatMap((part) =>
      part.kind === 'mainModule' ? part.children : part,
    );
    if (parts[0].kind !== 'queryBody') throw notXPath();
    return parts[0].children[0];
  });
}

function parseModule(expression: string): Syntax {
  try {
    return engine().parseScript<Syntax>(expression, { annotateAst: false }, BUILDER, BUILDER);
  } catch (error) {
    const { position } = error as { position?: { start: { offset: number } } };
    if (!position) throw error;
    if (/\bnamespace\s*$/.test(expression.slice(0, position.start.offset)) && expression[position.start.offset] === ':')
      throw new Error('XPST0010: the namespace axis is only in XPath 1.0; use in-scope-prefixes()');
    throw new Error(`XPST0003: this is not valid XPath 3.1, from character ${position.start.offset + 1} on`);
  }
}

export function notXPath(): Error {
  return new Error('XPST0003: this is XQuery, not XPath');
}

export function node(kind: string, ...children: Syntax[]): Syntax {
  return new Syntax(kind, children);
}

export function literal(text: string): Syntax {
  return node('stringConstantExpr', new Syntax('value', [], text));
}

export function nameOf(local: string, uri = OWN_NAMESPACE): Syntax {
  return new Syntax('functionName', [], local, { URI: uri });
}

export function call(name: Syntax, ...args: Syntax[]): Syntax {
  return node('functionCallExpr', name, node('arguments', ...args));
}

/** `array { items }`. The engine refuses to pass attributes to our functions in a sequence, but not in an array. */
export function arrayOf(items: Syntax): Syntax {
  return node('arrayConstructor', node('curlyArray', node('arrayElem', items)));
}

/** `let $name := value return body` */
export function letIn(name: string, value: Syntax, body: Syntax): Syntax {
  const variable = node('typedVariableBinding', new Syntax('varName', [], name, { prefix: '' }));
  const clause = node('letClause', node('letClauseItem', variable, node('letExpr', value)));
  return node('flworExpr', clause, node('returnClause', body));
}

/** `if (condition) then yes else no` */
export function choice(condition: Syntax, yes: Syntax, no: Syntax): Syntax {
  return node('ifThenElseExpr', node('ifClause', condition), node('thenClause', yes), node('elseClause', no));
}

/**
 * Wraps an expression as the module that the engine runs. The engine's type inference confuses variables of one name in
 * different scopes, which gives wrong results. So the body goes inside a `!` with a single parenthesized operand:
 * inference skips that, and the value is the same.
 */
export function moduleOf(body: Syntax): Syntax {
  return node('module', node('mainModule', node('queryBody', node('simpleMapExpr', node('sequenceExpr', body)))));
}
