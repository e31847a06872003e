import { readSync } from 'node:fs';
import { excerpt } from '../../base/error.js';
import { type Conflict, type MergeOptions, query, XupdiffError } from '../../index.js';
import { detailsOf } from '../../merge/print/describe.js';
import { dedent, visible } from '../../report/view.js';
import { describe } from '../commands/merge.js';
import { patiently } from '../input.js';
import { stopProgress } from '../progress.js';
import { STDERR, writeTo } from '../streams.js';

export type Answer = 'ours' | 'theirs' | 'both' | 'later';

/** How many lines of the record around a conflict are shown. */
const MOST_LINES = 12;

let hasEnded = false;

/** Asks on the terminal. After Ctrl-D, every answer is `later`. */
export function ask(
  heading: string,
  conflict: Conflict,
  record: string | undefined,
  offered: readonly Answer[],
): Answer {
  if (hasEnded) return 'later';
  stopProgress();
  writeTo(STDERR, visible(`\n${heading}: ${describe(conflict, '', true)}\n${record ? `  within:\n${record}\n` : ''}`));
  for (;;) {
    writeTo(
      STDERR,
      `Keep ${offered
        .map((each) => `[${each[0]}]${each.slice(1)}`)
        .join(', ')
        .replace(/, (?=\[l\])/, ', or decide ')}? `,
    );
    const line = readLine()?.trim().toLowerCase();
    hasEnded = line === undefined;
    const answer = line === undefined ? 'later' : offered.find((each) => line !== '' && each.startsWith(line));
    if (answer) return answer;
  }
}

/** Byte by byte, so that answers typed ahead stay for their own questions. */
function readLine(): string | undefined {
  const byte = Buffer.alloc(1);
  let line = '';
  while (patiently(() => readSync(0, byte)) === 1) {
    if (byte[0] === 0x0a) return line;
    line += byte.toString('latin1');
  }
  writeTo(STDERR, '\n');
  return undefined;
}

/** The source of the record that a conflict is in: its nearest element with a key, or else the element around it. */
export function recordOf(conflict: Conflict, sides: readonly Buffer[], options: MergeOptions): string | undefined {
  const xpath = detailsOf.get(conflict)?.record ?? conflict.address;
  for (const side of sides) {
    try {
      const [found] = query(side, xpath, { ...options, anyNamespace: true });
      if (typeof found !== 'object' || !('xml' in found)) continue;
      const lines = dedent(found.xml).split('\n');
      const shown = lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES), '…'] : lines;
      return shown.map((line) => `    ${excerpt(line, 200)}`).join('\n');
    } catch (error) {
      // The record is only a help, and the question can do without it.
      if (!(error instanceof XupdiffError)) throw error;
    }
  }
  return undefined;
}
