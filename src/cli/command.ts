import type { Options } from 'yargs';
import type { ErrorCode } from '../base/error.js';
import type { OptionName } from '../options/table.js';

/** A mistake on the command line or a problem with a file. Its message is all that the user sees. */
export class Trouble extends Error {
  constructor(
    message: string,
    /** Set if the cause is an error of the library. */
    readonly code?: ErrorCode,
  ) {
    super(message);
  }

  /** Whether the cause is an input that is not well-formed XML. */
  get isOfSyntax(): boolean {
    return this.code === 'ILL_FORMED' || this.code === 'NOT_XML';
  }
}

export function isNotXml(error: unknown): boolean {
  return error instanceof Trouble && (error.isOfSyntax || error.code === 'ENCODING');
}

export interface Flag extends Options {
  /** The library's option that the flag sets, if `optionsOf` can do that. */
  readonly option?: OptionName;
}

/** The parsed flags of a command. */
export class Flags {
  constructor(
    private readonly values: Readonly<Record<string, unknown>>,
    /** The long names of the flags, in the order that they were given; then `--`, if that was. */
    readonly order: readonly string[] = [],
    /** The flags that the command has. */
    readonly known: ReadonlyMap<string, Flag> = new Map(),
  ) {}

  /** Whether a switch is on. */
  has(name: string): boolean {
    return this.values[name] === true;
  }

  /** Every value of a flag that can be repeated. */
  all(name: string): string[] {
    const value = this.values[name];
    return value === undefined ? [] : [value].flat().map(String);
  }

  /** A flag's value; the last, if the flag is repeated. */
  text(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  /** A whole number from 1 up, with an optional K, M or G for thousands, millions or billions. */
  count(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const [, digits, unit = ''] = /^(\d+)([KMG])?$/i.exec(text) ?? [];
    if (!(Number(digits) > 0)) throw new Trouble(`--${name} takes a whole number from 1 up, not "${text}"`);
    return Number(digits) * 1000 ** ['', 'K', 'M', 'G'].indexOf(unit.toUpperCase());
  }

  /** A number from 0 up. */
  amount(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (text.trim() === '' || !(Number(text) >= 0))
      throw new Trouble(`--${name} takes a number from 0 up, not "${text}"`);
    return Number(text);
  }

  /** Repeated `name=value` flags. */
  pairs(name: string, shape: string): Record<string, string> {
    return Object.fromEntries(
      this.all(name).map((text) => {
        const at = text.indexOf('=');
        if (at < 1) throw new Trouble(`--${name} takes ${shape}, not "${text}"`);
        return [text.slice(0, at), text.slice(at + 1)];
      }),
    );
  }
}

export type FlagGroups = Readonly<Record<string, Readonly<Record<string, Flag>>>>;

export interface Command {
  /** What follows the command's name, as help shows it. */
  readonly operands: string;
  readonly least: number;
  readonly most: number;
  /** A switch that takes the place of an operand, as --no-base does. */
  readonly standIn?: string;
  readonly summary: string;
  /** By heading in the help. */
  readonly flags: FlagGroups;
  /** The flags that most people need, for `-h`. */
  readonly common: readonly string[];
  readonly examples: readonly (readonly [command: string, meaning: string])[];
  /** Returns the exit status. */
  run(operands: string[], flags: Flags): number | Promise<number>;
}

/** The number of operands, counting the `standIn` switch as one. */
export function operandCount({ standIn }: Command, operands: readonly string[], flags: Flags): number {
  return operands.length + Number(standIn !== undefined && flags.has(standIn));
}

/** A switch. It takes no argument, so that a file named `true` can follow it. */
export function toggle(describe: string, more: Flag = {}): Flag {
  return { type: 'boolean', nargs: 0, describe, ...more };
}

export function valued(describe: string, more: Flag = {}): Flag {
  return { type: 'string', nargs: 1, describe, ...more };
}

export const HELP = { h: toggle('Show a short help'), help: toggle('Show this help') };
