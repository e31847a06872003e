import { Bytes } from '../../platform/index.js';
import type { Charset } from '../encoding/charset.js';
import type { Tree } from '../tree/tree.js';

/** The codes that a national standard assigns. A code is its bytes read as one number. */
interface Standard {
  /** Its labels, in lower case and without punctuation. */
  readonly labels: RegExp;
  readonly ranges: readonly (readonly [first: number, last: number])[];
  readonly leastLastByte?: number;
}

/**
 * iconv-lite takes these labels for a vendor's superset, whose extra codes libxml2 refuses and Java reads as U+FFFD.
 */
// biome-ignore format: one standard a line
const STANDARDS: readonly Standard[] = [
  { labels: /^(shiftjis|csshiftjis|mskanji|x?sjis)$/, ranges: [[0xa1, 0x84be], [0x889f, 0xeaa4]] },
  { labels: /^eucjp$/, ranges: [[0x8ea1, 0xa8c0], [0xb0a1, 0xf4a6], [0x8fa2af, 0x8fede3]] },
  { labels: /gb2312|^(euccn|isoir58|chinese)$/, ranges: [[0xa1a1, 0xa1fe], [0xa2b1, 0xa2e2], [0xa2e5, 0xa6d8], [0xa7a1, 0xa8ba], [0xa8c5, 0xf7fe]], leastLastByte: 0xa1 },
  { labels: /^x?gbk$/, ranges: [[0x8140, 0xa2e2], [0xa2e5, 0xa8bb], [0xa8bd, 0xa8be], [0xa8c0, 0xa988], [0xa996, 0xfe4f]] },
  { labels: /euckr|ksc5601|^(isoir149|korean)$/, ranges: [[0xa1a1, 0xa2e7], [0xa3a1, 0xfdfe]], leastLastByte: 0xa1 },
  { labels: /^(cn|cs|xx)?big5$/, ranges: [[0xa140, 0xa159], [0xa15b, 0xa1c2], [0xa1c6, 0xa1fd], [0xa241, 0xa3bf], [0xa440, 0xc67e], [0xc940, 0xf9d5]] },
];

/** XML 1.1 allows these controls only as references, and reads U+0085 and U+2028 as line ends. */
const RESTRICTED_IN_1_1 = /[\x7f-\x9f\u2028]/;

/**
 * The characters that can be written as themselves into one file. A character is *unportable* if the encoding has it
 * and other parsers would still refuse or misread it: a vendor's code, or a control in XML 1.1.
 */
export class Repertoire {
  private readonly standard: Standard | undefined;
  private readonly xml11: boolean;
  private readonly verdicts = new Map<string, boolean>();
  private fileIsUnportable: boolean | undefined;

  /** Without a `file`, all that the encoding has counts as portable. */
  constructor(
    readonly charset: Charset,
    private readonly file?: Tree,
  ) {
    const label = charset.name.toLowerCase().replace(/[^a-z0-9]/g, '');
    this.standard = file && STANDARDS.find(({ labels }) => labels.test(label));
    this.xml11 = file?.prolog.xml11 ?? false;
  }

  static of(file: Tree): Repertoire {
    return new Repertoire(file.source.form.charset, file);
  }

  /** Whether any character is unportable here. */
  get hasUnportable(): boolean {
    return this.xml11 || this.standard !== undefined;
  }

  get universal(): boolean {
    return this.charset.universal && !this.hasUnportable;
  }

  /** Whether a text needs no character references. */
  holds(text: string): boolean {
    return this.charset.canEncode(text) && this.isPortable(text);
  }

  /**
   * Like `holds`, for names and comments, where references are not allowed. Unportable characters pass if the file
   * already has some.
   */
  holdsVerbatim(text: string): boolean {
    if (!this.charset.canEncode(text)) return false;
    if (this.isPortable(text)) return true;
    this.fileIsUnportable ??= !this.isPortable(String(this.file?.source.original));
    return this.fileIsUnportable;
  }

  /** Whether a tree has the same encoding and XML version, so that its characters can be copied as they are. */
  isRuleOf(tree: Tree): boolean {
    return tree.source.form.charset.name === this.charset.name && tree.prolog.xml11 === this.xml11;
  }

  isPortable(text: string): boolean {
    if (this.xml11 && RESTRICTED_IN_1_1.test(text)) return false;
    const { standard, verdicts } = this;
    if (!standard) return true;
    for (const [character] of text.matchAll(/\P{ASCII}/gu)) {
      const verdict = verdicts.get(character) ?? this.isAssigned(character, standard);
      verdicts.set(character, verdict);
      if (!verdict) return false;
    }
    return true;
  }

  private isAssigned(character: string, { ranges, leastLastByte = 0 }: Standard): boolean {
    const code = this.charset.encode(Bytes.from(character)).reduce((sum, byte) => sum * 256 + byte, 0);
    const inRange = ranges.some(([first, last]) => code >= first && code <= last);
    return inRange && code % 256 >= leastLastByte && !/\p{Private_Use}/u.test(character);
  }
}
