import { excerpt, XupdiffError } from '../base/error.js';
import { likeliest } from '../base/slips.js';
import type { AllOptions } from '../types/options.js';
import { isQName } from '../xml/names.js';

/** What an option takes, in words and as a test. */
type Rule = readonly [wanted: string, accepts: (value: unknown) => boolean];

const isString = (value: unknown): value is string => typeof value === 'string';
const isFunction = (value: unknown): boolean => typeof value === 'function';
const isStrings = (value: unknown): boolean => Array.isArray(value) && value.every(isString);

function isWhole(value: unknown, least: number, most: number): boolean {
  return Number.isInteger(value) && Number(value) >= least && Number(value) <= most;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !(Symbol.iterator in value);
}

function recordOf(what: string, accepts: (value: unknown, key: string) => boolean): Rule {
  return [
    `an object with ${what}`,
    (record) => isRecord(record) && Object.entries(record).every(([key, value]) => accepts(value, key)),
  ];
}

function oneOf(...choices: string[]): Rule {
  return [choices.map((choice) => `'${choice}'`).join(' or '), (value) => isString(value) && choices.includes(value)];
}

/** `a && b` often gives 0, 1 or '' where a boolean is meant. The string 'false' is refused. */
const SWITCH: Rule = ['true or false', (value) => [true, false, 0, 1, ''].includes(value as boolean)];
const POSITIVE: Rule = ['a number above 0', (value) => typeof value === 'number' && value > 0];
const STRING: Rule = ['a string', isString];
const FUNCTION: Rule = ['a function', isFunction];
const XPATHS: Rule = ['an array of XPaths', isStrings];

const RULES: Readonly<Record<keyof AllOptions, Rule>> = {
  allowExtra: SWITCH,
  allowNoMatch: SWITCH,
  anchored: SWITCH,
  anyNamespace: SWITCH,
  base: ['a document', (value) => isString(value) || typeof value === 'object'],
  bytes: SWITCH,
  choose: FUNCTION,
  color: SWITCH,
  context: ['a whole number from 0 up', (value) => isWhole(value, 0, Number.MAX_SAFE_INTEGER)],
  defaultNamespace: STRING,
  diff3: SWITCH,
  embedded: XPATHS,
  encoding: STRING,
  exact: SWITCH,
  fingerprint: SWITCH,
  force: SWITCH,
  format: oneOf('xupdate', 'rfc5261', 'dash'),
  functions: recordOf('a function for each name', isFunction),
  ids: XPATHS,
  ignore: XPATHS,
  ignoreCase: SWITCH,
  ignoreComments: SWITCH,
  ignoreDoctype: SWITCH,
  ignoreNamespaces: SWITCH,
  ignorePrefixes: SWITCH,
  ignoreWhitespace: SWITCH,
  indent: [
    'true, false, a number of spaces up to 16, or a string of spaces or tabs',
    (value) => typeof value === 'boolean' || (isString(value) ? /^[ \t]{0,16}$/.test(value) : isWhole(value, 0, 16)),
  ],
  keys: recordOf('an XPath for each element name', (xpath, name) => isString(xpath) && isQName(name)),
  lenient: SWITCH,
  only: XPATHS,
  split: XPATHS,
  textOnly: XPATHS,
  oursName: STRING,
  baseName: STRING,
  theirsName: STRING,
  markerSize: ['a whole number from 1 to 1000', (value) => isWhole(value, 1, 1000)],
  maxDepth: POSITIVE,
  maxExpansion: POSITIVE,
  maxGrowth: POSITIVE,
  maxMemory: POSITIVE,
  maxNodes: POSITIVE,
  maxSize: POSITIVE,
  maxStates: POSITIVE,
  namespaces: recordOf('a URI for each prefix', isString),
  newName: STRING,
  normalizeSpace: SWITCH,
  note: STRING,
  oldName: STRING,
  onWarning: FUNCTION,
  oursAt: XPATHS,
  placeholders: SWITCH,
  prefer: oneOf('ours', 'theirs'),
  prose: XPATHS,
  refs: XPATHS,
  sortOnly: SWITCH,
  relation: ['an XPath', isString],
  sameValue: FUNCTION,
  signal: ['an AbortSignal', (value) => isRecord(value) && 'aborted' in value && isFunction(value.addEventListener)],
  theirsAt: XPATHS,
  timeout: POSITIVE,
  tolerance: ['a number from 0 up', (value) => Number.isFinite(value) && Number(value) >= 0],
  trace: FUNCTION,
  unordered: ['true, false or an array of XPaths', (value) => typeof value === 'boolean' || isStrings(value)],
  variables: recordOf('a string, number or boolean for each name', (value) =>
    /^(string|number|boolean)$/.test(typeof value),
  ),
  verify: SWITCH,
  words: SWITCH,
  xpath: oneOf('1.0', '3.1'),
};

const ENTRIES = Object.entries(RULES);
export const OPTION_NAMES = Object.keys(RULES);

/** A copy of a caller's options, in which each has its declared type. Unknown ones are left out, and so is null. */
export function checked<Options extends AllOptions>(options: Options): Options {
  if (!isRecord(options)) throw new XupdiffError('BAD_OPTION', 'options must be an object');
  const copy: Record<string, unknown> = {};
  for (const [name, rule] of ENTRIES) {
    const value = options[name];
    if (value === undefined || value === null || (value === false && rule === FUNCTION)) continue;
    const [wanted, accepts] = rule;
    if (!accepts(value)) throw new XupdiffError('BAD_OPTION', `\`${name}\` takes ${wanted}, not ${shown(value)}`);
    copy[name] = rule === SWITCH ? Boolean(value) : name === 'base' || name === 'signal' ? value : copied(value);
  }
  for (const name of Object.keys(options).filter((each) => !Object.hasOwn(RULES, each))) {
    const meant =
      OPTION_NAMES.find((each) => each.toLowerCase() === name.toLowerCase()) ?? likeliest(name, OPTION_NAMES);
    if (meant) (copy as AllOptions).onWarning?.({ reason: `there is no option "${name}"; did you mean \`${meant}\`?` });
  }
  return copy as Options;
}

/** A diff keeps its options, and must not see what its caller changes later. */
function copied(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copied);
  const isPlain = isRecord(value) && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null;
  return isPlain ? Object.fromEntries(Object.entries(value).map(([name, each]) => [name, copied(each)])) : value;
}

function shown(value: unknown): string {
  if (typeof value === 'number') return String(value);
  if (typeof value === 'object' && !isRecord(value) && !Array.isArray(value)) return `a ${value?.constructor.name}`;
  try {
    return excerpt(JSON.stringify(value) ?? `a ${typeof value}`);
  } catch {
    return `this ${typeof value}`;
  }
}
