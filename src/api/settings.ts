import { Fault, XupdiffError } from '../base/error.js';
import { globOf } from '../base/glob.js';
import { type Json, type JsonEntry, plainOf, readJson } from '../base/json.js';
import { likeliest } from '../base/slips.js';
import { checked } from '../options/check.js';
import { namesWith, OPTIONS } from '../options/table.js';
import type { SettingsOptions } from '../types/options.js';
import { linesOf } from '../xml/encoding/lines.js';

const FIELDS: readonly string[] = ['files', 'description', ...namesWith('setting')];

/** Far more than valid settings have. */
const MOST_LEVELS = 20;

interface FileRule {
  readonly matches: (path: string) => boolean;
  readonly options: SettingsOptions;
}

/**
 * The options that settings give one document. `settings` is the text of an `xupdiff.json`, or the object that it holds.
 * `path` leads to the document from that file's folder.
 */
export function optionsFor(settings: string | object, path: string): SettingsOptions {
  if (typeof path !== 'string') throw new XupdiffError('BAD_OPTION', 'the path must be a string');
  return new Settings(settings).optionsFor([path.replaceAll('\\', '/').replace(/^(\.\/)+/, '')]);
}

/** Settings that have been checked. @internal */
export class Settings {
  private readonly text: string;
  private readonly hasLines: boolean;
  private readonly rules: FileRule[];

  constructor(settings: string | object) {
    this.hasLines = typeof settings === 'string';
    this.text = typeof settings === 'string' ? settings : String(JSON.stringify(settings));
    try {
      const rules = this.entriesOf(readJson(this.text, MOST_LEVELS), 'the settings', ['rules', '$schema']).get('rules');
      if (rules?.kind !== 'array') throw new Fault('the settings need "rules", with an array', rules?.at ?? 0);
      this.rules = rules.members.map((rule) => this.ruleOf(rule));
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const place = { input: 'settings', line: this.hasLines ? this.lineAt(error.index) : undefined };
      throw new XupdiffError('BAD_OPTION', error.message, place);
    }
  }

  /** Every rule that matches one of the paths applies, in order. */
  optionsFor(paths: readonly string[]): SettingsOptions {
    return this.rules.reduce((sum, { matches, options }) => (paths.some(matches) ? combined(sum, options) : sum), {});
  }

  /** The first line that has an XPath. */
  lineOf(xpath: string): number | undefined {
    const at = this.text.indexOf(JSON.stringify(xpath));
    return at < 0 ? undefined : this.lineAt(at);
  }

  private lineAt(offset: number): number {
    return linesOf(`${this.text.slice(0, offset)}.`).length;
  }

  private entriesOf(json: Json, what: string, known: readonly string[]): Map<string, Json> {
    if (json.kind !== 'map') throw new Fault(`${what} must be an object, in { }`, json.at);
    const entries = new Map<string, Json>();
    for (const entry of json.entries) {
      const [name, value, at] = entry;
      if (!known.includes(name)) throw unknown(entry, what, known);
      if (entries.has(name)) throw new Fault(`"${name}" is there twice`, at);
      entries.set(name, value);
    }
    return entries;
  }

  private ruleOf(json: Json): FileRule {
    const entries = this.entriesOf(json, 'a rule', FIELDS);
    const files = entries.get('files');
    if (files?.kind !== 'array' || files.members.length === 0)
      throw new Fault('a rule needs "files", with patterns such as ["*.svg"]', (files ?? json).at);
    const patterns = files.members.map(patternOf);
    const options: SettingsOptions = {};
    for (const [name, value] of entries) {
      try {
        Object.assign(options, checked({ [name]: plainOf(value) }));
      } catch (error) {
        if (!(error instanceof XupdiffError)) throw error;
        throw new Fault(error.reason.replace(/`(\w+)`/, '"$1"'), value.at);
      }
    }
    return { matches: (path) => patterns.some((pattern) => pattern(path)), options };
  }
}

function unknown([name, , at]: JsonEntry, what: string, known: readonly string[]): Fault {
  const unlike = (word: string): string => word.toLowerCase().replace(/[-_]/g, '');
  const meant = known[known.map(unlike).indexOf(likeliest(unlike(name), known.map(unlike)) ?? '')];
  const isElsewhere = FIELDS.includes(name) && known !== FIELDS;
  const advice = isElsewhere
    ? '; put it in a rule, as in { "rules": [{ "files": ["*.xml"], … }] }'
    : Object.hasOwn(OPTIONS, name)
      ? '; give it as a flag or an option'
      : meant && `; did you mean "${meant}"?`;
  return new Fault(`${what} cannot have ${JSON.stringify(name)}${advice ?? ''}`, at);
}

/** As in `.gitattributes`, a pattern without a slash matches a file's name in any folder. */
function patternOf(json: Json): (path: string) => boolean {
  const refuse = (why: string): never => {
    throw new Fault(`in "files", ${why}`, json.at);
  };
  if (json.kind !== 'string') return refuse('each pattern must be a string');
  const { text } = json;
  if (text.startsWith('!')) refuse('a pattern cannot be negated');
  if (text.endsWith('/')) refuse(`a folder matches no file; write "${text}**"`);
  if (/\{.*,.*\}/.test(text.slice(0, 1000))) refuse('braces list nothing; give each pattern on its own');
  try {
    return globOf(text.includes('/') ? text.replace(/^\.?\//, '').replace(/\/\*\*$/, '/**/*') : `**/${text}`);
  } catch (error) {
    return refuse(`"${text}" is no pattern: ${(error as SyntaxError).message}`);
  }
}

/** Lists and maps add up, and otherwise the later value counts. `unordered: true` covers any list. @internal */
export function combined<Options extends object>(earlier: Partial<Options>, later: Options): Options {
  const sum: Record<string, unknown> = { ...earlier };
  for (const [name, value] of Object.entries(later)) {
    const old = sum[name];
    if (value === undefined || (old === true && Array.isArray(value))) continue;
    if (Array.isArray(old) && Array.isArray(value)) sum[name] = [...new Set([...old, ...value])];
    else sum[name] = typeof old === 'object' && typeof value === 'object' ? { ...old, ...value } : value;
  }
  return sum as Options;
}
