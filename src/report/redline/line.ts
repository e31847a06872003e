import { readable } from '../../xml/characters.js';
import type { Format } from './blocks.js';

/** Stands for `<w:tab/>` until the line is read. No XML has this character, and a tab in the source is only indentation. */
export const TAB = '\v';

interface OpenFormat {
  readonly label: string;
  readonly at: number;
  /** Offsets in the text, and how many letters come before the second. */
  readonly start: number;
  stop: number;
  end: number;
}

/** Gathers the text of one paragraph. Neighbours with one label make one format, so `<b>a</b><b>b</b>` is `<b>ab</b>`. */
export class Line {
  private text = '';
  private isInWord = false;
  private letters = 0;
  private readonly all: OpenFormat[] = [];
  private readonly last = new Map<string, OpenFormat>();

  add(given: string, labels: readonly string[] = []): void {
    const text = this.isInWord ? given.trimStart() : given;
    this.isInWord &&= text === '';
    const [start, at] = [this.text.length, this.letters];
    this.text += text;
    this.letters += text.replace(/\s+/g, '').length;
    if (this.letters === at) return;
    for (const label of labels) {
      const before = this.last.get(label);
      const format = before && before.end >= at ? before : this.open(label, at, start);
      format.stop = this.text.length;
      format.end = this.letters;
      this.last.set(label, format);
    }
  }

  /** In `agree <lb break="no"/>ment`, the word goes on whatever space is around the element. */
  joinWord(): void {
    this.text = this.text.trimEnd();
    this.isInWord = true;
  }

  /** With single spaces. Empty if there are only spaces and tabs. */
  words(): string {
    return this.letters === 0 ? '' : spaced(this.text);
  }

  /** As in a listing. */
  lines(): string {
    return this.text.replaceAll(TAB, '\t').replace(/^\n+|\s+$/g, '');
  }

  /** For what has no words, such as a picture. */
  addPoint(label: string): void {
    this.open(label, this.letters, this.text.length);
  }

  formats(): Format[] {
    return this.all.map(({ label, at, start, stop }) => ({
      label: readable(label),
      at,
      words: spaced(this.text.slice(start, stop)),
    }));
  }

  private open(label: string, at: number, start: number): OpenFormat {
    const format = { label, at, start, stop: start, end: at };
    this.all.push(format);
    return format;
  }
}

function spaced(text: string): string {
  return text
    .replace(/[ \t\r\n]+/g, ' ')
    .replace(/^ | $/g, '')
    .replaceAll(TAB, '\t');
}
