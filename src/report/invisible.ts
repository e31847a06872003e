/** Characters that look like a space or like nothing. */
const INVISIBLE = /[^\P{Zs} ]|\p{Cf}|\p{Variation_Selector}|[\u115F\u1160\u3164\u2800]/gu;
/** For texts that differ only in Unicode normalization, such as `é` against `e` with a combining accent. */
const BEYOND_ASCII = /[^\0-\x7F]/gu;

/** Two values, with `\uXXXX` escapes for the characters whose difference would otherwise be invisible. */
export function withDifferenceShown(old: string, fresh: string): [string, string] {
  const looksSame = old !== fresh && old.normalize() === fresh.normalize();
  const pattern = looksSame ? BEYOND_ASCII : INVISIBLE;
  const [olds, news] = [old, fresh].map((text) => placesOf(text, pattern));
  const shown = (text: string): string =>
    text.replace(pattern, (character) =>
      olds.get(character) === news.get(character) ? character : escaped(character),
    );
  const tabsDiffer = !`${old}${fresh}`.includes('\n') && old.split('\t').length !== fresh.split('\t').length;
  return [old, fresh].map((text) => (tabsDiffer ? shown(text).replaceAll('\t', escaped) : shown(text))) as [
    string,
    string,
  ];
}

/**
 * For each character that matches, the characters that follow its occurrences. If those differ between two texts, the
 * character was moved, added or removed.
 */
function placesOf(text: string, pattern: RegExp): Map<string, string> {
  const places = new Map<string, string>();
  for (const { 0: character, index } of text.matchAll(pattern))
    places.set(
      character,
      `${places.get(character) ?? ''}${text.slice(index + character.length, index + character.length + 1)} `,
    );
  return places;
}

function escaped(character: string): string {
  const hex = (character.codePointAt(0) as number).toString(16);
  return hex.length > 4 ? `\\u{${hex}}` : `\\u${hex.padStart(4, '0')}`;
}
