// The part of XPath that generated scripts use, and that most hand-written ones stay within. It means the same in
// XPath 1.0 and 3.1. Anything else goes to a general engine.

export type Position =
  { readonly kind: 'range'; readonly from: number; readonly to: number } | { readonly kind: 'last' };

/** `[field='value']`, `[contains(field,'value')]` and the like. `[field]` alone is `has`. */
export interface Condition {
  readonly kind: 'equals' | 'contains' | 'starts-with' | 'has';
  /** The steps of the field's path: `['a', '@b']` for `a/@b`, and empty for `.`. */
  readonly field: readonly FieldStep[];
  readonly value: string;
}

export interface FieldStep {
  readonly test: string;
  /** The step's own predicate: the condition in `field[@name='id']`, or the position in `td[2]`. */
  readonly only?: Condition | number | undefined;
}

export interface Step {
  /** `descendant` stands for `//`. */
  readonly axis: 'child' | 'descendant' | 'following-sibling' | 'preceding-sibling' | 'self';
  /** A qualified name, one with `@` in front, `*`, or a kind test such as `text()`. */
  readonly test: string;
  readonly conditions: readonly Condition[];
  /** A position among the nodes that meet the conditions. */
  readonly position: Position | undefined;
}

export interface Path {
  /** `$name`, `/` for the root, or `.` for the context node. */
  readonly start: string;
  readonly filter: Position | undefined;
  readonly steps: readonly Step[];
}

export interface Substring {
  readonly of: Path;
  readonly start: number;
  readonly length: number | undefined;
}

export type Simple =
  | { readonly kind: 'union' | 'count'; readonly paths: readonly Path[] }
  | { readonly kind: 'concat'; readonly pieces: readonly (string | Substring)[] };

// Looser than XML's names, and far quicker to compile. A name that XML forbids matches nothing.
const NCNAME = '[A-Za-z_\\xc0-\\uffff][\\w.\\xb7\\xc0-\\uffff-]*';
const QNAME = `${NCNAME}(?::${NCNAME})?`;
const VARIABLE = new RegExp(`\\$${NCNAME}`, 'y');
const TEST = new RegExp(`(?:node|text|comment|processing-instruction)\\(\\)|\\*|@?${QNAME}`, 'y');
const AXIS = /(following-sibling|preceding-sibling|self)::(?!@)/y;
const POSITION = /\[(?:(\d+)|position\(\)>=(\d+) and position\(\)<=(\d+)|last\(\))\]/y;
const INTEGER = /[1-9]\d*(?=\])/y;
const SEARCH = /(contains|starts-with)\(/y;
const EQUALS = / *= */y;
const COMMA = /, */y;
const LITERAL = /'([^']*)'|"([^"]*)"/y;
const SUBSTRING_END = /,(\d+)(?:,(\d+))?\)/y;

/** Undefined if the expression is not simple, which says nothing about whether it is valid. */
export function parseSimple(expression: string, version: '1.0' | '3.1'): Simple | undefined {
  const reader = new Reader(expression, version);
  const simple = reader.simple();
  return reader.at === expression.length ? simple : undefined;
}

class Reader {
  at = 0;

  constructor(
    private readonly text: string,
    private readonly version: string,
  ) {}

  simple(): Simple | undefined {
    if (this.skip('concat(')) {
      const pieces = this.list(',', () => this.piece());
      return pieces && pieces.length > 1 && this.skip(')') ? { kind: 'concat', pieces } : undefined;
    }
    if (this.text.startsWith('substring(')) {
      const piece = this.piece();
      return piece === undefined ? undefined : { kind: 'concat', pieces: [piece] };
    }
    const counts = this.skip('count(');
    const paths = this.list('|', () => this.path());
    return paths && (!counts || this.skip(')')) ? { kind: counts ? 'count' : 'union', paths } : undefined;
  }

  private piece(): string | Substring | undefined {
    const literal = this.literal();
    if (literal !== undefined) return literal;
    const of = this.skip('substring(') ? this.path() : undefined;
    const end = of && this.match(SUBSTRING_END);
    return end ? { of, start: Number(end[1]), length: end[2] === undefined ? undefined : Number(end[2]) } : undefined;
  }

  private path(): Path | undefined {
    const variable = this.match(VARIABLE)?.[0];
    const filter = variable ? this.position() : undefined;
    const rooted = this.skip('/');
    const start = variable ?? (rooted ? '/' : '.');
    if (variable ? !rooted : rooted && this.at === this.text.length) return { start, filter, steps: [] };
    if (!rooted && this.text.startsWith('/', this.at)) return undefined;
    const steps = this.list('/', () => this.step());
    return steps && { start, filter, steps };
  }

  private step(): Step | undefined {
    const axis = (this.skip('/') ? 'descendant' : (this.match(AXIS)?.[1] ?? 'child')) as Step['axis'];
    const test = this.match(TEST)?.[0];
    const conditions: Condition[] = [];
    let position = this.position();
    for (; !position && this.skip('['); position = this.position()) {
      const condition = this.condition();
      if (!condition || !this.skip(']')) return undefined;
      conditions.push(condition);
    }
    // After `//`, a position counts within each parent, which is left to the general engine.
    return test === undefined || (position && axis === 'descendant') ? undefined : { axis, test, conditions, position };
  }

  private position(): Position | undefined {
    const found = this.text.startsWith('[', this.at) && this.match(POSITION);
    if (!found) return undefined;
    const [, only, from = only, to = only] = found;
    return from === undefined ? { kind: 'last' } : { kind: 'range', from: Number(from), to: Number(to) };
  }

  private condition(): Condition | undefined {
    const search = this.match(SEARCH)?.[1] as Condition['kind'] | undefined;
    const field = this.skip('.') ? [] : this.list('/', () => this.fieldStep());
    if (!field) return undefined;
    if (!search && !this.match(EQUALS)) return { kind: 'has', field, value: '' };
    // Given several nodes to search, XPath 1.0 takes the first and 3.1 raises an error.
    if (search && (!this.match(COMMA) || (this.version !== '1.0' && field.some(({ test }) => test[0] !== '@'))))
      return undefined;
    const value = this.literal() ?? this.joinedLiterals();
    if (value === undefined || (search && !this.skip(')'))) return undefined;
    return { kind: search ?? 'equals', field, value };
  }

  private fieldStep(): FieldStep | undefined {
    const test = this.match(TEST)?.[0];
    if (test === undefined || !this.skip('[')) return test === undefined ? undefined : { test };
    const only = Number(this.match(INTEGER)?.[0]) || this.condition();
    return only && this.skip(']') ? { test, only } : undefined;
  }

  private literal(): string | undefined {
    const found = this.match(LITERAL);
    return found ? (found[1] ?? found[2]) : undefined;
  }

  /** `concat('it',"'",'s "x"')` is the only way to write a value that has both kinds of quote. */
  private joinedLiterals(): string | undefined {
    const parts = this.skip('concat(') ? this.list(',', () => this.literal()) : undefined;
    return parts && parts.length > 1 && this.skip(')') ? parts.join('') : undefined;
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
