import { excerpt } from '../../base/error.js';
import { Fault } from '../../base/fault.js';
import { checkCharacters } from '../../xml/characters.js';
import { isQName, Name, prefixOf, XML_NAMESPACE } from '../../xml/names.js';
import { bindingFault, declaredPrefix } from '../../xml/scope.js';

/** Checks and resolves the name that a script gives a node. A given `namespace` overrides the prefix's binding. */
export function constructedName(
  kind: 'element' | 'attribute' | 'processing-instruction',
  written: string,
  lookup: (prefix: string) => string | undefined,
  namespace?: string,
): Name {
  const qname = written.trim();
  const prefix = prefixOf(qname);
  const isTarget = kind === 'processing-instruction';
  if (!isQName(qname) || (isTarget && (prefix || /^xml$/i.test(qname)))) {
    throw new Fault(`"${excerpt(qname)}" is not a valid ${kind} name`);
  }
  if (isTarget) return new Name(qname);
  if (kind === 'attribute' && declaredPrefix(qname) !== undefined) {
    throw new Fault('a namespace declaration is not an attribute; names bring the declarations that they need');
  }
  const uri = namespace ?? (prefix || kind === 'element' ? lookup(prefix) : '');
  if (uri === undefined) throw new Fault(`the prefix "${prefix}" is not declared`);
  checkCharacters(uri);
  const local = prefix ? qname.slice(prefix.length + 1) : qname;
  if (uri === '' || uri === XML_NAMESPACE) return new Name(uri ? `xml:${local}` : local, uri);
  const fault = bindingFault(prefix, uri);
  if (fault) throw new Fault(fault);
  return new Name(qname, uri);
}
