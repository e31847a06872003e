import { lazily } from '../../platform/optional.js';
import type { Tree } from './tree.js';

/** In an XPath, the prefix for the root element's default namespace. */
export const DEFAULT_PREFIX = '_';

/**
 * Resolves a prefix in some documents. A declaration on a root element comes first. Otherwise the prefix resolves only
 * if all its declarations further down have the same URI.
 */
export function prefixesOf(trees: readonly Tree[]): (prefix: string) => string | undefined {
  const below = lazily(() => {
    const uris = new Map<string, string | undefined>();
    for (const [prefix, uri] of trees.flatMap((tree) => tree.bindings))
      uris.set(prefix, !uris.has(prefix) || uris.get(prefix) === uri ? uri : undefined);
    return uris;
  });
  const onRoots = (prefix: string): string | undefined =>
    trees.map((tree) => tree.scope(tree.root).declaredUri(prefix)).find(Boolean);
  return (prefix) => onRoots(prefix) ?? below().get(prefix) ?? (prefix === DEFAULT_PREFIX ? onRoots('') : undefined);
}
