import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { guarded } from '../api/boundary.js';
import { comparisonOf } from '../api/diff.js';
import { combined, Settings } from '../api/settings.js';
import { entryOf } from '../base/collections.js';
import { type Supervisor, supervised } from '../diff/rules/evaluator.js';
import { type Diff, type DiffOptions, diff, type SettingsOptions, type XmlInput, XupdiffError } from '../index.js';
import { keeping, namesIn, type OptionName, without } from '../options/table.js';
import { hidesChanges } from '../report/hidden.js';
import type { AllOptions } from '../types/options.js';
import { decode } from '../xml/encoding/decode.js';
import { type Flags, Trouble } from './command.js';
import { inProportion } from './deadline.js';
import { fileTrouble, readInput } from './input.js';
import { naming, withFlags } from './messages.js';

export const SETTINGS_NAME = 'xupdiff.json';

/** In bytes. A file that is found, and not named by the user, could otherwise cost any amount of memory. */
export const LARGEST_SETTINGS = 1_000_000;

/** The options by which some changes do not count. */
export const HIDING = namesIn('equality', 'expecting');

/** The options by which a conflict is settled without being shown. */
export const SETTLING = ['prefer', 'oursAt', 'theirsAt'] as const;

/** By job, the groups of settings that it takes. In git and in a patch, the old version is never an expectation. */
const JOBS = {
  comparing: ['identity', 'equality'],
  testing: ['identity', 'equality', 'expecting'],
  merging: ['identity', 'conflicts'],
  tidying: ['tidying'],
} as const;

/** Settings, with their folder and the name by which the user knows them. */
interface Found {
  readonly settings: Settings;
  readonly folder: string;
  readonly name: string;
}

/** Finds the settings for each document: those that `--config` names, or else the nearest above it. */
export class SettingsFinder {
  private readonly nearest = new Map<string, Found | undefined>();
  private readonly chosen: Found | undefined;

  constructor(
    private readonly flags: Flags,
    private readonly job: keyof typeof JOBS,
    /** Gives the bytes at an absolute path, if there is such a file. */
    private readonly read: (path: string) => Buffer | undefined = readIfThere,
  ) {
    const file = flags.text('config');
    if (file !== undefined && flags.has('no-config')) throw new Trouble('--config and --no-config exclude each other');
    if (file !== undefined) this.chosen = found(readInput(file, flags), resolve(file), file);
  }

  /** For a document's path, or for a `part` of the archive at that path. Standard input and pipes have no path. */
  at(path: string | undefined, part?: string): Applied {
    const isNamed = path !== undefined && hasName(path);
    const file = resolve(isNamed ? path : '-');
    const nearest = this.chosen ?? (isNamed && !this.flags.has('no-config') ? this.above(dirname(file)) : undefined);
    if (!nearest) return new Applied({});
    const within = relative(nearest.folder, file).split(sep).join('/');
    // Outside the folder of `--config`, only a pattern for the file's name can match.
    const own = within.startsWith('../') || isAbsolute(within) ? basename(file) : within;
    const all = nearest.settings.optionsFor(part === undefined ? [own] : [own, `${own}/${part}`]);
    return new Applied(keeping(all, namesIn('xpath', ...JOBS[this.job])), nearest);
  }

  private above(folder: string): Found | undefined {
    return entryOf(this.nearest, folder, () => {
      const path = join(folder, SETTINGS_NAME);
      const bytes = this.read(path);
      if (bytes) return found(bytes, path, relative('', path));
      return dirname(folder) === folder ? undefined : this.above(dirname(folder));
    });
  }
}

/** The options that settings give one document. */
export class Applied {
  constructor(
    readonly options: SettingsOptions,
    private readonly origin?: Found,
  ) {}

  /** The settings' file, if any of its rules applies. */
  get file(): string | undefined {
    return Object.keys(this.options).length > 0 ? this.origin?.name : undefined;
  }

