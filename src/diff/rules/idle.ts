import type { MatchOptions, SettleOptions, TidyOptions } from '../../types/options.js';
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

export function warnOfIdleRules(trees: readonly Tree[], options: MatchOptions & SettleOptions & TidyOptions): void {
  const { keys = {}, onWarning } = options;
  const rules = [
    ...(
      ['ignore', 'unordered', 'split', 'textOnly', 'ids', 'refs', 'embedded', 'oursAt', 'theirsAt', 'prose'] as const
    ).flatMap((option) => {
      const xpaths = options[option];
      return typeof xpaths === 'object' ? xpaths.map((xpath) => [option, xpath, '', xpath]) : [];
    }),
    ...Object.entries(keys).map(([name, xpath]) => ['keys', `${name}=`, `${name}=`, xpath]),
  ];
  for (const [option, rule, lead, xpath] of rules)
    if (trees.every((tree) => unmatched.get(tree)?.has(rule)))
      onWarning?.({ reason: `\`${option}\` ${lead}${xpath} matches nothing`, xpath });
}
