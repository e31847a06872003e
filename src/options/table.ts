import type { AllOptions, ReadOptions } from '../types/options.js';
import * as takes from './takes.js';

// Every option is one row here, and one documented field in types/options.ts. Its check, its flag and help, its place in
// settings and in xupdiff.schema.json all follow from the row.

/** A command has the flags of the groups that it names, and the settings among them. */
export type Group =
  | 'input'
  | 'xpath'
  | 'identity'
  | 'equality'
  | 'expecting'
  | 'search'
  | 'script'
  | 'running'
  | 'replaying'
  | 'conflicts'
  | 'tidying';

export type OptionTrait =
  /**
   * It may be in xupdiff.json. Settings come with other people's repositories, so none may write, run or load anything,
   * or raise a limit.
   */
  | 'setting'
  /** It changes how a node is compared, so the documents are compared by their projections. */
  | 'projects'
  /** Any value may then be compared in another form. Without this trait, most values are never even decoded. */
  | 'rewrites'
  /** It serves only the comparison that the caller asked for, and none of those that are made on the way. */
  | 'asked'
  /** It cannot work on an excerpt of a document, and so not with `--stream`. */
  | 'needsWhole'
  /** An XPath of it that matches nothing is an error, and not a warning. */
  | 'mustMatch';

export interface OptionRow {
  readonly takes: takes.Takes;
  readonly groups?: readonly Group[];
  readonly traits?: readonly OptionTrait[];
  /** The flag's help, and the setting's description. An option without help has no flag. */
  readonly help?: string;
  /** The help in a group where the option means something else. */
  readonly helpIn?: Readonly<Partial<Record<Group, string>>>;
  /** The flag, unless it is the option's name with dashes. A switch `no-…` turns the option off. */
  readonly flag?: string;
  readonly alias?: string;
}

/** An option of what counts as a change. */
function rule(taken: takes.Takes, help: string, more: Partial<OptionRow> = {}): OptionRow {
  return { takes: taken, groups: ['equality'], traits: ['setting', 'projects'], help, ...more };
}

const REWRITES: Partial<OptionRow> = { traits: ['setting', 'projects', 'rewrites'] };

const WHOLE: Partial<OptionRow> = { traits: ['needsWhole'] };

function setting(taken: takes.Takes, groups: Group[], help: string, more: Partial<OptionRow> = {}): OptionRow {
  return { takes: taken, groups, traits: ['setting'], help, ...more };
}

function flag(taken: takes.Takes, group: Group, help: string, more: Partial<OptionRow> = {}): OptionRow {
  return { takes: taken, groups: [group], help, ...more };
}

export type OptionName = keyof AllOptions;

