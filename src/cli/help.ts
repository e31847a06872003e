import { type Command, HELP } from './command.js';
import loadYargs from './load-yargs.cjs';

export function helpFor(usage: string, command: Command): string {
  const examples = command.examples.map(([line, meaning]) => `  # ${meaning}\n  ${line}\n`);
  let options = '';
  const parser = loadYargs()([]).detectLocale(false).help(false).version(false);
  for (const [heading, flags] of Object.entries(command.flags)) {
    // yargs would set a long list of choices on a line of its own, out of its column.
    for (const [name, { choices, describe, ...flag }] of Object.entries(flags))
      parser.option(name, { ...flag, describe: choices ? `${describe}: ${choices.join(', ')}` : describe });
    parser.group(Object.keys(flags), heading);
  }
  parser
    .options(HELP)
    .wrap(Math.min(100, process.stdout.columns || 100))
    .usage(usage)
    .showHelp((text) => {
      options = text;
    });
  return `${options.replace(/ *\[(boolean|string)\]/g, '').replace(/\n\n(?= {2,}-)/g, '\n')}\n\nExamples:\n${examples.join('')}`;
}

/** At most 30 lines. It does not load yargs, and so is quick too. */
export function shortHelpFor(usage: string, command: Command, longer: string): string {
  const all = Object.assign({}, ...Object.values(command.flags)) as Command['flags'][string];
  const flags = command.common.flatMap((name) => {
    const { alias, describe = '', choices } = all[name];
    const words = `${describe.replace(/; repeatable$/, '')}${choices ? `: ${choices.join(', ')}` : ''}`;
    const flag = `  ${alias ? `-${alias},` : '   '} --${name}`;
    return wrapped(words, WIDTH - COLUMN).map((line, at) => (at === 0 ? flag : '').padEnd(COLUMN) + line);
  });
  const [[example, meaning]] = command.examples;
  const lines = [...usage.split('\n').flatMap((line) => wrapped(line, WIDTH)), '', ...flags, ''];
  return `${[...lines, `  # ${meaning}`, `  ${example}`, `For all the flags, see ${longer}.`].join('\n')}\n`;
}

const WIDTH = 100;
const COLUMN = 27;

function wrapped(text: string, width: number): string[] {
  return text.match(new RegExp(`.{1,${width}}(?: |$)`, 'g'))?.map((line) => line.trimEnd()) ?? [''];
}
