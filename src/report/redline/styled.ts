import { escapeHtml } from '../pages/colours.js';
import type { Paragraph } from './blocks.js';

/**
 * The labels that are drawn, by their classes in the page's style. Without them `10<sup>2</sup>` would read as 102, and
 * words that both versions strike out as if they held.
 */
const DRAWN = Object.entries({
  bold: /^(bold|weight bold|<(b|strong)[ >]|<emphasis .*role="(bold|strong)"|<hi .*rend="bold)/,
  italic: /^(italic|slant italic|<(i|em|emph)[ >]|<emphasis>|<hi .*rend="italic)/,
  raised: /^(position (super|[1-9])|<sup(erscript)?[ >]|<hi .*rend="sup)/,
  lowered: /^(position (sub|-)|<sub(script)?[ >]|<hi .*rend="sub)/,
  struck: /^((double )?strike-through(?! none)|<(strike|del|line-through)[ >])/,
});

/** Prints the words of one version of a paragraph, piece after piece. */
export class StyledWords {
  /** By letter, a bit for each of `DRAWN`. Empty if nothing is drawn. */
  private readonly bits: number[] = [];
  private letter = 0;

  constructor({ formats }: Paragraph) {
    for (const { label, at, words } of formats) {
      const bit = DRAWN.findIndex(([, labels]) => labels.test(label));
      const end = bit < 0 ? 0 : at + words.replace(/\s+/g, '').length;
      for (let letter = at; letter < end; letter++) this.bits[letter] |= 1 << bit;
    }
  }

  /** The next piece as HTML, within `tag` if one is given. */
  next(text: string, tag?: 'del' | 'ins'): string {
    const runs: { text: string; bits: number }[] = [];
    for (const part of this.bits.length === 0 ? [text] : (text.match(/\s+|\S/gu) ?? [])) {
      const isSpace = part.trim() === '';
      const bits = (this.bits[this.letter] ?? 0) & (isSpace ? (this.bits[this.letter - 1] ?? 0) : -1);
      if (!isSpace) this.letter += part.length;
      const last = runs.at(-1);
      if (last?.bits === bits) last.text += part;
      else if (part !== '') runs.push({ text: part, bits });
    }
    return runs
      .map((run) => {
        const html = tag ? `<${tag}>${escapeHtml(run.text)}</${tag}>` : escapeHtml(run.text);
        const classes = DRAWN.flatMap(([name], bit) => (run.bits & (1 << bit) ? name : []));
        return classes.length > 0 ? `<span class="${classes.join(' ')}">${html}</span>` : html;
      })
      .join('');
  }
}