  without(...names: OptionName[]): Applied {
    return new Applied(without(this.options, names), this.origin);
  }

  /**
   * Calls the library with the settings, and then the flags. A rule is for many files, so an XPath of the settings that
   * does not fit this one gives no warning and no error. With `isOneOfMany`, neither does one of the flags.
   */
  use<Options extends DiffOptions, Result>(
    given: Options,
    call: (options: Options) => Result,
    isOneOfMany = false,
  ): Result {
    const isOurs = (xpath = ''): boolean => hasXPath(this.options, xpath) && !hasXPath(given, xpath);
    const supervisor: Supervisor = (xpath, bytes, work) => (isOurs(xpath) ? inProportion(xpath, bytes, work) : work());
    const said = new Set<string>();
    const onWarning: DiffOptions['onWarning'] = (warning) => {
      if (!isOurs(warning.xpath) && !said.has(warning.reason)) given.onWarning?.(warning);
      said.add(warning.reason);
    };
    for (let options: Options = { ...combined(this.options as Options, given), onWarning }; ; ) {
      try {
        return supervised(supervisor, () => call(options));
      } catch (error) {
        const { xpath, prefix, code, reason } = error instanceof XupdiffError ? error : ({} as Partial<XupdiffError>);
        if (xpath === undefined || !(isOneOfMany || isOurs(xpath))) throw error;
        const { only, namespaces } = options;
        if (code === 'NO_MATCH') options = { ...options, only: only?.filter((each) => each !== xpath) };
        else if (prefix && !namespaces?.[prefix])
          options = { ...options, namespaces: { ...namespaces, [prefix]: 'urn:xupdiff:absent' } };
        else if (!isOurs(xpath)) throw error;
        else {
          const place = [this.file, this.origin?.settings.lineOf(xpath)].filter(Boolean).join(':');
          throw new Trouble(`${place}: ${withFlags(String(reason))} [${code}]`);
        }
      }
    }
  }
}

/** A diff under settings. `options` are those that fitted the documents. */
export interface DiffUnderSettings {
  readonly result: Diff;
  readonly options: DiffOptions;
  /** Set if the settings leave out a change. They must never do so in silence. */
  readonly note: string | undefined;
}

export function diffUnder(
  applied: Applied,
  [old, fresh]: readonly XmlInput[],
  flagged: AllOptions,
  isOneOfMany = false,
): DiffUnderSettings {
  const compare = (options: DiffOptions): DiffUnderSettings => {
    const result = diff(old, fresh, options);
    const hiding = HIDING.filter((name) => name in applied.options);
    const reset = {
      ...Object.fromEntries(hiding.map((name) => [name, flagged[name]])),
      only: flagged.only?.filter((each) => options.only?.includes(each)),
    };
    const hides = hiding.length > 0 && guarded(() => hidesChanges(comparisonOf(result), reset));
    return { result, options, note: hides ? `${applied.file} hides some changes; --no-config shows them` : undefined };
  };
  return applied.use(flagged, compare, isOneOfMany);
}

export function hasName(path: string): boolean {
  return path !== '-' && !/^\/(dev|proc)\/(self\/|\d+\/)?(fd\/|stdin$|null$)/.test(path);
}

function hasXPath(options: object, xpath: string): boolean {
  return Object.values(options).some((value) => typeof value === 'object' && Object.values(value).includes(xpath));
}

function found(bytes: Buffer, path: string, name: string): Found {
  const settings = naming({ settings: name }, () => new Settings(decode(bytes, 'settings').text.toString()));
  return { settings, folder: dirname(path), name };
}

function readIfThere(path: string): Buffer | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && (!stats.isFile() || stats.size > LARGEST_SETTINGS))
      throw new Trouble(`${relative('', path)}: settings must be a regular file of at most 1 MB`);
    return stats && readFileSync(path);
  } catch (error) {
    // A path that leads through a file has no settings there.
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return undefined;
    throw fileTrouble(relative('', path), error);
  }
}
