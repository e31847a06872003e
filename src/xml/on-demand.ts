import { createRequire } from 'node:module';

/** Loads a package at its first use. It goes through `require` so that the API stays synchronous. */
export function onDemand<Exports>(name: string): () => Exports {
  let loaded: Exports | undefined;
  return () => {
    loaded ??= createRequire(import.meta.url)(name) as Exports;
    return loaded;
  };
}
