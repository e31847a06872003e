import { comparisonOf } from '../../api/diff.js';
import { globOf } from '../../base/glob.js';
import { type DiffOptions, XupdiffError } from '../../index.js';
import type { FileOutcome } from '../../report/files.js';
import { type Flags, Trouble } from '../command.js';
import { gunzipped } from '../input.js';
import { naming } from '../messages.js';
import { Applied, type DiffUnderSettings, diffUnder } from '../settings.js';
import { filesInZip, isZip } from './archives.js';
import { chunksOf, type FileEntry, type Files, haveSameBytes } from './files.js';

const XML_ENDING =
  /\.(xml|xsd|xslt?|svg|xhtml|rels|xaml|resx|wsdl|rss|atom|gpx|kml|mpd|xlf|xliff|(?!pbx)\w+proj)(\.gz)?$/i;

/** Compares two folders or archives, a file at a time, so that only one pair is in memory. */
export class FolderComparison {
  /** How many pairs of files were compared as XML. `warnings` counts how many of them gave each warning. */
  private pairs = 0;
  private exclusions: ((path: string) => boolean)[] | undefined;
  private readonly warnings = new Map<string, number>();
  /** The XPaths of `--only` that have selected nothing in any file so far. */
  readonly idle: Set<string>;

  constructor(
    private readonly names: readonly [old: string, fresh: string],
    private readonly options: DiffOptions,
    private readonly flags: Flags,
    /** For a file, or for a part of the archive that it is. */
    private readonly settingsAt: (path: string, part?: string) => Applied,
  ) {
    this.idle = new Set(options.only);
    naming({}, () => checkXPaths(options));
  }

  /** The warnings that every pair gave. A rule that matches in at least one file is not a mistake. */
  get commonWarnings(): string[] {
    return [...this.warnings].flatMap(([reason, count]) => (count === this.pairs ? reason : []));
  }

  /** For the parts of two archives. An archive within them is compared by its bytes. */
  *parts(olds: Files, news: Files, above = ''): Generator<FileOutcome> {
    const archive = { path: above, versions: [olds, news] };
    for (const outcome of this.outcomes(olds, news, false, above)) yield { ...outcome, archive };
  }

  *outcomes(olds: Files, news: Files, opensZips = true, above = ''): Generator<FileOutcome> {
    for (const name of [...new Set([...olds.keys(), ...news.keys()])].sort()) {
      if (this.isExcluded(above + name)) continue;
      const [path, old, fresh] = [above + name, olds.get(name), news.get(name)];
      // A mistake in the settings is no fault of this file, and ends the comparison.
      const applied = above === '' ? this.settingsAt(name) : this.settingsAt(above.slice(0, -1), name);
      try {
        const failure = old?.failure ?? fresh?.failure;
        if (failure) throw failure;
        if (!old || !fresh) {
          if (!isUnknownIn(old ? news : olds, name))
            yield { path, status: old ? 'deleted' : 'added', read: () => readIfPossible(old ?? (fresh as FileEntry)) };
        } else if (old.large || fresh.large) yield* this.largePair(path, old, fresh, applied);
        else yield* this.pair(path, [old.read(), fresh.read()], applied, opensZips);
      } catch (error) {
        if (!(error instanceof Trouble)) throw error;
        yield { path, status: 'error', message: error.message };
      }
    }
  }

  isExcluded(path: string): boolean {
    this.exclusions ??= this.flags.all('exclude').map(patternOf);
    return this.exclusions.some((pattern) => pattern(path));
  }

  /** A file over the size limit is not an error if it is unchanged, or is not XML. */
  private *largePair(path: string, old: FileEntry, fresh: FileEntry, applied: Applied): Generator<FileOutcome> {
    const [one, other] = [old.large, fresh.large];
    if (one && other && naming({}, () => haveSameBytes(one, other), path)) return;
    const isComparable = [old, fresh].every(({ large, read }) => {
      const [start] = large ? chunksOf(large) : [read()];
      return headOf(start).startsWith('<');
    });
    if (isComparable || XML_ENDING.test(path)) yield* this.pair(path, [old.read(), fresh.read()], applied, false);
    else yield { path, status: 'bytes differ' };
  }

