// Patterns for paths, as in `.gitattributes`. They come with other people's repositories, so they are not turned into
// one regular expression, which could take exponential time.

/** Matches one item. Null matches any number of items, as `*` does among characters and `**` among folders. */
type Part<Item> = ((item: Item) => boolean) | null;

/** Whether a path's steps match a pattern's. Throws a `SyntaxError` for a pattern that cannot be read. */
export function globOf(pattern: string): (path: string) => boolean {
  const steps = pattern.split('/').map((step): Part<string> => {
    if (step === '**') return null;
    const parts = Array.from(step.matchAll(/\[([!^]?)(\]?(?:\\.|[^\]\\])*)\]|\\?(.)/gsu), partOf);
    return (name) => matches(parts, [...name]);
  });
  return (path) => matches(steps, path.split('/'));
}

function partOf([found, not, set, character]: RegExpExecArray): Part<string> {
  if (found === '*') return null;
  if (found === '?') return () => true;
  if (!set) return (each) => each === (character ?? found);
  if (set.includes('[:')) throw new SyntaxError('a class such as [:digit:] is not supported');
  // In `[1\-3]`, the dash is a member and makes no range.
  const ranges = Array.from(set.matchAll(/\\?(.)(?:-\\?(.))?/gsu), ([, first, last = first]) =>
    [first, last].map(codeOf),
  );
  if (ranges.some(([first, last]) => first > last)) throw new SyntaxError('a range runs backwards');
  return (each) => ranges.some(([first, last]) => first <= codeOf(each) && codeOf(each) <= last) === (not === '');
}

function codeOf(character: string): number {
  return character.codePointAt(0) as number;
}

/** After a mismatch, only the last star needs to take one more item. */
function matches<Item>(parts: readonly Part<Item>[], items: readonly Item[]): boolean {
  let [part, item, star, taken] = [0, 0, -1, 0];
  while (item < items.length) {
    if (parts[part] === null) [star, taken, part] = [part, item, part + 1];
    else if (parts[part]?.(items[item])) [part, item] = [part + 1, item + 1];
    else if (star < 0) return false;
    else [part, item, taken] = [star + 1, taken + 1, taken + 1];
  }
  return parts.slice(part).every((each) => each === null);
}
