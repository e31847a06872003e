import { excerpt, Fault, XupdiffError } from '../../base/error.js';
import type { RunOptions } from '../../types/options.js';
import { isCharacterName, opaqueReference } from '../../xml/characters.js';
import { isNCName, type Name, XML_SPACE } from '../../xml/names.js';
import type { Declarations } from '../../xml/scope.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { type Content, EXTENSION, type Select, XUPDATE } from '../script.js';
import { constructedName } from './construct.js';

/** The attributes that each XUpdate element takes. Elements not listed take only `select`. */
const ATTRIBUTES = new Map([
  ['append', ['select', 'child']],
  ['variable', ['name', 'select']],
  ['if', ['test']],
  ['element', ['name', 'namespace']],
  ['attribute', ['name', 'namespace']],
  ['processing-instruction', ['name']],
  ['text', []],
  ['cdata', []],
  ['comment', []],
]);

/** Reads what stands inside an instruction. */
export class ContentReader {
  constructor(
    protected readonly tree: Tree,
    /** The caller's prefixes, for those that the script does not declare. */
    private readonly namespace: (prefix: string) => string | undefined,
    private readonly generated: boolean,
    protected readonly onWarning: RunOptions['onWarning'],
  ) {}

  /** Whether whitespace-only text counts inside this element. */
  preserves(element: number, outside: boolean): boolean {
    const space = this.tree.attributeValue(element, XML_SPACE);
    return space === undefined ? outside : space === 'preserve';
  }

  protected content(parent: number, preserving: boolean): Content[] {
    const { tree } = this;
    const content: Content[] = [];
    for (let node = tree.firstChild(parent); node < tree.subtreeEnds[parent]; node = tree.subtreeEnds[node]) {
      if (tree.kinds[node] === TEXT && tree.isBlank(node) && !preserving) continue;
      if (this.isPlain(node, preserving)) content.push({ kind: 'literal', tree, node });
      else if (this.isOurs(node)) content.push(this.construction(node, this.preserves(node, preserving)));
      else content.push({ kind: 'tag', tree, node, content: this.content(node, this.preserves(node, preserving)) });
    }
    return content;
  }

  protected isOurs(node: number): boolean {
    const { uri } = this.tree.name(node);
    return this.tree.kinds[node] === ELEMENT && (uri === XUPDATE || uri === EXTENSION);
  }

  /** Refuses unknown attributes, which are probably misspelt. Attributes in a namespace are allowed, as extensions. */
  protected checkAttributes(element: number): void {
    const { tree } = this;
    const { local, qname } = tree.name(element);
    for (const attribute of tree.attributes(element)) {
      const name = tree.name(attribute);
      const known = name.uri !== '' || (ATTRIBUTES.get(local)?.includes(name.local) ?? name.local === 'select');
      if (!known) this.fail(attribute, `<${qname}> has no attribute "${name.qname}"`);
    }
  }

  protected select(node: number, attribute = 'select'): Select {
    return { xpath: this.required(node, attribute), at: node };
  }

  protected required(node: number, attribute: string): string {
    const value = this.tree.attributeValue(node, attribute);
    return value?.trim() ? value : this.fail(node, `<${this.tree.name(node).qname}> needs a "${attribute}" attribute`);
  }

  /** The prefixes that the element lists in `xd:declare`, with the URIs that they have at that element. */
  protected declared(node: number): Declarations {
    const listed = this.tree.attributeValue(node, `{${EXTENSION}}declare`)?.match(/\S+/g) ?? [];
    return new Map(
      listed.map((token) => {
        const prefix = token === '#default' ? '' : token;
        return [
          prefix,
          this.tree.scope(node).lookup(prefix) ?? this.fail(node, `the prefix "${prefix}" is not declared`),
        ];
      }),
    );
  }

  protected fail(node: number, reason: string): never {
    throw new XupdiffError('BAD_SCRIPT', reason, this.tree.place(node));
  }

  /** Whether a subtree can be copied as it is: it has no instruction in it, and no whitespace to drop. */
  private isPlain(top: number, preserving: boolean): boolean {
    const { tree } = this;
    for (let node = top; node < tree.subtreeEnds[top]; node++) {
      if (this.isOurs(node) || (!preserving && tree.isBlank(node))) return false;
      const resets = tree.kinds[node] === ATTRIBUTE && tree.name(node).expanded === XML_SPACE;
      if (resets && tree.value(node) !== 'preserve') return false;
    }
    return true;
  }

  private construction(node: number, preserving: boolean): Content {
    const { uri, local: kind, qname } = this.tree.name(node);
    if (uri === EXTENSION && kind === 'entity') return this.entity(node);
    if (uri === XUPDATE) {
      this.checkAttributes(node);
      switch (kind) {
        case 'value-of':
          return { kind, select: this.select(node) };
        case 'text':
        case 'cdata':
        case 'comment':
          return { kind, content: this.content(node, preserving || kind !== 'comment') };
        case 'attribute':
        case 'processing-instruction':
          return { kind, name: this.nameOf(node, kind), content: this.content(node, preserving) };
        case 'element': {
          const declarations = this.declared(node);
          return { kind, name: this.nameOf(node, kind), declarations, content: this.content(node, preserving) };
        }
      }
    }
    return this.fail(node, `<${qname}> cannot stand in content`);
  }

  private entity(node: number): Content {
    const name = this.required(node, 'name');
    if (!isNCName(name) && !isCharacterName(name))
      this.fail(node, `"${excerpt(name)}" is not a valid name for an entity`);
    return { kind: 'string', value: opaqueReference(name) };
  }

  private nameOf(node: number, kind: 'element' | 'attribute' | 'processing-instruction'): Name {
    const { tree } = this;
    const lookup = (prefix: string): string | undefined => tree.scope(node).lookup(prefix) ?? this.namespace(prefix);
    const namespace = tree.attributeValue(node, 'namespace');
    // Refuse `{…}`, which XSLT would evaluate. But allow a GUID in braces, and any namespace in a generated script.
    if (namespace !== undefined && !this.generated && /\{(?![\da-f-]{32,}\})/i.test(namespace)) {
      this.fail(node, `{…} is not evaluated in namespace="${excerpt(namespace)}"; write the namespace itself`);
    }
    try {
      return constructedName(kind, this.required(node, 'name'), lookup, namespace);
    } catch (error) {
      if (error instanceof Fault) this.fail(node, error.message);
      throw error;
    }
  }
}
