import { type Json, jsonIn } from '../../base/json.js';
import { DEFAULT_LIMITS } from '../../base/limits.js';

/**
 * Whether both sides' values are JSON, and their merge by lines or words is not, or has a member twice. That happens if
 * each side adds `"max"` to one object, on different lines.
 */
export function breaksJson(sides: readonly string[], merged: () => string): boolean {
  const read = (text: string): Json | undefined =>
    /^\s*[[{]/.test(text) ? jsonIn(text, DEFAULT_LIMITS.maxDepth) : undefined;
  const [ours, theirs] = sides.map(read);
  if (!ours || !theirs) return false;
  const result = read(merged());
  return !result || countRepeats(result) > Math.max(countRepeats(ours), countRepeats(theirs));
}

function countRepeats(json: Json): number {
  if (json.kind === 'array') return json.members.reduce((sum, member) => sum + countRepeats(member), 0);
  if (json.kind !== 'map') return 0;
  const own = json.entries.length - new Set(json.entries.map(([name]) => name)).size;
  return json.entries.reduce((sum, [, value]) => sum + countRepeats(value), own);
}
