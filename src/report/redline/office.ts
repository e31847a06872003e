import { entryOf } from '../../base/collections.js';
import { XupdiffError } from '../../base/error.js';
import { sha256 } from '../../platform/index.js';
import { read } from '../../xml/parse/read.js';
import { childElements } from '../../xml/tree/elements.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Archive, FileOutcome, Parts } from '../files.js';
import type { Block } from './blocks.js';
import { attributeOf, elementsCalled } from './names.js';
import type { Reader, ReadingOptions } from './reading.js';
import { type Reading, type Redline, readerFor, redlineOfReadings } from './redline.js';
import { asideFor } from './signs.js';

// A docx or odt file is an archive of *parts*. To a reader it is one document: the text, with each note after its
// paragraph, and then the headers and footers.

const WORD_TEXT = /^word\/document\d*\.xml$/;
const WORD_MARGINS = /^word\/(header|footer)\d*\.xml$/;
const MARGIN = 'Header or footer';
const ODF_TEXT = 'content.xml';
const OBJECT = /^(word\/(charts|diagrams|embeddings)\/|Object[^/]*\/content\.xml$)/;
/** How many characters of its hash stand for a picture. */
const HASH_LENGTH = 6;

/** `outcomes` are those of the parts that differ. Undefined if the archives are no such documents, or cannot be read. */
export function redlineOfOffice({ path, versions }: Archive, outcomes: readonly FileOutcome[]): Redline | undefined {
  const isWord = versions.every((parts) => [...parts.keys()].some((name) => WORD_TEXT.test(name)));
  const isOdf = versions.every((parts) => parts.has(ODF_TEXT) && parts.has('META-INF/manifest.xml'));
  if (!(isWord || isOdf) || outcomes.some(({ status }) => status === 'error')) return undefined;
  const byName = new Map(outcomes.map((outcome) => [outcome.path.slice(path.length), outcome]));
  try {
    const readings = versions.map((parts, side) => {
      const office = new Office(parts, side, byName);
      return isWord ? office.asWord() : office.asOdf();
    });
    const redline = redlineOfReadings(
      readings,
      outcomes.some(({ status }) => status !== 'equal'),
    );
    const notes = new Set(outcomes.flatMap(({ note }) => note ?? []));
    const hasUnread = [...byName].some(([name, { status }]) => status !== 'equal' && OBJECT.test(name));
    const unread = hasUnread ? ['a chart, diagram or embedded object has changed, which this page does not show'] : [];
    return { ...redline, remarks: [...redline.remarks, ...unread, ...notes] };
  } catch (error) {
    if (error instanceof XupdiffError && error.input === 'part') return undefined;
    throw error;
  }
}

/** One version of such a document. */
class Office {
  private readonly readers: Reader[] = [];
  private readonly hashes = new Map<string, string>();

  constructor(
    private readonly parts: Parts,
    private readonly side: number,
    private readonly outcomes: ReadonlyMap<string, FileOutcome>,
  ) {}

  asWord(): Reading {
    const names = [...this.parts.keys()].sort();
    const [styles, numbering] = [this.treeOf('word/styles.xml'), this.treeOf('word/numbering.xml')];
    const notes = new Map<string, readonly Block[]>();
    const noteOf: ReadingOptions['noteOf'] = (local, id) => notes.get(`${local} ${id}`);
    const readerOf = (name: string): Reader | undefined =>
      this.readerOf(name, { styles, numbering, noteOf, targetOf: this.targetsOf(name) });
    // Comments come first, since a footnote may have one.
    for (const kind of ['comment', 'footnote', 'endnote']) {
      const reader = readerOf(`word/${kind}s.xml`);
      if (!reader) continue;
      for (const note of childElements(reader.tree, reader.tree.root))
        notes.set(`${kind}Reference ${attributeOf(reader.tree, note, 'id')}`, reader.read(note, asideFor(kind)));
    }
    const text = readerOf(names.find((name) => WORD_TEXT.test(name)) as string);
    const margins = names
      .filter((name) => WORD_MARGINS.test(name))
      .flatMap((name) => readerOf(name)?.read(0, MARGIN) ?? []);
    return this.readingOf(text, margins);
  }

  asOdf(): Reading {
    const options = { styles: this.treeOf('styles.xml'), targetOf: (path: string) => this.hashOf(path) };
    const styles = this.readerOf('styles.xml', options);
    const margins =
      styles && elementsCalled(styles.tree, /^master-styles$/).flatMap((pages) => styles.read(pages, MARGIN));
    return this.readingOf(this.readerOf(ODF_TEXT, options), margins ?? []);
  }

  private readingOf(text: Reader | undefined, margins: readonly Block[]): Reading {
    // Word keeps a header for first, odd and even pages, often with the same words.
    const distinct = new Map(margins.map((block) => [block.words, block]));
    return {
      blocks: [...(text?.read() ?? []), ...distinct.values()],
      hasTrackedChanges: this.readers.some(({ formatting }) => formatting.hasTrackedChanges),
    };
  }

  private readerOf(name: string, options: ReadingOptions): Reader | undefined {
    const [tree, outcome] = [this.treeOf(name), this.outcomes.get(name)];
    const reader = tree && readerFor(tree, outcome?.status === 'changed' ? outcome.comparison : undefined, options);
    if (reader) this.readers.push(reader);
    return reader;
  }

  private treeOf(name: string): Tree | undefined {
    const outcome = this.outcomes.get(name);
    if (outcome?.status === 'changed') return [outcome.comparison.oldTree, outcome.comparison.newTree][this.side];
    const part = this.parts.get(name);
    return part && read(part.read(), 'part', {});
  }

  /** A part of Word's names its links and pictures by ids, which are listed in another part. */
  private targetsOf(name: string): (id: string) => string | undefined {
    const tree = this.treeOf(name.replace(/[^/]*$/, '_rels/$&.rels'));
    const targets = new Map(
      tree &&
        childElements(tree, tree.root).map(
          (each) => ['Id', 'Target'].map((local) => attributeOf(tree, each, local)) as [string, string],
        ),
    );
    return (id) => this.hashOf(`word/${targets.get(id)}`) ?? targets.get(id);
  }

  private hashOf(name: string): string | undefined {
    const part = this.parts.get(name);
    return (
      part &&
      entryOf(this.hashes, name, () => `#${sha256().update(part.read()).digest('base64url').slice(0, HASH_LENGTH)}`)
    );
  }
}
