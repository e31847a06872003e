import { type Group, namesIn, OPTIONS, type OptionName } from '../options/table.js';
import type { AllOptions, Format } from '../types/options.js';
import { type Flag, type Flags, Trouble, toggle, valued } from './command.js';
import { mostBytes } from './input.js';
import { flagFor } from './messages.js';

// The flags that several commands share: first those of the library's options, which come from its table.

/** Stands for a flag such as `--unordered` without an XPath. */
export const EVERYWHERE = '//*';

export function flagsIn(...groups: Group[]): Record<string, Flag> {
  const rows = groups.flatMap((group) => namesIn(group).map((option) => ({ ...OPTIONS[option], option, group })));
  const entries = rows.flatMap(({ option, group, takes, help, helpIn, alias }) => {
    if (help === undefined) return [];
    const repeats = takes.flag === 'xpaths' || takes.flag?.includes('=');
    const describe = (helpIn?.[group] ?? help) + (repeats ? '; repeatable' : '');
    const more = { option, ...(alias && { alias }), ...(takes.choices && { choices: takes.choices }) };
    return [[flagFor(option), (takes.flag === 'switch' ? toggle : valued)(describe, more)]];
  });
  return Object.fromEntries(entries);
}

/** The options that a command's flags give. */
export function optionsOf(flags: Flags): AllOptions {
  const entries = [...flags.known].flatMap(([name, { option }]) =>
    option && flags.all(name).length > 0 ? [[option, valueFrom(option, name, flags)]] : [],
  );
  return { ...Object.fromEntries(entries), maxSize: mostBytes(flags) };
}

function valueFrom(option: OptionName, name: string, flags: Flags): unknown {
  const { flag = 'text' } = OPTIONS[option].takes;
  switch (flag) {
    case 'switch':
      return flags.has(name) !== name.startsWith('no-');
    case 'text':
    case 'count':
    case 'amount':
      return flags[flag](name);
    case 'xpaths':
      return flags.all(name);
    case 'scope':
      return flags.all(name).includes(EVERYWHERE) || flags.all(name);
    default:
      return flags.pairs(name, flag);
  }
}

export const OUTPUT = { output: valued('Write to this FILE, atomically', { alias: 'o' }) };

export const IN_PLACE = {
  ...OUTPUT,
  'in-place': toggle('Replace DOC, atomically, if it changes', { alias: 'i' }),
  check: toggle('Write nothing, and exit 1 if DOC would change'),
};

export const INPUT = { ...flagsIn('input'), timeout: valued('Give up after so many SECONDS') };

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

export const FORMAT_SWITCHES = {
  stat: toggle('Only count the changes'),
  quiet: toggle('Only give the exit status', { alias: 'q' }),
};

/** Formats that are switches too. The letters are SSDDiff's. */
const SWITCHED_FORMATS = { u: 'xupdate', m: 'merged', a: 'marked', stat: 'stat' } as const;

export function formatOf(flags: Flags): Format | undefined {
  const switched = Object.entries(SWITCHED_FORMATS).flatMap(([name, format]) => (flags.has(name) ? format : []));
  const formats = [...new Set([...flags.all('format').slice(-1), ...switched])];
  if (formats.length > 1) throw new Trouble(`choose one format, not ${formats.join(' and ')}`);
  return formats[0] as Format | undefined;
}
