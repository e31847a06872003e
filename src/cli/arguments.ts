import { existsSync } from 'node:fs';
import parser from 'yargs-parser';
import { likeliest } from '../base/slips.js';
import { OPTIONS } from '../options/table.js';
import { type Command, type Flag, Flags, HELP, operandCount, Trouble } from './command.js';
import { setDeadline } from './deadline.js';
import { say } from './deliver.js';
import { EVERYWHERE } from './flags.js';

type Known = ReadonlyMap<string, Flag>;

// This is yargs's parser alone. All of yargs takes longer to load than a small diff does to run, so only help uses it.
const PARSING = {
  'boolean-negation': false,
  'camel-case-expansion': false,
  'dot-notation': false,
  // So that a value such as -5 is not taken for a flag, nor a file named 1e3 for a number.
  'nargs-eats-options': true,
  'parse-numbers': false,
  'parse-positional-numbers': false,
  'populate--': true,
};

export function parseArguments(
  name: string,
  command: Command,
  args: readonly string[],
): { operands: string[]; flags: Flags } {
  const known = flagsOf(command);
  const parse = (bare: readonly number[], warns = false): { operands: string[]; flags: Flags } => {
    const words = normalized(known, args, bare);
    const order = orderOf(known, words, warns);
    const { argv, error } = parser.detailed(words, settingsFor(known));
    const { _: leading, ...values } = argv;
    const operands = [...leading, ...(argv['--'] ?? [])];
    const flags = new Flags(values, words.includes('--') ? [...order, '--'] : order, known);
    const mistake = unknownIn(order, known) ?? error?.message ?? badChoiceIn(flags, known);
    if (mistake) throw new Trouble(mistake.endsWith('?') ? mistake : `${mistake}; see xupdiff ${name} --help`);
    return { operands: operands.map(String), flags };
  };
  // The XPath of a flag such as --unordered is optional. If taking the next word for it leaves too few operands, the flag
  // is bare: first each such flag that no XPath seems to follow, and then all.
  const scopes = [...args.keys()].filter((at) => isScope(known, args[at]));
  const beforeFiles = scopes.filter((at) => !args[at + 1]?.startsWith('/') || existsSync(args[at + 1]));
  let result = parse([], true);
  for (const bare of scopes.length > 0 ? [beforeFiles, scopes] : [])
    if (operandCount(command, result.operands, result.flags) < command.least) result = parse(bare);
  setDeadline(result.flags);
  return result;
}

function flagsOf(command: Command): Known {
  return new Map([...Object.values(command.flags), HELP].flatMap((group) => Object.entries(group)));
}

function settingsFor(known: Known): parser.Options {
  const named = (type: string): string[] => [...known].flatMap(([name, flag]) => (flag.type === type ? name : []));
  return {
    configuration: PARSING,
    boolean: named('boolean'),
    string: named('string'),
    narg: Object.fromEntries([...known].map(([name, { nargs = 0 }]) => [name, nargs])),
    alias: Object.fromEntries([...known].flatMap(([name, { alias }]) => (alias ? [[name, String(alias)]] : []))),
  };
}

function unknownIn(order: readonly string[], known: Known): string | undefined {
  const unknown = order.filter((name) => !known.has(name));
  if (unknown.length === 0) return undefined;
  const meant = likeliest(unknown[0], [...known.keys()]);
  if (meant) return `Unknown argument: --${unknown[0]}; did you mean --${meant}?`;
  const dashed = unknown.some((name) => name.includes('.'))
    ? '; put -- before a file whose name starts with a dash'
    : '';
  return `Unknown argument: ${unknown.map((name) => (name.length > 1 ? `--${name}` : `-${name}`)).join(', ')}${dashed}`;
}

function badChoiceIn(flags: Flags, known: Known): string | undefined {
  for (const [name, { choices }] of known) {
    const bad = choices && flags.all(name).find((value) => !choices.includes(value));
    if (bad !== undefined) return `--${name} takes one of ${choices?.join(', ')}, not "${bad}"`;
  }
  return undefined;
}

/** The long names of the flags in their order, which yargs does not keep. */
function orderOf(flags: Known, words: readonly string[], warns: boolean): string[] {
  const namesIn = (word = ''): string[] => {
    const [flag] = word.split('=', 1);
    const longNameOf = (letter: string): string => [...flags].find(([, { alias }]) => alias === letter)?.[0] ?? letter;
    if (flag.startsWith('--')) return [longNameOf(flag.slice(2))];
    return /^-(?![\d.]+$)/.test(flag) ? [...flag.slice(1)].map(longNameOf) : [];
  };
  const order: string[] = [];
  for (let at = 0; at < words.length && words[at] !== '--'; at++) {
    const [word, names] = [words[at], namesIn(words[at])];
    order.push(...names);
    if (word.includes('=') || !flags.get(names[names.length - 1])?.nargs) continue;
    const value = words[++at];
    const eaten = namesIn(value);
    if (warns && eaten.length === 1 && flags.has(eaten[0]))
      say(`warning: ${value} is taken as the value of ${word}; if that is meant, write ${word}=${value}`);
  }
  return order;
}

/** Rewrites what yargs cannot read: flags whose value is optional, and values attached to a short flag. */
function normalized(known: Known, args: readonly string[], bare: readonly number[]): string[] {
  const valued = [...known].filter(([, { nargs }]) => nargs);
  const takesValue = (arg: string): boolean =>
    valued.some(([name, { alias }]) => arg === `--${name}` || arg === `-${alias}`);
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  return args.flatMap((arg, at) => {
    const next = args[at + 1] ?? '-';
    if (at >= end) return arg;
    // Splits -oout.xml into -o out.xml, unless the word is the value of the previous flag.
    if (/^-[opstU][^=]/.test(arg) && !takesValue(args[at - 1] ?? '')) return [arg.slice(0, 2), arg.slice(2)];
    if (isScope(known, arg) && (bare.includes(at) || next.startsWith('-'))) return `${arg}=${EVERYWHERE}`;
    if (arg === '--color' && !['auto', 'always', 'never'].includes(next)) return '--color=always';
    return arg === '--no-color' ? '--color=never' : arg;
  });
}

function isScope(known: Known, arg: string): boolean {
  const option = arg.startsWith('--') ? known.get(arg.slice(2))?.option : undefined;
  return option !== undefined && OPTIONS[option].takes.flag === 'scope';
}
