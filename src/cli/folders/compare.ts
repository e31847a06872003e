import { type Diff, type DiffOptions, diff, XupdiffError } from '../../index.js';
import { type Flags, Trouble } from '../command.js';
import { naming } from '../messages.js';
import { filesInZip, gunzipped, isZip } from './archives.js';
import { chunksOf, type Entry, type Files, haveSameBytes } from './files.js';

const XML_ENDING =
  /\.(xml|xsd|xslt?|svg|xhtml|rels|xaml|resx|wsdl|rss|atom|gpx|kml|mpd|xlf|xliff|(?!pbx)\w+proj)(\.gz)?$/i;

/** The result for a file that differs between the two folders or archives. */
export type Outcome = { readonly path: string } & (
  | { readonly status: 'added' | 'deleted'; readonly read: () => Buffer }
  | { readonly status: 'bytes differ' }
  | { readonly status: 'changed'; readonly diff: Diff }
  | { readonly status: 'error'; readonly message: string }
);

/** Compares two folders or archives, a file at a time, so that only one pair is in memory. */
export class FolderComparison {
  /** How many pairs of files were compared as XML. `warnings` counts how many of them gave each warning. */
  private pairs = 0;
  private exclusions: RegExp[] | undefined;
  private readonly warnings = new Map<string, number>();
  /** The XPaths of `--only` that have selected nothing in any file so far. */
  readonly idle: Set<string>;

  constructor(
    private readonly names: readonly [old: string, fresh: string],
    private readonly options: DiffOptions,
    private readonly flags: Flags,
  ) {
    this.idle = new Set(options.only);
    naming({}, () => checkXPaths(options));
  }

  /** The warnings that every pair gave. A rule that matches in at least one file is not a mistake. */
  get commonWarnings(): string[] {
    return [...this.warnings].flatMap(([reason, count]) => (count === this.pairs ? reason : []));
  }

  /** `opensZips` is false inside an archive, so a nested archive is compared by its bytes. */
  *outcomes(olds: Files, news: Files, opensZips: boolean, above = ''): Generator<Outcome> {
    for (const name of [...new Set([...olds.keys(), ...news.keys()])].sort()) {
      if (this.isExcluded(above + name)) continue;
      const [path, old, fresh] = [above + name, olds.get(name), news.get(name)];
      try {
        const failure = old?.failure ?? fresh?.failure;
        if (failure) throw failure;
        if (!old || !fresh) {
          if (!isUnknownIn(old ? news : olds, name))
            yield { path, status: old ? 'deleted' : 'added', read: (old ?? (fresh as Entry)).read };
        } else if (old.large || fresh.large) yield* this.largePair(path, old, fresh);
        else yield* this.pair(path, old.read(), fresh.read(), opensZips);
      } catch (error) {
        if (!(error instanceof Trouble)) throw error;
        yield { path, status: 'error', message: error.message };
      }
    }
  }

  private isExcluded(path: string): boolean {
    this.exclusions ??= this.flags.all('exclude').map(patternOf);
    return this.exclusions.some((pattern) => pattern.test(path));
  }

  /** A file over the size limit is not an error if it is unchanged, or is not XML. */
  private *largePair(path: string, old: Entry, fresh: Entry): Generator<Outcome> {
    const [one, other] = [old.large, fresh.large];
    if (one && other && naming({}, () => haveSameBytes(one, other), path)) return;
    const isComparable = [old, fresh].every(({ large, read }) => {
      const [start] = large ? chunksOf(large) : [read()];
      return headOf(start).startsWith('<');
    });
    if (isComparable || XML_ENDING.test(path)) yield* this.pair(path, old.read(), fresh.read(), false);
    else yield { path, status: 'bytes differ' };
  }