  private *pair(
    path: string,
    [oldBytes, newBytes]: Buffer[],
    applied: Applied,
    opensZips: boolean,
  ): Generator<FileOutcome> {
    const { flags } = this;
    // Equal files are still read while it is open whether `--only` selects anything.
    const skipsEqual = this.idle.size === 0;
    if (skipsEqual && oldBytes.equals(newBytes)) return;
    const [oldName, newName] = this.names.map((name) => `${name}/${path}`);
    if (opensZips && isZip(oldBytes) && isZip(newBytes)) {
      yield* this.parts(filesInZip(oldBytes, oldName, flags), filesInZip(newBytes, newName, flags), `${path}/`);
      return;
    }
    const both = [gunzipped(oldBytes, oldName, flags), gunzipped(newBytes, newName, flags)];
    const isEqual = both[0].equals(both[1]);
    if (skipsEqual && isEqual) return;
    const heads = both.map(headOf);
    const claimsXml = claimToBeXml(path, both);
    try {
      if (claimsXml || heads.every((head) => head.startsWith('<'))) {
        const { result, note } = this.compared(both, applied, oldName, newName) ?? {};
        if (result?.equal === false) yield { path, status: 'changed', comparison: comparisonOf(result), note };
        else if (note) yield { path, status: 'equal', note };
        return;
      }
    } catch (error) {
      // A file that merely starts with `<`, such as HTML or a template, is not reported as ill-formed XML.
      if (!(error instanceof Trouble && error.isOfSyntax && (isEqual || !claimsXml))) throw error;
    }
    if (!isEqual) yield { path, status: 'bytes differ' };
  }

  /** Undefined if `--only` selects nothing in these files. */
  private compared(both: Buffer[], applied: Applied, oldName: string, newName: string): DiffUnderSettings | undefined {
    const reasons = new Set<string>();
    const onWarning = ({ reason }: { reason: string }): void => void reasons.add(reason);
    const call = (): DiffUnderSettings => diffUnder(applied, both, { ...this.options, onWarning }, true);
    const compared = naming({ old: oldName, new: newName }, call, newName);
    const { only = [] } = compared.options;
    for (const xpath of only) this.idle.delete(xpath);
    for (const reason of reasons) this.warnings.set(reason, (this.warnings.get(reason) ?? 0) + 1);
    this.pairs++;
    return this.options.only?.length && only.length === 0 ? undefined : compared;
  }
}

export function readIfPossible(entry: FileEntry): Buffer | undefined {
  try {
    return entry.read();
  } catch (error) {
    if (error instanceof Trouble) return undefined;
    throw error;
  }
}

/** As in diff(1), a glob matches the name of a file or of a folder above it. One with slashes matches several steps. */
function patternOf(glob: string): (path: string) => boolean {
  try {
    return globOf(`**/${glob.replace(/\/$/, '')}/**`);
  } catch (error) {
    throw new Trouble(`--exclude takes a glob, not "${glob}": ${(error as SyntaxError).message}`);
  }
}

/** Whether a file's name or the declarations of its versions say that it is XML. */
export function claimToBeXml(path: string, versions: readonly Buffer[]): boolean {
  return XML_ENDING.test(path) || versions.every((bytes) => headOf(bytes).startsWith('<?xml'));
}

/** The start of a file without whitespace, NULs and non-ASCII bytes, so that `<?xml` is recognised in any encoding. */
function headOf(bytes: Buffer): string {
  return bytes.toString('latin1', 0, 400).replace(/[\0\s\x80-\xff]/g, '');
}

/** Whether a path lies in a folder that could not be listed. That folder gets its own error. */
function isUnknownIn(files: Files, path: string): boolean {
  return [...path.matchAll(/\//g)].some(({ index }) => files.get(path.slice(0, index))?.failure);
}

/** Tries the XPaths on a made-up document, so that a mistake in one is reported even if no file differs. */
function checkXPaths(options: DiffOptions): void {
  const records = Object.keys(options.keys ?? {}).map((name) => `<${name}/>`);
  const document = Buffer.from(`<r>${records.join('')}</r>`);
  try {
    diffUnder(new Applied({}), [document, document], { ...options, lenient: true }, true);
  } catch (error) {
    if (!(error instanceof XupdiffError) || error.code === 'BAD_XPATH') throw error;
  }
}
