/** How many unchanged paragraphs or rows stay in sight beside a change. */
const CONTEXT = 2;

/** A paragraph, a table or a row, as HTML. */
export interface Printed {
  readonly html: string;
  readonly isChanged: boolean;
  readonly isHeading?: boolean;
}

/** Folds the unchanged stretches away. The title of a section with a change stays in sight. */
export function folded(items: readonly Printed[], fold: (html: string, count: number) => string): string {
  const isShown = new Uint8Array(items.length);
  let heading = -1;
  for (const [at, { isChanged, isHeading }] of items.entries()) {
    if (isHeading) heading = at;
    if (!isChanged) continue;
    isShown.fill(1, Math.max(0, at - CONTEXT), at + CONTEXT + 1);
    if (heading >= 0) isShown[heading] = 1;
  }
  const pieces: string[] = [];
  for (let start = 0, end = 0; start < items.length; start = end) {
    while (end < items.length && isShown[end] === isShown[start]) end++;
    const html = items.slice(start, end).map((item) => item.html);
    pieces.push(isShown[start] || html.length <= CONTEXT ? html.join('\n') : fold(html.join('\n'), html.length));
  }
  return pieces.join('\n');
}
