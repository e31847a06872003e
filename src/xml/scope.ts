import { attributeMarkup } from './characters.js';
import { XML_NAMESPACE, XMLNS_NAMESPACE } from './names.js';
import { hashText, mix } from './tree/hash.js';

/** Namespace URIs by prefix. The default namespace has the prefix '', and the URI '' turns it off. */
export type Declarations = ReadonlyMap<string, string>;

export const NO_DECLARATIONS: Declarations = new Map();

/** Under `lenient`, an undeclared prefix gets this URI with the prefix appended. Stored patches depend on it. */
const UNDECLARED = 'urn:xupdiff:undeclared:';

/** The namespaces in scope at an element. A declaration that repeats one in scope is normally not recorded. */
export class Scope {
  /** Hash of `declared`. */
  readonly hash: number = 0;
  private inner: Map<string, Scope> | undefined = undefined;
  private lastCompared: Scope | undefined = undefined;
  private lastVerdict = false;

  constructor(
    readonly outer?: Scope,
    /** What differs from the outer scope. */
    readonly declared = NO_DECLARATIONS,
    /** Whether a prefix that is not declared has a namespace all the same, made from the prefix. */
    readonly isLenient: boolean = outer?.isLenient ?? false,
  ) {
    for (const [prefix, uri] of declared) this.hash = (this.hash + mix(hashText(prefix), hashText(uri))) | 0;
  }

  /** The URI of a prefix: '' for no default namespace, undefined for an unbound prefix. */
  lookup(prefix: string): string | undefined {
    if (prefix === 'xml') return XML_NAMESPACE;
    return this.declaredUri(prefix) ?? (prefix === '' ? '' : this.isLenient ? UNDECLARED + prefix : undefined);
  }

  /** The URI of a prefix, if a declaration gives one. */
  declaredUri(prefix: string): string | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.outer) {
      const uri = scope.declared.get(prefix);
      if (uri !== undefined) return uri;
    }
    return undefined;
  }

  /** The scope inside an element with these declarations: this very scope if they change nothing. */
  with(declarations: Declarations, keepRepeats = false): Scope {
    if (declarations.size === 0) return this;
    const changes = [...declarations].filter(([prefix, uri]) => keepRepeats || this.lookup(prefix) !== uri);
    if (changes.length === 0) return this;
    const key = changes.sort(([a], [b]) => (a < b ? -1 : 1)).join('\0');
    this.inner ??= new Map();
    const scope = this.inner.get(key) ?? new Scope(this, new Map(changes));
    this.inner.set(key, scope);
    return scope;
  }

  /** Every binding in scope, but for that of `xml`. */
  bindings(): Map<string, string> {
    const all = new Map<string, string>();
    for (let scope: Scope | undefined = this; scope; scope = scope.outer) {
      for (const [prefix, uri] of scope.declared) if (!all.has(prefix)) all.set(prefix, uri);
    }
    if (all.get('') === '') all.delete('');
    return all;
  }

  /** Siblings compare the same two scopes again and again, so the last result is cached. */
  equals(other: Scope): boolean {
    if (other === this) return true;
    if (other !== this.lastCompared) {
      this.lastCompared = other;
      this.lastVerdict = sameDeclarations(this.bindings(), other.bindings());
    }
    return this.lastVerdict;
  }
}

export function outermostScope(isLenient: boolean): Scope {
  return new Scope(undefined, NO_DECLARATIONS, isLenient);
}

export function sameDeclarations(a: Declarations, b: Declarations): boolean {
  return a === b || (a.size === b.size && [...a].every(([prefix, uri]) => b.get(prefix) === uri));
}

/** The prefix that an attribute of this name declares, if it is a declaration. */
export function declaredPrefix(qname: string): string | undefined {
  if (qname === 'xmlns') return '';
  return qname.startsWith('xmlns:') ? qname.slice('xmlns:'.length) : undefined;
}

export function declarationName(prefix: string): string {
  return prefix ? `xmlns:${prefix}` : 'xmlns';
}

export function declarationsMarkup(declarations: Declarations): string {
  return [...declarations].map(([prefix, uri]) => attributeMarkup(declarationName(prefix), uri)).join('');
}

/** Why the specification Namespaces in XML forbids binding this prefix to this URI; undefined if it is allowed. */
export function bindingFault(prefix: string, uri: string): string | undefined {
  if (prefix === 'xmlns' || uri === XMLNS_NAMESPACE) return 'the prefix "xmlns" and its namespace are reserved';
  if ((prefix === 'xml') !== (uri === XML_NAMESPACE))
    return `the prefix "xml" and ${XML_NAMESPACE} can be bound only to each other`;
  return prefix && !uri ? `the prefix "${prefix}" cannot be bound to an empty namespace` : undefined;
}
