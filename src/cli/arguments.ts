import yargs from 'yargs';
import { type Command, Flags, Trouble } from './command.js';
import { setDeadline } from './deadline.js';
import { EVERYWHERE } from './flags.js';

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
    const { _: operands, ...values } = parserFor(command, normalized(command, args, unorderedIsBare))
      .strictOptions()
      .fail((message) => {
        const dashed = /^Unknown.*\./.test(message) ? '; put -- before a file whose name starts with a dash' : '';
        throw new Trouble(`${message.replace(/\s*\n\s*/g, ' ')}${dashed}; see xupdiff ${name} --help`);
      })
      .parseSync();
    return { operands: operands.map(String), flags: new Flags(values) };
  };
  // The word after --unordered is its XPath only if the command can spare it.
  const parsed = parse(false);
  const result = parsed.operands.length < command.least && args.includes('--unordered') ? parse(true) : parsed;
  setDeadline(result.flags);
  return result;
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
