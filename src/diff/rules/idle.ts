import { holdsXPaths, OPTION_NAMES, OPTIONS } from '../../options/table.js';
import type { AllOptions } from '../../types/options.js';
import type { Tree } from '../../xml/tree/tree.js';

// A rule that matches nothing is most likely misspelt. Each evaluation of a rule is recorded here, so that the warning
// needs no second evaluation.

const unmatched = new WeakMap<Tree, Set<string>>();

/** A rule is an XPath, or `name=` for a key. */
export function noteUse(tree: Tree, rule: string, matches: boolean): void {
  const rules = unmatched.get(tree) ?? new Set();
  unmatched.set(tree, rules);
  if (matches) rules.delete(rule);
  else rules.add(rule);
}

const MAY_BE_IDLE = OPTION_NAMES.filter((name) => holdsXPaths(name) && !OPTIONS[name].traits?.includes('mustMatch'));

export function warnOfIdleRules(trees: readonly Tree[], options: AllOptions): void {
  const warnIfIdle = (option: string, rule: string, shown: string, xpath: string): void => {
    if (trees.every((tree) => unmatched.get(tree)?.has(rule)))
      options.onWarning?.({ reason: `\`${option}\` ${shown} matches nothing`, xpath });
  };
  for (const name of MAY_BE_IDLE) {
    const xpaths = options[name];
    for (const xpath of Array.isArray(xpaths) ? xpaths : []) warnIfIdle(name, xpath, xpath, xpath);
  }
  for (const [name, xpath] of Object.entries(options.keys ?? {}))
    warnIfIdle('keys', `${name}=`, `${name}=${xpath}`, xpath);
}
