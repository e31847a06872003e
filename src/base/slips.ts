/** The name that a misspelt one was probably meant to be. */
export function likeliest(given: string, names: readonly string[]): string | undefined {
  const scores = names.map((name) => (given.length > 3 && name.startsWith(given) ? 1 : distance(given, name)));
  const best = Math.min(...scores);
  if (best > Math.max(1, Math.floor(given.length / 3)) || given.length <= 2) return undefined;
  return names.filter((_, at) => scores[at] === best).sort((a, b) => a.length - b.length)[0];
}

/** The fewest insertions, removals, replacements and swaps of letters that turn one word into the other. */
function distance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (__, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2][j - 2] : i + j;
      rows[i][j] = Math.min(
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        Math.min(rows[i - 1][j], rows[i][j - 1], swapped) + 1,
      );
    }
  }
  return rows[a.length][b.length];
}
