// The part of XPath that generated scripts use, and that most hand-written ones stay within. It means the same in
// XPath 1.0 and 3.1. Anything else goes to a general engine.

export type Predicate =
  | { readonly kind: 'range'; readonly from: number; readonly to: number }
  | { readonly kind: 'last' }
  | { readonly kind: 'attribute'; readonly qname: string; readonly value: string };

export interface Step {
  /** A qualified name, one with `@` in front, `*`, or a kind test such as `text()`. */
  readonly test: string;
  readonly predicate: Predicate | undefined;
}

export interface Path {
  /** `$name`, `/` for the root, or `.` for the context node. */
  readonly start: string;
  readonly filter: Predicate | undefined;
  readonly steps: readonly Step[];
}

export interface Substring {
  readonly of: Path;
  readonly start: number;
  readonly length: number | undefined;
}

export type Simple =
  | { readonly kind: 'union'; readonly paths: readonly Path[] }
  | { readonly kind: 'concat'; readonly pieces: readonly (string | Substring)[] };

// Looser than XML's names, and far quicker to compile. A name that XML forbids matches nothing.
const NCNAME = '[A-Za-z_\\xc0-\\uffff][\\w.\\xb7\\xc0-\\uffff-]*';
const QNAME = `${NCNAME}(?::${NCNAME})?`;
const VARIABLE = new RegExp(`\\$${NCNAME}`, 'y');
const TEST = new RegExp(`(?:node|text|comment|processing-instruction)\\(\\)|\\*|@?${QNAME}`, 'y');
const POSITION = /\[(?:(\d+)|position\(\)>=(\d+) and position\(\)<=(\d+)|last\(\))\]/y;
const ATTRIBUTE_IS = new RegExp(`\\[@(${QNAME}) *= *(?:'([^']*)'|"([^"]*)")\\]`, 'y');
const LITERAL = /'([^']*)'|"([^"]*)"/y;
const SUBSTRING_END = /,(\d+)(?:,(\d+))?\)/y;

/** Undefined if the expression is not simple, which says nothing about whether it is valid. */
export function parseSimple(expression: string): Simple | undefined {
  const reader = new Reader(expression);
  const simple = reader.simple();
  return reader.at === expression.length ? simple : undefined;
}

class Reader {
  at = 0;

  constructor(private readonly text: string) {}

  simple(): Simple | undefined {
    if (this.skip('concat(')) {
      const pieces = this.list(',', () => this.piece());
      return pieces && pieces.length > 1 && this.skip(')') ? { kind: 'concat', pieces } : undefined;
    }
    if (this.text.startsWith('substring(')) {
      const piece = this.piece();
      return piece === undefined ? undefined : { kind: 'concat', pieces: [piece] };
    }
    const paths = this.list('|', () => this.path());
    return paths && { kind: 'union', paths };
  }

  private piece(): string | Substring | undefined {
    const literal = this.match(LITERAL);
    if (literal) return literal[1] ?? literal[2];
    const of = this.skip('substring(') ? this.path() : undefined;
    const end = of && this.match(SUBSTRING_END);
    return end ? { of, start: Number(end[1]), length: end[2] === undefined ? undefined : Number(end[2]) } : undefined;
  }

  private path(): Path | undefined {
    const variable = this.match(VARIABLE)?.[0];
    const filter = variable ? this.predicate() : undefined;
    const rooted = this.skip('/');
    const start = variable ?? (rooted ? '/' : '.');
    if (variable ? !rooted : rooted && this.at === this.text.length) return { start, filter, steps: [] };
    const steps = this.list('/', () => this.step());
    return steps && { start, filter, steps };
  }

  private step(): Step | undefined {
    const test = this.match(TEST)?.[0];
    return test === undefined ? undefined : { test, predicate: this.predicate() };
  }

  private predicate(): Predicate | undefined {
    if (!this.text.startsWith('[', this.at)) return undefined;
    const position = this.match(POSITION);
    if (position) {
      const [, only, from = only, to = only] = position;
      return from === undefined ? { kind: 'last' } : { kind: 'range', from: Number(from), to: Number(to) };
    }
    const attribute = this.match(ATTRIBUTE_IS);
    return attribute ? { kind: 'attribute', qname: attribute[1], value: attribute[2] ?? attribute[3] } : undefined;
  }

  private list<Entry>(separator: string, read: () => Entry | undefined): Entry[] | undefined {
    const entries: Entry[] = [];
    do {
      const entry = read();
      if (entry === undefined) return undefined;
      entries.push(entry);
    } while (this.skip(separator));
    return entries;
  }

  private skip(text: string): boolean {
    const found = this.text.startsWith(text, this.at);
    if (found) this.at += text.length;
    return found;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }
}
