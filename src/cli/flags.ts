import type { ApplyOptions, DiffOptions, MergeOptions, QueryOptions } from '../index.js';
import { type Flags, Trouble, toggle, valued } from './command.js';
import { mostBytes } from './input.js';

// The flags that several commands share, each group with its translation into the library's options.

export const OUTPUT = { output: valued('Write to this FILE, atomically', { alias: 'o' }) };

export const IN_PLACE = {
  ...OUTPUT,
  'in-place': toggle('Replace DOC, atomically, if it changes', { alias: 'i' }),
  check: toggle('Write nothing, and exit 1 if DOC would change'),
};

export const INPUT = {
  encoding: valued('Read files in this ENCODING, except those that are clearly UTF-8'),
  lenient: toggle('Accept several roots, loose text, and undeclared prefixes and entities'),
  'max-size': valued('Maximum bytes in an input [160M to 1G, depending on memory]'),
  'max-nodes': valued('Maximum nodes in an input [an eighth of --max-size, at least 20M]'),
  'max-depth': valued('Maximum levels of nesting [1000]'),
  'max-expansion': valued('Maximum characters from entities [10M]'),
  'max-growth': valued('Maximum bytes that a script may add by copying [30M]'),
  timeout: valued('Give up after so many SECONDS'),
};

export function inputOptions(flags: Flags): DiffOptions {
  return {
    encoding: flags.text('encoding'),
    lenient: flags.has('lenient'),
    maxSize: mostBytes(flags),
    maxNodes: flags.count('max-nodes'),
    maxDepth: flags.count('max-depth'),
    maxExpansion: flags.count('max-expansion'),
    maxGrowth: flags.count('max-growth'),
  };
}

const NS = { ns: valued('Bind PREFIX=URI for XPaths; repeatable') };

const VERSION = { xpath: valued('The version of XPath [1.0]', { choices: ['1.0', '3.1'] }) };

export const XPATH = {
  'any-ns': toggle('Let a name without a prefix match in any namespace'),
  ...VERSION,
  ...NS,
  'default-ns': valued('In XPath 3.1, the namespace URI of names without a prefix'),
  var: valued('Give $NAME a string value, as NAME=VALUE; repeatable'),
};

export function xpathOptions(flags: Flags): QueryOptions {
  return {
    ...inputOptions(flags),
    xpath: flags.text('xpath') as QueryOptions['xpath'],
    namespaces: flags.pairs('ns', 'PREFIX=URI'),
    anyNamespace: flags.has('any-ns'),
    defaultNamespace: flags.text('default-ns'),
    variables: flags.pairs('var', 'NAME=VALUE'),
  };
}

export const INDENT = {
  indent: toggle('Indent new elements like their neighbours, and leave no blank line for removed ones'),
};

export const ALLOW_NO_MATCH = { 'allow-no-match': toggle('Skip a select that matches nothing, rather than fail') };

export const APPLY = {
  ...ALLOW_NO_MATCH,
  ...INDENT,
  force: toggle('Skip the check of the base; edits go by position, so they may hit the wrong nodes'),
};

export function applyOptions(flags: Flags): ApplyOptions {
  return {
    ...xpathOptions(flags),
    allowNoMatch: flags.has('allow-no-match'),
    indent: flags.has('indent'),
    force: flags.has('force'),
  };
}

/** Stands for `--unordered` without an XPath. */
export const EVERYWHERE = '//*';

/** These say both what counts as a change and what identifies an element. */
export const LISTS_AND_IDS = {
  unordered: valued('Ignore the order of children: everywhere, or in what an XPATH selects'),
  ids: valued(
    'Take the values that an XPATH selects for mere names, which may change with their references; repeatable',
  ),
  refs: valued('Where the references to --ids are, as an XPATH; needed if they are numbers; repeatable'),
};

export const IDENTITY = {
  key: valued('What identifies an element, as NAME=XPATH; repeatable'),
  ...LISTS_AND_IDS,
  ...NS,
  ...VERSION,
};