/** Help lists the flags of a group in this order. */
export const OPTIONS: Readonly<Record<OptionName, OptionRow>> = {
  encoding: flag(takes.STRING, 'input', 'Read files in this ENCODING, except those that are clearly UTF-8', WHOLE),
  lenient: flag(takes.SWITCH, 'input', 'Accept several roots, loose text, and undeclared prefixes and entities', WHOLE),
  maxSize: flag(takes.LIMIT, 'input', 'Maximum bytes in an input [160M to 1G, depending on memory]'),
  maxNodes: flag(takes.LIMIT, 'input', 'Maximum nodes in an input [an eighth of --max-size, at least 20M]'),
  maxDepth: flag(takes.LIMIT, 'input', 'Maximum levels of nesting [1000]'),
  maxExpansion: flag(takes.LIMIT, 'input', 'Maximum characters from entities [10M]'),
  maxGrowth: flag(takes.LIMIT, 'input', 'Maximum bytes that a script may add by copying [30M]'),

  prefer: setting(takes.oneOf('ours', 'theirs'), ['conflicts'], 'Settle conflicts for this side'),
  oursAt: setting(takes.XPATHS, ['conflicts'], 'Settle for our side the conflicts at or below what an XPATH selects'),
  theirsAt: setting(takes.XPATHS, ['conflicts'], 'Like --ours-at, for their side'),

  keys: setting(takes.KEYS, ['identity', 'tidying'], 'What identifies an element, as NAME=XPATH', {
    flag: 'key',
    helpIn: { tidying: 'What to sort an element by [its id, key or name], as NAME=XPATH' },
  }),
  ignoreWhitespace: rule(takes.SWITCH, 'Ignore indentation'),
  normalizeSpace: rule(takes.SWITCH, 'Also trim and collapse the whitespace in values', REWRITES),
  ignoreCase: rule(takes.SWITCH, 'Ignore case in values', REWRITES),
  tolerance: rule(takes.AMOUNT, 'Let numbers differ by this AMOUNT; with 0, 1.50 still equals 1.5'),
  ignoreComments: rule(takes.SWITCH, 'Ignore comments'),
  ignorePrefixes: rule(takes.SWITCH, 'Ignore prefixes and namespace declarations', REWRITES),
  ignoreNamespaces: rule(takes.SWITCH, 'Compare local names alone', REWRITES),
  ignoreDoctype: rule(takes.SWITCH, 'Ignore the DOCTYPE'),
  ignore: rule(takes.XPATHS, 'Ignore the nodes that an XPATH selects'),
  unordered: rule(takes.SCOPE, 'Ignore the order of children: everywhere, or in what an XPATH selects', {
    groups: ['equality', 'identity', 'tidying'],
    helpIn: { tidying: 'Sort the children: everywhere, or of what an XPATH selects' },
  }),
  split: rule(takes.XPATHS, 'Compare the values that an XPATH selects item by item', {
    groups: ['equality', 'conflicts'],
    helpIn: { conflicts: 'Merge the values that an XPATH selects as lists, even if only spaces part them' },
  }),
  sortOnly: setting(takes.SWITCH, ['tidying'], 'Sort, and leave every other byte as it is'),
  prose: setting(takes.XPATHS, ['tidying'], 'Leave the content of what an XPATH selects as it is'),
  textOnly: rule(takes.XPATHS, 'Compare the elements that an XPATH selects by their text alone', {
    groups: ['equality', 'tidying'],
    helpIn: { tidying: 'The same as --prose' },
  }),
  ids: rule(
    takes.XPATHS,
    'Take the values that an XPATH selects for mere names, which may change with their references',
    { groups: ['equality', 'identity'], traits: ['setting', 'projects', 'needsWhole'] },
  ),
  refs: setting(
    takes.XPATHS,
    ['equality', 'identity'],
    'Where the references to --ids are, as an XPATH; needed if they are numbers',
  ),
  embedded: rule(takes.XPATHS, 'Compare the values that an XPATH selects as the XML or JSON that they hold'),
  only: rule(takes.XPATHS, 'Compare only what is at or below the nodes that an XPATH selects', {
    traits: ['setting', 'mustMatch'],
  }),
  sameValue: { takes: takes.FUNCTION, traits: ['projects'] },
  placeholders: setting(
    takes.SWITCH,
    ['expecting'],
    'Let a value in OLD be {{any}}, {{number}}, {{date}}, {{uuid}} or {{/regex/}}',
    { traits: ['setting', 'needsWhole'] },
  ),
  allowExtra: setting(
    takes.SCOPE,
    ['expecting'],
    'Let NEW have more attributes and elements: everywhere, or in what an XPATH selects',
    { traits: ['setting', 'projects', 'needsWhole'] },
  ),

  anyNamespace: setting(takes.SWITCH, ['xpath'], 'Let a name without a prefix match in any namespace', {
    flag: 'any-ns',
  }),
  namespaces: setting(takes.NAMESPACES, ['xpath', 'identity', 'tidying'], 'Bind PREFIX=URI for XPaths', { flag: 'ns' }),
  xpath: setting(takes.oneOf('1.0', '3.1'), ['xpath', 'identity', 'tidying'], 'The version of XPath [1.0]'),
  defaultNamespace: setting(takes.STRING, ['xpath'], 'In XPath 3.1, the namespace URI of names without a prefix', {
    flag: 'default-ns',
  }),
  variables: flag(takes.VARIABLES, 'xpath', 'Give $NAME a string value, as NAME=VALUE', { flag: 'var' }),
  functions: { takes: takes.FUNCTIONS, groups: ['xpath'] },

  exact: flag(takes.SWITCH, 'search', 'Search for the optimal assignment; for small documents', {
    alias: 'e',
    traits: ['asked', 'needsWhole'],
  }),
  relation: flag(takes.XPATH, 'search', 'The structure to preserve, as an XPATH from each node', {
    alias: 'p',
    ...WHOLE,
  }),
  maxStates: flag(takes.LIMIT, 'search', 'Most search states before --exact gives up [1M]'),
  trace: { takes: takes.FUNCTION, traits: ['asked'] },
  onWarning: { takes: takes.FUNCTION, traits: ['asked'] },

  format: { takes: takes.oneOf('xupdate', 'rfc5261', 'dash') },
  anchored: flag(
    takes.SWITCH,
    'script',
    'Name nodes by key, so that the script also fits an edited copy of OLD',
    WHOLE,
  ),
  bytes: flag(takes.SWITCH, 'script', 'Give NEW byte for byte, not only in content', WHOLE),
  fingerprint: flag(
    takes.SWITCH,
    'script',
    'Let the script apply to documents other than OLD, where it may hit the wrong nodes',
    { flag: 'no-fingerprint' },
  ),
  verify: flag(takes.SWITCH, 'script', 'Skip checking the script by applying it', { flag: 'no-verify' }),

  allowNoMatch: flag(takes.SWITCH, 'running', 'Skip a select that matches nothing, rather than fail'),
  indent: setting(
    takes.INDENTATION,
    ['running', 'tidying'],
    'Indent new elements like their neighbours, and leave no blank line for removed ones',
    { helpIn: { tidying: 'One level of indentation: a NUMBER of spaces, or tab [2]' } },
  ),
  force: flag(
    takes.SWITCH,
    'replaying',
    'Skip the check of the base; edits go by position, so they may hit the wrong nodes',
  ),
  base: { takes: takes.DOCUMENT },

  diff3: setting(takes.SWITCH, ['conflicts'], "Show the base's lines in each conflict too"),
  choose: { takes: takes.FUNCTION },
  markerSize: { takes: takes.whole(1, 1000) },
  oursName: { takes: takes.STRING },
  baseName: { takes: takes.STRING },
  theirsName: { takes: takes.STRING },

  oldName: { takes: takes.STRING },
  newName: { takes: takes.STRING },
  note: { takes: takes.STRING },
  words: { takes: takes.SWITCH },
  color: { takes: takes.SWITCH },
  context: { takes: takes.whole(0) },

  timeout: { takes: takes.LIMIT },
  maxMemory: { takes: takes.LIMIT },
  signal: { takes: takes.SIGNAL },
};

