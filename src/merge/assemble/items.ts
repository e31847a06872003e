import { Bytes } from '../../platform/index.js';
import { isSpace } from '../../xml/bytes.js';
import { normalizeLineEnds } from '../../xml/encoding/lines.js';
import { characterReference, PREDEFINED } from '../../xml/parse/references.js';
import { TEXT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Classes } from '../match/classes.js';
import type { Version } from '../versions.js';

/** A word of text; in code, a line. */
const WORD = -2;
/** An item with only a lead: the whitespace at the end of an element's content. */
export const END = -3;
export const DOCTYPE = -4;

/** One part of an element's content in one version, with the whitespace before it, its *lead*. */
export interface ContentItem {
  readonly version: Version;
  /** A class, or `WORD`, `END` or `DOCTYPE`. */
  readonly id: number;
  readonly lead: string;
  /** The span of the source, with the lead. */
  readonly start: number;
  readonly stop: number;
  /** For a word: its source, and a form that is the same however its characters are spelled. */
  readonly source?: string;
  readonly form?: string;
  /** Set if the item stands for a quiet run of classes, of which `id` is the first. */
  readonly run?: readonly number[];
}

export function isWord({ id }: ContentItem): boolean {
  return id === WORD;
}

/** The content of an element or of the document, which always ends in an `END`. */
export function itemsOf(
  classes: Classes,
  version: Version,
  parent: number,
  isCode: boolean,
  runs: ReadonlyMap<number, readonly number[]>,
): ContentItem[] {
  const tree = classes.trees[version];
  const { prolog, bytes } = tree;
  const parts: ContentItem[] = [];
  for (let node = tree.firstChild(parent); node < tree.subtreeEnds[parent]; node = tree.subtreeEnds[node]) {
    if (tree.kinds[node] === TEXT) continue;
    const item = classItem(classes, version, node);
    const run = runs.get(item.id);
    if (run) node = classes.member(run[run.length - 1], version);
    parts.push(run ? { ...item, run, stop: tree.sourceEnds[node] } : item);
  }
  if (parent === 0 && prolog.doctypeStop > 0) {
    parts.push(itemAt(tree, version, DOCTYPE, prolog.doctypeStart, prolog.doctypeStop));
    parts.sort((a, b) => a.start - b.start);
  }
  const stop = parent === 0 ? bytes.length : tree.contentStop(parent);
  parts.push(itemAt(tree, version, END, stop, stop));
  const items: ContentItem[] = [];
  let done = parent === 0 ? prolog.declarationStop : tree.contentStart(parent);
  for (const part of parts) {
    if (done < part.start)
      for (const word of wordsOf(version, bytes.toString('utf8', done, part.start), done, isCode)) items.push(word);
    items.push(part);
    done = part.stop;
  }
  return items;
}

export function classItem(classes: Classes, version: Version, node: number): ContentItem {
  const tree = classes.trees[version];
  return itemAt(tree, version, classes.of(version, node), tree.sourceStarts[node], tree.sourceEnds[node]);
}

/** Only the lead of an item. */
export function leadOf({ version, lead, start }: ContentItem): ContentItem {
  return { version, id: END, lead, start, stop: start + lead.length };
}

function itemAt({ bytes }: Tree, version: Version, id: number, bodyStart: number, stop: number): ContentItem {
  let start = bodyStart;
  while (isSpace(bytes[start - 1])) start--;
  return { version, id, lead: bytes.toString('latin1', start, bodyStart), start, stop };
}

const WORDS = /([ \t\r\n]*)([^ \t\r\n]+)/g;
/** The indentation of code is part of its line. */
const LINES = /(\r\n?|\n|^(?![\r\n]))([^\r\n]*)/g;

function* wordsOf(version: Version, text: string, offset: number, isCode: boolean): Generator<ContentItem> {
  let start = offset;
  let isInCdata = false;
  for (const [whole, lead, source] of text.matchAll(isCode ? LINES : WORDS)) {
    const stop = start + Bytes.byteLength(whole);
    // The same line means something else within a CDATA section than outside.
    const form = isCode ? `${isInCdata} ${normalizeLineEnds(whole)}` : withoutReferences(source);
    for (const [edge] of isCode ? source.matchAll(/<!\[CDATA\[|\]\]>/g) : []) isInCdata = edge !== ']]>';
    yield { version, id: WORD, lead, start, stop, source, form };
    start = stop;
  }
}

function withoutReferences(source: string): string {
  return source.replace(/&(#?)(\w+);/g, (reference, hash: string, name: string) => {
    const character = hash ? characterReference(name) : PREDEFINED.get(name);
    return character === '&' ? '&amp;' : (character ?? reference);
  });
}
