import { expandedName, type Name } from '../names.js';
import { ATTRIBUTE, ELEMENT, type Kind } from '../tree/columns.js';

/** The few DOM properties that XPath engines read, besides the links between nodes. */
export abstract class DomFace<Node> {
  abstract readonly nodeType: Kind;
  abstract xmlName: Name;
  abstract parentNode: Node | null;
  abstract get value(): string;
  abstract get attributeMap(): ReadonlyMap<string, Node>;

  get nodeName(): string {
    return this.xmlName.qname;
  }

  get name(): string {
    return this.xmlName.qname;
  }

  get target(): string {
    return this.xmlName.qname;
  }

  get localName(): string {
    return this.xmlName.local;
  }

  get prefix(): string | null {
    return this.xmlName.prefix || null;
  }

  get namespaceURI(): string | null {
    return this.xmlName.uri || null;
  }

  get nodeValue(): string {
    return this.value;
  }

  get ownerElement(): Node | null {
    return this.nodeType === ATTRIBUTE ? this.parentNode : null;
  }

  get attributes(): { length: number; item(index: number): Node } | null {
    if (this.nodeType !== ELEMENT) return null;
    const all = [...this.attributeMap.values()];
    return { length: all.length, item: (index) => all[index] };
  }

  getAttributeNodeNS(uri: string, local: string): Node | null {
    return this.attributeMap.get(expandedName(uri, local)) ?? null;
  }
}
