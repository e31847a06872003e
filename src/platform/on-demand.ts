import { createRequire } from 'node:module';

/** Loads a package at its first use. It goes through `require` so that the API stays synchronous. */
export function onDemand<Exports>(name: string): () => Exports {
  let loaded: Exports | undefined;
  return () => {
    loaded ??= createRequire(import.meta.url)(name) as Exports;
    return loaded;
  };
}

/** The same, but a copy of our own, so that adapting it changes nothing for others in the process who use it. */
export function privately<Exports>(name: string, adapt?: (copy: Exports) => void): () => Exports {
  let loaded: Exports | undefined;
  return () => {
    if (loaded) return loaded;
    const require = createRequire(import.meta.url);
    const path = require.resolve(name);
    const shared = require.cache[path];
    delete require.cache[path];
    loaded = require(path) as Exports;
    if (shared) require.cache[path] = shared;
    else delete require.cache[path];
    adapt?.(loaded);
    return loaded;
  };
}