export function identityOptions(flags: Flags): MergeOptions {
  const unordered = flags.all('unordered');
  return {
    ...inputOptions(flags),
    xpath: flags.text('xpath') as QueryOptions['xpath'],
    keys: flags.pairs('key', 'NAME=XPATH'),
    ids: flags.all('ids'),
    refs: flags.all('refs'),
    unordered: unordered.includes(EVERYWHERE) || (unordered.length > 0 && unordered),
    namespaces: flags.pairs('ns', 'PREFIX=URI'),
  };
}

export const EQUALITY = {
  'ignore-whitespace': toggle('Ignore indentation'),
  'normalize-space': toggle('Also trim and collapse the whitespace in values'),
  'ignore-case': toggle('Ignore case in values'),
  tolerance: valued('Let numbers differ by this AMOUNT; with 0, 1.50 still equals 1.5'),
  'ignore-comments': toggle('Ignore comments'),
  'ignore-prefixes': toggle('Ignore prefixes and namespace declarations'),
  'ignore-namespaces': toggle('Compare local names alone'),
  'ignore-doctype': toggle('Ignore the DOCTYPE'),
  ignore: valued('Ignore the nodes that an XPATH selects; repeatable'),
  split: valued('Compare the values that an XPATH selects item by item; repeatable'),
  'text-only': valued('Compare the elements that an XPATH selects by their text alone; repeatable'),
  embedded: valued('Compare the values that an XPATH selects as the XML or JSON that they hold; repeatable'),
  only: valued('Compare only what is at or below the nodes that an XPATH selects; repeatable'),
  ...LISTS_AND_IDS,
};

export const EXPECTING = {
  placeholders: toggle('Let a value in OLD be {{any}}, {{number}}, {{date}}, {{uuid}} or {{/regex/}}'),
  'allow-extra': toggle('Let NEW have more attributes and elements'),
};

export function equalityOptions(flags: Flags): DiffOptions {
  return {
    ...identityOptions(flags),
    ignoreWhitespace: flags.has('ignore-whitespace'),
    ignoreComments: flags.has('ignore-comments'),
    ignorePrefixes: flags.has('ignore-prefixes'),
    ignoreNamespaces: flags.has('ignore-namespaces'),
    ignoreDoctype: flags.has('ignore-doctype'),
    normalizeSpace: flags.has('normalize-space'),
    ignoreCase: flags.has('ignore-case'),
    tolerance: flags.amount('tolerance'),
    ignore: flags.all('ignore'),
    split: flags.all('split'),
    textOnly: flags.all('text-only'),
    only: flags.all('only'),
    embedded: flags.all('embedded'),
    placeholders: flags.has('placeholders'),
    allowExtra: flags.has('allow-extra'),
  };
}

export const CONFIG = {
  config: valued('Read the settings from this FILE [the nearest xupdiff.json above the document]'),
  'no-config': toggle('Read no settings'),
};

export const EXCLUDE = {
  exclude: valued('In folders and archives, leave out the files and folders whose name matches a GLOB; repeatable', {
    alias: 'x',
  }),
};

export const CONTEXT = { unified: valued('Show N neighbours on each side of a change [0]', { alias: 'U' }) };

export function contextOf(flags: Flags): number | undefined {
  const text = flags.text('unified');
  if (text !== undefined && !/^\d+$/.test(text)) throw new Trouble(`-U takes a whole number from 0 up, not "${text}"`);
  return text === undefined ? undefined : Number(text);
}

export const COLOR = { color: valued('Colour the text view [auto]', { choices: ['auto', 'always', 'never'] }) };

/** `unlessFlagged` is the setting to use without `--color`, such as the one in git's configuration. */
export function wantsColor(flags: Flags, onTerminal: boolean, unlessFlagged = 'auto'): boolean {
  const when = flags.text('color') ?? unlessFlagged;
  return when === 'auto' ? onTerminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb' : when === 'always';
}
