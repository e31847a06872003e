import { type Diff, type DiffOptions, diff } from '../../index.js';
import { type Flags, Trouble } from '../command.js';
import { naming } from '../messages.js';
import { type Files, filesInZip, gunzipped, isZip } from './files.js';

const XML_ENDING = /\.(xml|xsd|xslt?|svg|xhtml|rels|xaml|resx|wsdl|rss|atom|gpx|kml|mpd|xlf|xliff|\w+proj)(\.gz)?$/i;

/** A file that is not the same in both. */
export type Outcome = { readonly path: string } & (
  | { readonly status: 'added' | 'deleted' | 'bytes differ' }
  | { readonly status: 'changed'; readonly diff: Diff }
  | { readonly status: 'error'; readonly message: string }
);

/** Compares two folders or archives, a file at a time, so that only one pair is in memory. */
export class FolderComparison {
  /** How many pairs were compared as XML, and by warning, how many of them gave it. */
  private pairs = 0;
  private readonly warnings = new Map<string, number>();

  constructor(
    private readonly names: readonly [old: string, fresh: string],
    private readonly options: DiffOptions,
    private readonly flags: Flags,
  ) {}

  /** Those that hold for every file. A rule that matches in some is no slip. */
  get commonWarnings(): string[] {
    return [...this.warnings].flatMap(([reason, count]) => (count === this.pairs ? reason : []));
  }

  /** `opensZips` is false inside an archive: an archive in one is compared by its bytes. */
  *outcomes(olds: Files, news: Files, opensZips: boolean, above = ''): Generator<Outcome> {
    for (const name of [...new Set([...olds.keys(), ...news.keys()])].sort()) {
      const [path, old, fresh] = [above + name, olds.get(name), news.get(name)];
      try {
        if (old && fresh) yield* this.pair(path, old(), fresh(), opensZips);
        else yield { path, status: old ? 'deleted' : 'added' };
      } catch (error) {
        if (!(error instanceof Trouble)) throw error;
        yield { path, status: 'error', message: error.message };
      }
    }
  }

  private *pair(path: string, oldBytes: Buffer, newBytes: Buffer, opensZips: boolean): Generator<Outcome> {
    const { flags } = this;
    if (oldBytes.equals(newBytes)) return;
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
    if (both[0].equals(both[1])) return;
    const heads = both.map((bytes) => bytes.toString('latin1', 0, 400).replace(/[\0\s\x80-\xff]/g, ''));
    const claimsXml = XML_ENDING.test(path) || heads.every((head) => head.startsWith('<?xml'));
    let result: Diff | undefined;
    try {
      if (claimsXml || heads.every((head) => head.startsWith('<'))) result = this.compared(both, oldName, newName);
    } catch (error) {
      // An HTML page or a template is no bad XML file.
      if (claimsXml || !(error instanceof Trouble && error.isOfSyntax)) throw error;
    }
    if (!result) yield { path, status: 'bytes differ' };
    else if (!result.equal) yield { path, status: 'changed', diff: result };
  }

  private compared([old, fresh]: Buffer[], oldName: string, newName: string): Diff {
    const onWarning = ({ reason }: { reason: string }): void =>
      void this.warnings.set(reason, (this.warnings.get(reason) ?? 0) + 1);
    const result = naming({ old: oldName, new: newName }, () => diff(old, fresh, { ...this.options, onWarning }));
    this.pairs++;
    return result;
  }
}