export const OPTION_NAMES = Object.keys(OPTIONS) as OptionName[];

export function namesIn(...groups: Group[]): OptionName[] {
  return OPTION_NAMES.filter((name) => OPTIONS[name].groups?.some((group) => groups.includes(group)));
}

export function namesWith(trait: OptionTrait): OptionName[] {
  return OPTION_NAMES.filter((name) => OPTIONS[name].traits?.includes(trait));
}

export function holdsXPaths(name: OptionName): boolean {
  return OPTIONS[name].takes === takes.XPATHS || OPTIONS[name].takes === takes.SCOPE;
}

/** A tolerance of 0 is in use, and an empty list of XPaths is not. */
export function isInUse(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false;
}

export function keeping<Options extends AllOptions>(options: Options, names: readonly string[]): Options {
  return Object.fromEntries(Object.entries(options).filter(([name]) => names.includes(name))) as Options;
}

export function without<Options extends AllOptions>(options: Options, names: readonly string[]): Options {
  return Object.fromEntries(Object.entries(options).filter(([name]) => !names.includes(name))) as Options;
}

const LIMITS = namesIn('input').filter((name) => name !== 'encoding');

/** The options for reading text that is decoded already. */
export function limitsOf(options: ReadOptions): ReadOptions {
  return keeping(options, LIMITS);
}
