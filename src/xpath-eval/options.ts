import { Fault, XupdiffError } from '../base/error.js';
import { keeping, namesIn } from '../options/table.js';
import type { XPathOptions } from '../types/options.js';
import { checkCharacters } from '../xml/characters.js';
import { XML_NAMESPACE } from '../xml/names.js';
import { prefixesOf } from '../xml/tree/prefixes.js';
import type { Tree } from '../xml/tree/tree.js';
import { type Environment, xpath3 } from './environment.js';

const XPATH_OPTIONS = namesIn('xpath');

export function xpathOptionsOf(options: XPathOptions): XPathOptions {
  return keeping(options, XPATH_OPTIONS);
}

/** Checks a caller's options. A prefix that the options do not bind is resolved by the `documents`' declarations. */
export function environmentFor(options: XPathOptions, documents: readonly Tree[] = []): Environment {
  const { xpath: version = '1.0', defaultNamespace = '' } = options;
  if (version === '3.1') xpath3.get('XPath 3.1');
  if (defaultNamespace && version === '1.0') {
    refuse("XPath 1.0 has no default namespace; add `xpath: '3.1'`, or bind a prefix with `namespaces`");
  }
  const namespaces = new Map(Object.entries(options.namespaces ?? {})).set('xml', XML_NAMESPACE);
  const variables = Object.entries(options.variables ?? {});
  for (const [name, value] of variables) {
    try {
      checkCharacters(String(value));
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      refuse(`in $${name}, ${error.message}`);
    }
  }
  const prefixes = prefixesOf(documents);
  const functions = new Map(Object.entries(options.functions ?? {}));
  return {
    version,
    namespace: (prefix) => namespaces.get(prefix) ?? prefixes(prefix),
    anyNamespace: options.anyNamespace,
    defaultNamespace,
    variables: new Map(variables.map(([name, value]) => [name, [value]])),
    functions,
  };
}

function refuse(reason: string): never {
  throw new XupdiffError('BAD_OPTION', reason);
}
