import { NCNAME } from '../../../xml/names.js';
import { engine } from '../engine.js';
import { Memo } from '../memo.js';
import { fail } from './family.js';

// Translates XPath's regular expressions to JavaScript's.

export interface Pattern {
  /** Global, and with the indices of groups. */
  readonly regex: RegExp;
  /** By a group's number, that of the group around it. The whole match is 0. */
  readonly parents: readonly number[];
}

const patterns = new Memo<Pattern>();
const blocks = new Memo<string>();

export function compilePattern(source: string, flags: string): Pattern {
  if (!/^[smixq]*$/.test(flags))
    fail('FORX0001', `invalid flags "${flags}" for a regular expression; use s, m, i, x or q`);
  return patterns.get(`${flags}/${source}`, () => {
    const translator = new Translator(source, flags);
    const translated = flags.includes('q') ? Array.from(source, plain).join('') : translator.translate();
    try {
      return { regex: new RegExp(translated, flags.includes('i') ? 'dgui' : 'dgu'), parents: translator.parents };
    } catch {
      return translator.refuse();
    }
  });
}

const plain = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;
const anyBut = (set: string): string => `(?:(?!${set})[^])`;

class Translator {
  readonly parents = [0];
  /** The groups that are still open; one that does not capture repeats the number of the one around it. */
  private readonly open = [0];
  private at = 0;
  private classDepth = 0;

  constructor(
    private readonly source: string,
    private readonly flags: string,
  ) {}

  translate(): string {
    let translated = '';
    for (let next = this.next(); next; next = this.next()) translated += this.piece(next);
    return translated;
  }

  refuse(): never {
    return fail('FORX0002', `"${this.source}" is not a valid regular expression`);
  }

  private piece(character: string): string {
    const multiline = this.flags.includes('m');
    switch (character) {
      case '.':
        return this.flags.includes('s') ? '[^]' : '[^\\n\\r]';
      case '^':
        return multiline ? '(?:^|(?<=\\n)(?!$))' : '(?:^)';
      case '$':
        return multiline ? '(?:(?=\\n)|(?<!\\n)$)' : '(?:$)';
      case '(':
        return this.openGroup();
      case ')':
        this.open.pop();
        return ')';
      case '[':
        return this.characterClass();
      case '\\':
        return this.backReference() ?? this.escapedSet() ?? this.escapedCharacter();
      default:
        return character;
    }
  }

  private openGroup(): string {
    const around = this.open.at(-1) ?? this.refuse();
    const captures = !this.take(/\?/y);
    if (!captures && !this.take(/:/y)) this.refuse();
    this.open.push(captures ? this.parents.push(around) - 1 : around);
    return captures ? '(' : '(?:';
  }

  private backReference(): string | undefined {
    let digits = this.take(/[1-9]/y);
    if (!digits) return undefined;
    while (/\d/.test(this.source[this.at]) && Number(digits + this.source[this.at]) < this.parents.length) {
      digits += this.source[this.at++];
    }
    return this.open.includes(Number(digits)) ? this.refuse() : `(?:\\${digits})`;
  }

  private characterClass(): string {
    this.classDepth++;
    const negated = this.take(/\^/y);
    const sets: string[] = [];
    let ranges = '';
    do {
      const set = this.take(/\\(?=[sSdDwWiIcCpP])/y) && this.escapedSet();
      if (set) sets.push(set);
      else ranges += this.classCharacter() + (this.take(/-(?![[\]]|-\[)/y) ? `-${this.classCharacter()}` : '');
    } while (!this.source.startsWith(']', this.at) && !this.source.startsWith('-[', this.at));
    const without = this.take(/-\[/y) ? `(?!${this.characterClass()})` : '';
    if (!this.take(/\]/y)) this.refuse();
    this.classDepth--;
    // Overlapping alternatives would backtrack exponentially. A lookahead avoids that, as it is never backtracked into.
    if (sets.length > 0) return `(?:${without}(?${negated ? '!' : '='}[${ranges}]|${sets.join('|')})[^])`;
    return `(?:${without}[${negated ?? ''}${ranges}])`;
  }

  private classCharacter(): string {
    const character = this.take(/[^[\]]/uy) ?? this.refuse();
    return character === '\\' ? this.escapedCharacter() : plain(character);
  }

  private escapedCharacter(): string {
    const character = this.take(/[nrt\\|.?*+(){}$^[\]-]/y) ?? this.refuse();
    return 'nrt'.includes(character) ? `\\${character}` : plain(character);
  }

  private escapedSet(): string | undefined {
    const letter = this.take(/[sdwicp]/iy);
    if (!letter) return undefined;
    const set = this.setNamed(letter.toLowerCase());
    return letter === letter.toLowerCase() ? set : anyBut(set);
  }

  private setNamed(letter: string): string {
    if (letter === 's') return '[ \\t\\n\\r]';
    if (letter === 'd') return '\\p{Nd}';
    if (letter === 'w') return '[^\\p{P}\\p{Z}\\p{C}]';
    const [nameStart, nameRest] = NCNAME.slice(1, -2).split('][');
    if (letter !== 'p') return `[:${letter === 'i' ? nameStart : nameRest}]`;
    const category = this.take(/\{[LMNPZSC][a-z]?\}/y);
    if (category) return `\\p${category}`;
    const block = this.take(/\{Is[\w-]+\}/y) ?? this.refuse();
    return blocks.get(block, () => rangeOfBlock(block) ?? this.refuse());
  }

  private next(): string | undefined {
    return this.take(/./suy);
  }

  private take(pattern: RegExp): string | undefined {
    if (this.flags.includes('x') && this.classDepth === 0)
      while (/[ \t\n\r]/.test(this.source[this.at] ?? '')) this.at++;
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.source)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }
}

/**
 * JavaScript has no Unicode blocks, but the engine's `matches` has. A block consists of whole rows of 16 code points,
 * so testing one code point in each row finds its range.
 */
function rangeOfBlock(block: string): string | undefined {
  const rows = '(0, 2 to 3455, 3584 to 12799)[matches(codepoints-to-string(16 * . + 13), $block)]';
  try {
    const found = engine().evaluateXPathToNumbers(rows, null, null, { block: `\\p${block}` });
    const [first, last] = [16 * found[0], 16 * found[found.length - 1] + 15];
    return `[${plain(String.fromCodePoint(first))}-${plain(String.fromCodePoint(last))}]`;
  } catch {
    return undefined;
  }
}
