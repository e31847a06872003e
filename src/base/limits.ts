import type { Limits } from '../types/options.js';
import { type Place, XupdiffError } from './error.js';

export const DEFAULT_LIMITS: Required<Limits> = {
  maxSize: 160_000_000,
  maxNodes: 20_000_000,
  maxDepth: 1_000,
  maxExpansion: 10_000_000,
  maxGrowth: 30_000_000,
};

/**
 * A generated script is at most this many bytes larger than the new document, so a script may exceed `maxSize` by that
 * much.
 */
export const PATCH_OVERHEAD = 1024;

export function limitOf(limits: Limits, name: keyof Limits): number {
  const { maxSize, maxNodes } = DEFAULT_LIMITS;
  // The default of `maxNodes` grows in proportion to a raised `maxSize`.
  const followsSize = Math.ceil(maxNodes * Math.max(1, (limits.maxSize ?? 0) / maxSize));
  return limits[name] ?? (name === 'maxNodes' ? followsSize : DEFAULT_LIMITS[name]);
}

export function limitError(option: string, what: string, place?: Place): XupdiffError {
  return new XupdiffError('LIMIT', `${what}; raise the limit with \`${option}\``, place);
}
