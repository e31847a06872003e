import yargs, { type Options } from 'yargs';
import { type Command, Flags, Trouble } from './command.js';
import { setDeadline } from './deadline.js';
import { say } from './deliver.js';
import { EVERYWHERE } from './flags.js';
import { likeliest } from './slips.js';

const PARSING = {
  'boolean-negation': false,
  'camel-case-expansion': false,
  'dot-notation': false,
  // So that a value such as -5 is not taken for a flag, nor a file named 1e3 for a number.
  'nargs-eats-options': true,
  'parse-numbers': false,
  'parse-positional-numbers': false,
};

function parserFor(command: Command, args: readonly string[]): ReturnType<typeof yargs> {
  const parser = yargs(args).detectLocale(false).parserConfiguration(PARSING).help(false).version(false);
  for (const [heading, flags] of Object.entries(command.flags))
    parser.options(flags).group(Object.keys(flags), heading);
  return parser.option('help', { type: 'boolean', alias: 'h', describe: 'Show this help' });
}

export function parseArguments(
  name: string,
  command: Command,
  args: readonly string[],
): { operands: string[]; flags: Flags } {
  const parse = (unorderedIsBare: boolean): { operands: string[]; flags: Flags } => {
    const words = normalized(command, args, unorderedIsBare);
    const order = flagsIn(command, words, !unorderedIsBare);
    const { _: operands, ...values } = parserFor(command, words)
      .strictOptions()
      .fail((message) => {
        const dashed = /^Unknown.*\./.test(message) ? '; put -- before a file whose name starts with a dash' : '';
        const known = Object.values(command.flags).flatMap(Object.keys);
        const unknown = message.startsWith('Unknown') ? order.find((each) => !known.includes(each)) : undefined;
        const meant = unknown && likeliest(unknown, known);
        if (meant) throw new Trouble(`Unknown argument: --${unknown}; did you mean --${meant}?`);
        throw new Trouble(`${message.replace(/\s*\n\s*/g, ' ')}${dashed}; see xupdiff ${name} --help`);
      })
      .parseSync();
    return { operands: operands.map(String), flags: new Flags(values, order) };
  };
  // The word after --unordered is its XPath only if the command can spare it.
  const parsed = parse(false);
  const result = parsed.operands.length < command.least && args.includes('--unordered') ? parse(true) : parsed;
  setDeadline(result.flags);
  return result;
}

/** The long names of the flags in their order, which yargs does not keep. */
function flagsIn(command: Command, words: readonly string[], warns: boolean): string[] {
  const flags = new Map(Object.values(command.flags).flatMap(Object.entries) as [string, Options][]);
  const namesIn = (word = ''): string[] => {
    const [flag] = word.split('=', 1);
    if (flag.startsWith('--')) return [flag.slice(2)];
    const longNameOf = (letter: string): string => [...flags].find(([, { alias }]) => alias === letter)?.[0] ?? letter;
    return flag.startsWith('-') ? [...flag.slice(1)].map(longNameOf) : [];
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
function normalized(command: Command, args: readonly string[], unorderedIsBare: boolean): string[] {
  const valued = Object.values(command.flags).flatMap((group) =>
    Object.entries(group).filter(([, { nargs }]) => nargs),
  );
  const takesValue = (arg: string): boolean =>
    valued.some(([name, { alias }]) => arg === `--${name}` || arg === `-${alias}`);
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  return args.flatMap((arg, at) => {
    const next = args[at + 1] ?? '-';
    if (at >= end) return arg;
    // As in -oout.xml, unless this is the value of the flag before.
    if (/^-[opst][^=]/.test(arg) && !takesValue(args[at - 1] ?? '')) return [arg.slice(0, 2), arg.slice(2)];
    if (arg === '--unordered' && (unorderedIsBare || next.startsWith('-'))) return `${arg}=${EVERYWHERE}`;
    if (arg === '--color' && !['auto', 'always', 'never'].includes(next)) return '--color=always';
    return arg === '--no-color' ? '--color=never' : arg;
  });
}

export function helpFor(usage: string, command: Command): string {
  const examples = command.examples.map(([line, meaning]) => `  # ${meaning}\n  ${line}\n`);
  let options = '';
  parserFor(command, [])
    .wrap(Math.min(100, process.stdout.columns || 100))
    .usage(usage)
    .showHelp((text) => {
      options = text;
    });
  return `${options.replace(/ *\[(boolean|string)\]/g, '').replace(/\n\n(?= {2,}-)/g, '\n')}\n\nExamples:\n${examples.join('')}`;
}