  private *pair(path: string, oldBytes: Buffer, newBytes: Buffer, opensZips: boolean): Generator<Outcome> {
    const { flags } = this;
    // Equal files are still read while it is open whether `--only` selects anything.
    const skipsEqual = this.idle.size === 0;
    if (skipsEqual && oldBytes.equals(newBytes)) return;
    const [oldName, newName] = this.names.map((name) => `${name}/${path}`);
    if (opensZips && isZip(oldBytes) && isZip(newBytes)) {
      yield* this.outcomes(
        filesInZip(oldBytes, oldName, flags),
        filesInZip(newBytes, newName, flags),
        false,
        `${path}/`,
      );
      return;
    }
    const both = [gunzipped(oldBytes, oldName, flags), gunzipped(newBytes, newName, flags)];
    const isEqual = both[0].equals(both[1]);
    if (skipsEqual && isEqual) return;
    const heads = both.map(headOf);
    const claimsXml = XML_ENDING.test(path) || heads.every((head) => head.startsWith('<?xml'));
    try {
      if (claimsXml || heads.every((head) => head.startsWith('<'))) {
        const result = this.compared(both, oldName, newName);
        if (result && !result.equal) yield { path, status: 'changed', diff: result };
        return;
      }
    } catch (error) {
      // A file that merely starts with `<`, such as HTML or a template, is not reported as ill-formed XML.
      if (!(error instanceof Trouble && error.isOfSyntax && (isEqual || !claimsXml))) throw error;
    }
    if (!isEqual) yield { path, status: 'bytes differ' };
  }

  /** Undefined if `--only` selects nothing in these files. */
  private compared([old, fresh]: Buffer[], oldName: string, newName: string): Diff | undefined {
    const reasons = new Set<string>();
    const onWarning = ({ reason }: { reason: string }): void => void reasons.add(reason);
    const { result, only = [] } = naming(
      { old: oldName, new: newName },
      () => diffOfPart(old, fresh, { ...this.options, onWarning }),
      newName,
    );
    for (const xpath of only) this.idle.delete(xpath);
    for (const reason of reasons) this.warnings.set(reason, (this.warnings.get(reason) ?? 0) + 1);
    this.pairs++;
    return result;
  }
}

/** As in diff(1), a glob matches the name of a file or of a folder above it. One with slashes matches several steps. */
function patternOf(glob: string): RegExp {
  if (/\[:\w+:\]/.test(glob)) throw new Trouble(`--exclude takes ranges such as [a-z], not the class in "${glob}"`);
  const source = glob
    .replace(/\/$/, '')
    .replace(/\[([!^]?)(\]?[^\]]*)\]|\\?(.)/gsu, (found, not: string, set?: string, character = '') => {
      if (set) return `[${not && '^/'}${set.replace(/[\\\][^]/g, '\\$&')}]`;
      return found === '*'
        ? '[^/]*'
        : found === '?'
          ? '[^/]'
          : (character || found).replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
    });
  try {
    return new RegExp(`(?:^|/)${source}(?:/|$)`, 'su');
  } catch {
    throw new Trouble(`--exclude takes a glob, not "${glob}"`);
  }
}

/** The start of a file without whitespace, NULs and non-ASCII bytes, so that `<?xml` is recognised in any encoding. */
function headOf(bytes: Buffer): string {
  return bytes.toString('latin1', 0, 400).replace(/[\0\s\x80-\xff]/g, '');
}

/** Whether a path lies in a folder that could not be listed. That folder gets its own error. */
function isUnknownIn(files: Files, path: string): boolean {
  return [...path.matchAll(/\//g)].some(({ index }) => files.get(path.slice(0, index))?.failure);
}

/**
 * The rules are for all the files, so one that does not fit this file is no error. `//@w:rsid` matches nothing in a file
 * that does not declare `w`. An `only` that matches nothing is left out, and the others are returned.
 */
function diffOfPart(old: Buffer, fresh: Buffer, options: DiffOptions): { result?: Diff; only?: readonly string[] } {
  const { only, namespaces } = options;
  try {
    return { result: diff(old, fresh, options), only };
  } catch (error) {
    if (!(error instanceof XupdiffError)) throw error;
    const { xpath, prefix } = error;
    const others = only?.filter((each) => each !== xpath) ?? [];
    if (xpath !== undefined) return others.length === 0 ? {} : diffOfPart(old, fresh, { ...options, only: others });
    if (prefix === undefined || namespaces?.[prefix]) throw error;
    return diffOfPart(old, fresh, { ...options, namespaces: { ...namespaces, [prefix]: 'urn:xupdiff:absent' } });
  }
}

/** Tries the XPaths on a made-up document, so that a mistake in one is reported even if no file differs. */
function checkXPaths(options: DiffOptions): void {
  const records = Object.keys(options.keys ?? {}).map((name) => `<${name}/>`);
  const document = Buffer.from(`<r>${records.join('')}</r>`);
  try {
    diffOfPart(document, document, { ...options, lenient: true });
  } catch (error) {
    if (!(error instanceof XupdiffError) || error.code === 'BAD_XPATH') throw error;
  }
}
