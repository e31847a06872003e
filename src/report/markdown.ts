import { excerpt } from '../base/error.js';
import { Bytes } from '../platform/index.js';
import { onOneLine, plural } from './view.js';

// Users' text stands only in a fence or in code, where it is no markup and mentions nobody.

/** In bytes. GitHub takes 65,536 characters in a comment. */
const MOST_BYTES = 64_000;
/** The headings of the files may take this many of those, and the rest is shared among their changes. */
const MOST_IN_HEADINGS = 30_000;
/** In characters. One long line must not use up a file's share. */
const LONGEST_LINE = 1_000;
/** In bytes: room for the line that says how much of a file is left out. */
const FOOTNOTE = 60;

export interface MarkdownFile {
  readonly name: string;
  /** Our own words, such as `2 updated`. */
  readonly outcome: string;
  /** Sentences that may quote the user's text. */
  readonly remarks: readonly string[];
  /** Whether it was compared as a tree. Then `lines` is the text view, and otherwise a line diff. */
  readonly isXml: boolean;
  readonly lines: readonly string[];
}

/** `counts` is in our own words. */
export function renderMarkdown(counts: string, files: readonly MarkdownFile[]): string {
  // XML is served first, since a code host shows the other files well enough by itself.
  const inOrder = [...files.filter(({ isXml }) => isXml), ...files.filter(({ isXml }) => !isXml)];
  const headings: string[] = [];
  let room = MOST_BYTES - counts.length;
  for (const { name, outcome, remarks } of inOrder) {
    const heading = `\n#### ${code(name)}: ${outcome}\n${remarks.map((remark) => `\n${code(remark)}\n`).join('')}`;
    if (room - sizeOf(heading) - FOOTNOTE < MOST_BYTES - MOST_IN_HEADINGS) break;
    room -= sizeOf(heading) + FOOTNOTE;
    headings.push(heading);
  }
  const bodies = inOrder.slice(0, headings.length).map(({ lines }) => lines.flatMap((line) => line.split('\n')));
  const sizes = new Map(bodies.map((lines) => [lines, lines.reduce((sum, { length }) => sum + length, 0)]));
  const blocks = new Map<string[], Fenced>();
  for (const isXml of [true, false]) {
    // The shortest go first, and leave what they do not need to the others.
    const group = bodies.filter((_, at) => inOrder[at].isXml === isXml);
    for (const [at, lines] of group.sort((a, b) => Number(sizes.get(a)) - Number(sizes.get(b))).entries()) {
      const block = fenced(lines, room / (group.length - at));
      blocks.set(lines, block);
      room -= sizeOf(block.text);
    }
  }
  const sections = bodies.map((lines, at) => {
    const { text, leftOut } = blocks.get(lines) as Fenced;
    return headings[at] + text + (leftOut > 0 ? `\n_${plural(leftOut, 'more line')} left out._\n` : '');
  });
  const all = [...blocks.values()];
  const omitted = [
    [files.length - headings.length, 'file'],
    [all.reduce((sum, { leftOut }) => sum + leftOut, 0), 'line'],
    [all.reduce((sum, { shortened }) => sum + shortened, 0), 'long line ending'],
  ] as const;
  const words = omitted.flatMap(([count, noun]) => (count > 0 ? plural(count, noun) : []));
  const warning = words.length > 0 ? `\n_Left out, to fit into a comment: ${words.join(', ')}._\n` : '';
  return `**${counts}**\n${warning}${sections.join('')}`;
}

interface Fenced {
  readonly text: string;
  /** How many lines did not fit, and how many are shown without their ends. */
  readonly leftOut: number;
  readonly shortened: number;
}

/** As many of the first lines as fit, in a fence that is longer than any run of backticks in them. */
function fenced(lines: readonly string[], room: number): Fenced {
  const kept: string[] = [];
  let [size, fence, shortened] = [0, 3, 0];
  for (const whole of lines) {
    const line = excerpt(whole, LONGEST_LINE);
    const needed = Math.max(fence, ...(line.match(/`+/g) ?? []).map(({ length }) => length + 1));
    size += sizeOf(line) + 1;
    if (size + 2 * needed + '\ndiff\n\n'.length > room) break;
    fence = needed;
    shortened += Number(line !== whole);
    kept.push(line);
  }
  // Without its `+` line, an update would read as a deletion.
  while (lines[kept.length]?.startsWith('+') && kept.at(-1)?.startsWith('-')) kept.pop();
  const ticks = '`'.repeat(fence);
  const text = kept.length === 0 ? '' : `\n${ticks}diff\n${kept.join('\n')}\n${ticks}\n`;
  return { text, leftOut: lines.length - kept.length, shortened };
}

/** A span of code, in more backticks than it holds in a row. Within `<code>`, a host would still make links and mentions. */
function code(text: string): string {
  const line = excerpt(onOneLine(text), LONGEST_LINE);
  const ticks = '`'.repeat(1 + Math.max(0, ...(line.match(/`+/g) ?? []).map(({ length }) => length)));
  // Markdown drops one space from each end, if both have one.
  return /^[` ]|[` ]$/.test(line) ? `${ticks} ${line} ${ticks}` : ticks + line + ticks;
}

function sizeOf(text: string): number {
  return Bytes.byteLength(text);
}
