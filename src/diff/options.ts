/** What counts as a change. */
export interface EqualityOptions {
  /** Ignore indentation: not the space between words in mixed content, nor any under `xml:space="preserve"`. */
  readonly ignoreWhitespace?: boolean;
  readonly ignoreComments?: boolean;
  /** Compare names by namespace and local name alone, and ignore namespace declarations. */
  readonly ignorePrefixes?: boolean;
  /** XPaths of nodes to ignore, in both documents. */
  readonly ignore?: readonly string[];
  /** Ignore the order of children: everywhere, or in the elements that these XPaths select. */
  readonly unordered?: boolean | readonly string[];
  /**
   * Namespace URIs by prefix, for the XPaths in these options. Other prefixes mean what they do on the root element,
   * and a name without one matches in any default namespace.
   */
  readonly namespaces?: Readonly<Record<string, string>>;
}

/** How nodes are paired. */
export interface MatchOptions extends EqualityOptions {
  /** What identifies an element, as an XPath by element name. Elements with different keys never pair up. */
  readonly keys?: Readonly<Record<string, string>>;
  /** The structure to preserve, as an XPath from each node. Default: children, grandchildren and attributes. */
  readonly relation?: string;
  /** Search the whole document for the optimal assignment. For small documents only. */
  readonly exact?: boolean;
  /** With `exact`, raise `LIMIT` past this many states. Default 1,000,000. */
  readonly maxStates?: number;
  /** Called with a line of text for each step of the search. */
  readonly trace?: (step: string) => void;
}
