import { freshPrefix, type Name, XML_NAMESPACE } from '../../xml/names.js';
import type { Scope } from '../../xml/scope.js';
import type { Tree } from '../../xml/tree/tree.js';
import { EXTENSION, XUPDATE } from '../script.js';

/** The prefixes of a script. An invented prefix occurs in neither document, so copied content cannot shadow it. */
export class Prefixes {
  /** What the script's root declares. It grows as the script is written. */
  readonly onRoot = new Map<string, string>();
  /** The prefix of the patch's own elements. */
  readonly own: string;
  private readonly extensionPrefix: string;
  /** The URI of each prefix in the documents; undefined for a prefix that is bound to several. */
  private readonly known = new Map<string, string | undefined>();
  private readonly forSelects = new Map([[XML_NAMESPACE, 'xml']]);
  private readonly newRoot: Scope;

  constructor(before: Tree, after: Tree, [wanted, namespace] = ['xu', XUPDATE]) {
    for (const [prefix, uri] of [...before.bindings, ...after.bindings]) {
      this.known.set(prefix, !this.known.has(prefix) || this.known.get(prefix) === uri ? uri : undefined);
    }
    this.own = this.makeUp(wanted);
    this.extensionPrefix = this.makeUp('xd');
    this.onRoot.set(this.own, namespace);
    this.newRoot = after.scope(after.root);
    // The default namespace affects every unprefixed name in the script, so it is declared now and not at first use.
    const defaultNamespace = this.newRoot.lookup('');
    if (defaultNamespace) this.onRoot.set('', defaultNamespace);
  }

  get extension(): string {
    this.onRoot.set(this.extensionPrefix, EXTENSION);
    return this.extensionPrefix;
  }

  /** Whether either document has a default namespace anywhere. */
  get hasDefault(): boolean {
    return this.known.has('');
  }

  /** A name as written in a select. It has the document's own prefix, if that is bound to one URI throughout. */
  inSelect({ prefix, local, uri }: Name): string {
    if (uri === '') return local;
    let chosen = this.forSelects.get(uri);
    if (chosen === undefined) {
      chosen = prefix && this.known.get(prefix) === uri ? prefix : this.makeUp('n');
      this.forSelects.set(uri, chosen);
      this.onRoot.set(chosen, uri);
    }
    return `${chosen}:${local}`;
  }

  /**
   * Whether the script's root provides this binding. If the new document's root has the binding, the script's root now
   * gets it.
   */
  provides(prefix: string, uri: string): boolean {
    if (prefix === 'xml') return true;
    if (prefix !== '' && this.newRoot.lookup(prefix) === uri) this.onRoot.set(prefix, uri);
    return (this.onRoot.get(prefix) ?? '') === uri;
  }

  private makeUp(wanted: string): string {
    return freshPrefix(wanted, (prefix) => this.known.has(prefix) || this.onRoot.has(prefix));
  }
}
