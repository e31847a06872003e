import { createRequire } from 'node:module';
import { likeliest } from '../base/slips.js';
import { parseArguments } from './arguments.js';
import { type Command, operandCount, Trouble } from './command.js';
import { applyCommand } from './commands/apply.js';
import { diffCommand } from './commands/diff.js';
import { editCommand } from './commands/edit.js';
import { mergeCommand } from './commands/merge.js';
import { queryCommand } from './commands/query.js';
import { tidyCommand } from './commands/tidy.js';
import { verifyCommand } from './commands/verify.js';
import { deliver, say } from './deliver.js';
import { gitDiffCommand } from './git/diff.js';
import { type DriverCall, driverCall } from './git/driver-call.js';
import { gitMergeCommand, runDriver } from './git/merge.js';
import { reviewCommand } from './git/review.js';
import { helpFor, shortHelpFor } from './help.js';
import { causeOf } from './messages.js';
import { stopProgress } from './progress.js';
import { followParent, rerunWithRoom } from './rerun.js';
import { resolveCommand } from './resolve/resolve.js';

/** Never 1, which means that the documents differ. */
const TROUBLE = 2;

const COMMANDS = new Map<string, Command>([
  ['diff', diffCommand],
  ['review', reviewCommand],
  ['apply', applyCommand],
  ['verify', verifyCommand],
  ['edit', editCommand],
  ['query', queryCommand],
  ['merge', mergeCommand],
  ['resolve', resolveCommand],
  ['tidy', tidyCommand],
  ['git-diff', gitDiffCommand],
  ['git-merge', gitMergeCommand],
]);

export function main(args: string[]): void {
  process.on('uncaughtException', fail);
  try {
    followParent();
    const status = run(args);
    if (typeof status === 'number') finish(status);
    else status.then(finish, fail);
  } catch (error) {
    fail(error);
  }
}

function finish(status: number): void {
  process.exitCode = status;
  stopProgress();
}

function run(args: string[]): number | Promise<number> {
  if (args[0] === 'help' && (args.length === 1 || COMMANDS.has(args[1]))) return run([...args.slice(1), '--help']);
  const named = COMMANDS.has(args[0]);
  const name = named ? args[0] : 'diff';
  const command = COMMANDS.get(name) as Command;
  const rest = named ? args.slice(1) : args;
  if (rest[0] === '--version') {
    const { version } = createRequire(import.meta.url)('../package.json') as { version: string };
    deliver([undefined, `${version}\n`]);
    return 0;
  }
  const call = driverCall(name, rest);
  if (call) return drive(call, name, command);
  const { operands, flags } = parseArguments(name, command, rest);
  if (flags.has('help') || flags.has('h')) {
    const usage = named ? `xupdiff ${name} ${command.operands}\n\n${command.summary}` : overview(flags.has('help'));
    const longer = named ? `xupdiff ${name} --help` : 'xupdiff --help, or xupdiff COMMAND --help';
    deliver([undefined, flags.has('help') ? helpFor(usage, command) : shortHelpFor(usage, command, longer)]);
    return 0;
  }
  const count = operandCount(command, operands, flags);
  if (count < command.least || count > command.most) {
    const meant = named ? undefined : likeliest(operands[0] ?? '', [...COMMANDS.keys()]);
    if (meant && meant !== operands[0]) throw new Trouble(`there is no command ${operands[0]}; did you mean ${meant}?`);
    const advice = named
      ? `see xupdiff ${name} --help`
      : `a command comes first, and is one of ${[...COMMANDS.keys()].join(', ')}; see xupdiff --help`;
    throw new Trouble(
      `${name} takes ${command.operands}, and got ${operands.length === 0 ? 'nothing' : operands.join(' ')}; ${advice}`,
    );
  }
  if (operands.filter((operand) => operand === '-').length > 1)
    throw new Trouble('standard input can only be read once');
  return rerunWithRoom(flags.count('max-depth'), flags.has('stream') ? [] : operands) ?? command.run(operands, flags);
}

function drive(call: DriverCall, name: string, command: Command): number {
  return runDriver(call, () => {
    const { operands, flags } = parseArguments(name, { ...command, least: 0 }, call.flagArguments);
    if (operands.length > 0) throw new Trouble(`${name} has no use for ${operands.join(' ')}`);
    return flags;
  });
}

function overview(isWhole: boolean): string {
  const lines = [...COMMANDS]
    .filter(([name]) => isWhole || !name.startsWith('git-'))
    .map(([name, { operands }]) => `  xupdiff ${name === 'diff' ? '[diff]' : name} ${operands}`);
  const commands = `Compare, patch, merge, edit and query XML documents as trees.\n\n${lines.join('\n')}`;
  if (!isWhole) return commands;
  return `${commands}

Each command has its own --help; --version gives the version. A file can be -, for standard input.

diff: ${diffCommand.summary}`;
}

function fail(error: unknown): void {
  process.exitCode = TROUBLE;
  say(causeOf(error));
}
