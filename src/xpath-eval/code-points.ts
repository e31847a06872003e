import { countUpTo } from '../base/collections.js';

/** A string counted as XPath counts it, in code points, where JavaScript counts UTF-16 units. */
export class CodePoints {
  /** Where the characters that take two units are: as indexes of units, and of code points. */
  private readonly units: number[];
  private readonly points: number[];

  constructor(private readonly text: string) {
    this.units = Array.from(text.matchAll(/[\uD800-\uDBFF]/g), ({ index }) => index);
    this.points = this.units.map((unit, before) => unit - before);
  }

  get length(): number {
    return this.text.length - this.units.length;
  }

  /** The code points before an index of units. */
  countBefore(unit: number): number {
    return unit - countUpTo(this.units, unit - 1);
  }

  /** XPath's `substring()`: positions start at 1 and are rounded. */
  substring(start: number, length?: number): string {
    const first = Math.round(start);
    const end = length === undefined ? Number.POSITIVE_INFINITY : first + Math.round(length);
    return first < end ? this.text.slice(this.unitAt(first - 1), this.unitAt(end - 1)) : '';
  }

  private unitAt(point: number): number {
    return point <= 0 ? 0 : point + countUpTo(this.points, point - 1);
  }
}
