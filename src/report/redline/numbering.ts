/** The counters of one list, by level from 1. A new item restarts the levels below it. */
export class Counters {
  private readonly counts: number[] = [];

  constructor(
    private readonly startOf: (level: number) => number,
    private readonly step = 1,
  ) {}

  next(level: number, restart?: number): void {
    this.counts.length = level + 1;
    this.counts[level] = restart ?? (this.counts[level] ?? this.startOf(level) - this.step) + this.step;
  }

  /** `style` is `1`, `a`, `A`, `i` or `I`, as in HTML and ODF. */
  written(level: number, style: string): string {
    const count = this.counts[level] ?? this.startOf(level);
    const text = count < 1 || count > MOST_IN_LETTERS ? undefined : WRITERS.get(style.toLowerCase())?.(count);
    return (style === style.toLowerCase() ? text : text?.toUpperCase()) ?? String(count);
  }
}

export const BULLET = '•';

/** Roman numerals end here. */
const MOST_IN_LETTERS = 3999;
const ROMAN = { m: 1000, cm: 900, d: 500, cd: 400, c: 100, xc: 90, l: 50, xl: 40, x: 10, ix: 9, v: 5, iv: 4, i: 1 };

const WRITERS = new Map(Object.entries({ a: inLetters, i: inRoman }));

function inRoman(count: number): string {
  const [digit, value] = Object.entries(ROMAN).find(([, each]) => each <= count) ?? ['', 0];
  return digit && digit + inRoman(count - value);
}

function inLetters(count: number): string {
  return count === 0 ? '' : inLetters(Math.floor((count - 1) / 26)) + String.fromCharCode(97 + ((count - 1) % 26));
}
