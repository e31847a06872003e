import type { Limits } from '../types/options.js';
import { type Place, XupdiffError } from './error.js';

export const DEFAULT_LIMITS: Required<Limits> = {
  maxSize: 160_000_000,
  maxNodes: 20_000_000,
  maxDepth: 1_000,
  maxExpansion: 10_000_000,
  maxGrowth: 30_000_000,
};

/** A generated script is at most this many bytes larger than the new document, so a script may be that much over. */
export const PATCH_OVERHEAD = 1024;

export function limitOf(limits: Limits, name: keyof Limits): number {
  return positive(name, limits[name] ?? DEFAULT_LIMITS[name]);
}

export function positive(option: string, value: number): number {
  if (typeof value === 'number' && value > 0) return value;
  throw new XupdiffError('BAD_OPTION', `${spellOption(option)} must be a number above 0, not ${String(value)}`);
}

export function limitError(option: string, what: string, place?: Place): XupdiffError {
  return new XupdiffError('LIMIT', `${what}; raise the limit with ${spellOption(option)}`, place);
}

/** Messages serve the command line and the library alike, so they give both spellings. */
function spellOption(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} (${option})`;
}
