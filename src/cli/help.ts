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
