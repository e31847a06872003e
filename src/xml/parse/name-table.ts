import { entryOf } from '../../base/collections.js';
import { excerpt } from '../../base/error.js';
import { DECLARES, FROM_DOCTYPE, HAS_PREFIX, IS_NAME } from '../../kernel/shared.js';
import { hasOpaque } from '../characters.js';
import type { NameHost } from '../kernel.js';
import { isQName, Name, NO_NAME, prefixOf } from '../names.js';
import { bindingFault, type Declarations, declaredPrefix, outermostScope, type Scope } from '../scope.js';
import type { Tree } from '../tree/tree.js';
import type { Scanner } from './scanner.js';

/** A name can have a tag in each of many scopes of a model, and searching them all would be quadratic. */
const MOST_TRIES = 32;

/** A name as the source spells it, before its prefix is resolved. */
interface WrittenName {
  readonly qname: string;
  readonly prefix: string;
  /** By the number of a scope. */
  readonly tags: Map<number, number>;
}

/** An open element, where the DOCTYPE may declare prefixes. `given` are the declarations that it has from there. */
interface Ancestor {
  readonly qname: string;
  readonly scope: Scope;
  readonly given: Declarations;
}

/** Resolves the names and namespaces of one document. The kernel asks only about what it has not seen before. */
export class NameTable implements NameHost {
  /** By tag. */
  readonly names: Name[];
  readonly scopes: Scope[];
  /** Whether an ATTLIST of the DOCTYPE declares a prefix. */
  readonly hasDefaults: boolean;
  private readonly written: WrittenName[] = [];
  /** By number. */
  readonly numbered: Scope[];
  /** By name, the tags of the model. */
  private readonly adopted = new Map<string, number[]>();
  private readonly numbers = new Map<Scope, number>();
  /** By namespace, the first prefix that a name in it had. */
  private readonly prefixes = new Map<string, string>();
  /** By expanded name, the last start tag with such an attribute. */
  private readonly seenIn = new Map<string, number>();
  /** The declarations and the prefixes of the start tag that is being read. */
  private declared = new Map<string, string>();
  private used: string[] = [];
  private readonly ancestors: Ancestor[] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly keepRepeats: boolean,
    private readonly onAlias: () => void,
    /** Its tags are taken over, so that its nodes can be copied as they are. */
    model?: Tree,
  ) {
    const { isLenient, doctype } = scanner.entities;
    this.names = [...(model?.names ?? [NO_NAME])];
    this.scopes = [...(model?.scopes ?? [outermostScope(isLenient)])];
    for (const [tag, { qname }] of this.names.entries()) entryOf(this.adopted, qname, () => []).push(tag);
    this.numbered = [this.scopes[0]];
    this.numbers.set(this.scopes[0], 0);
    this.hasDefaults = [...(doctype?.attributeDefaults.values() ?? [])].some((each) =>
      [...each.keys()].some(declaredPrefix),
    );
  }

  qnameOf(name: number): string {
    return this.written[name]?.qname ?? '';
  }

  newName(start: number, stop: number): number {
    const qname = this.scanner.bytes.toString('utf8', start, stop);
    const prefix = prefixOf(qname);
    this.written.push({ qname, prefix, tags: new Map() });
    return (
      (isQName(qname) ? IS_NAME : 0) | (prefix ? HAS_PREFIX : 0) | (declaredPrefix(qname) === undefined ? 0 : DECLARES)
    );
  }

  tagOf(name: number, number: number, at: number): number {
    const { qname, prefix, tags } = this.written[name];
    return entryOf(tags, number, () => {
      const scope = this.numbered[Math.max(0, number)];
      const uri =
        number < 0 ? '' : (scope.lookup(prefix) ?? this.scanner.fail(`the prefix "${prefix}" is not declared`, at));
      if (prefix && entryOf(this.prefixes, uri, () => prefix) !== prefix) this.onAlias();
      const isIt = (tag: number): boolean => this.scopes[tag] === scope && this.names[tag].uri === uri;
      const adopted = this.adopted.get(qname)?.slice(0, MOST_TRIES).find(isIt);
      if (adopted) return adopted;
      this.scopes.push(scope);
      return this.names.push(new Name(qname, uri)) - 1;
    });
  }

  tagOfTarget(name: number, at: number): number {
    const { qname, prefix } = this.written[name];
    if (/^xml$/i.test(qname)) this.scanner.fail('an XML declaration is allowed only at the very start', at);
    if (prefix) this.scanner.fail('the target of a processing instruction cannot have a colon', at);
    return this.tagOf(name, -1, at);
  }

  hashOfTag(tag: number): number {
    return this.names[tag].hash;
  }

  checkUnique(tag: number, at: number, element: number): void {
    const { expanded } = this.names[tag];
    if (this.seenIn.get(expanded) === element)
      this.scanner.fail(`the attribute ${excerpt(expanded)} is given twice`, at);
    this.seenIn.set(expanded, element);
  }

  declaration(name: number, start: number, stop: number): void {
    const { scanner } = this;
    const prefix = declaredPrefix(this.written[name].qname) as string;
    const valueStart = scanner.bytes.indexOf(scanner.bytes[stop - 1], start) + 1;
    scanner.at = stop;
    const uri = scanner.within(valueStart, stop - 1, (text) => scanner.entities.attribute(text));
    if (hasOpaque(uri)) scanner.fail('the namespace depends on an external DTD, which is never read', start);
    const fault = bindingFault(prefix, uri);
    if (fault) scanner.fail(fault, start);
    this.declared.set(prefix, uri);
  }

  attributeName(name: number): void {
    this.used.push(this.written[name].prefix);
  }

  scopeIn(outerNumber: number, name: number, depth: number, at: number): number {
    const [outer, { declared, used, ancestors }] = [this.numbered[outerNumber], this];
    [this.declared, this.used] = [new Map(), []];
    let scope = outer.with(declared, this.keepRepeats);
    let given: Declarations = new Map();
    if (this.hasDefaults) {
      const { qname, prefix } = this.written[name];
      ancestors.length = depth;
      given = this.defaultsFor(qname, [prefix, ...used], scope, at);
      scope = outer.with(new Map([...declared, ...given]), this.keepRepeats);
      ancestors.push({ qname, scope, given });
    }
    return entryOf(this.numbers, scope, () => this.numbered.push(scope) - 1) | (given.size > 0 ? FROM_DOCTYPE : 0);
  }

  hashOfScope(scope: number): number {
    return this.numbered[scope].hash;
  }

  /**
   * Declares the prefixes that only the DOCTYPE does, as with `<!ATTLIST svg xmlns:xlink CDATA #FIXED "…">`, on each
   * outermost element that uses them. A default is ignored if no name uses its prefix, or if a start tag declares that
   * prefix: applying it would change the fingerprints that stored patches have for such documents.
   */
  private defaultsFor(qname: string, prefixes: readonly string[], scope: Scope, at: number): Declarations {
    const { scanner } = this;
    const needed = new Map<string, string>();
    for (const prefix of prefixes) {
      if (prefix === '' || this.isWritten(prefix, scope)) continue;
      const uri = scanner.within(at, at, () => scanner.entities.defaultUri(prefix, [...this.ancestors, { qname }]));
      if (uri === undefined || uri === scope.lookup(prefix) || hasOpaque(uri)) continue;
      const fault = bindingFault(prefix, uri);
      if (fault) scanner.fail(fault, at);
      needed.set(prefix, uri);
    }
    return needed;
  }

  /** Whether the prefix's current binding is written in a start tag, rather than added from a default. */
  private isWritten(prefix: string, scope: Scope): boolean {
    const uri = scope.lookup(prefix);
    if (uri === undefined) return false;
    const declarer = this.ancestors.findLastIndex((each) => each.scope.lookup(prefix) !== uri) + 1;
    return !this.ancestors[declarer]?.given.has(prefix);
  }
}
