import { Fault } from '../../base/error.js';
import type { Form } from '../../xml/encoding/decode.js';
import { readDoctype } from '../../xml/parse/doctype.js';
import { Repertoire } from '../../xml/serialize/repertoire.js';
import type { Style } from '../../xml/serialize/spelling.js';
import type { Prolog, Tree } from '../../xml/tree/tree.js';
import type { Dispute } from '../decide/dispute.js';
import { TOP } from '../match/classes.js';
import { changer, OURS, SIDES, type Three, three, type Version } from '../versions.js';
import { type Piece, speller } from './piece.js';
import { mergedLines } from './regions.js';

/** What belongs to the file as a whole: its encoding, line ends, XML declaration and DOCTYPE. */
export class Frame {
  readonly form: Form;
  readonly style: Style;
  readonly declaration: Piece;
  /** Whether either side has another encoding than the result. */
  readonly hasForeignSide: boolean;
  /** Undefined if the result has no DOCTYPE. */
  readonly doctype: Piece | undefined;
  /** The entities that a side uses but the result may no longer declare, each with the prolog that declares it. */
  readonly lostEntities = new Map<string, Prolog>();

  constructor(trees: Three<Tree>) {
    const encodingIn = (version: Version): string =>
      `${trees[version].source.form.charset.name} ${trees[version].source.form.bom}`;
    const declarationIn = (version: Version): string =>
      trees[version].bytes.toString('utf8', 0, trees[version].prolog.declarationStop);
    const sharesEncoding = SIDES.every((side) => encodingIn(side) === encodingIn(OURS));
    const encoded = trees[speller(sharesEncoding ? declarationIn : encodingIn)];
    this.form = encoded.source.form;
    this.declaration = { tree: encoded, start: 0, stop: encoded.prolog.declarationStop };

    const side = changer((version) => trees[version].doctype);
    const { prolog } = trees[side ?? OURS];
    const merged = side === undefined ? mergedDoctype(trees) : undefined;
    const dispute: Dispute = { kind: 'value', subjects: [TOP], valueIn: (version) => trees[version].doctype };
    if (side === undefined)
      this.doctype = merged ?? { dispute, branch: (version) => trees[version].doctype ?? '', isPartial: true };
    else if (prolog.doctypeStop > 0)
      this.doctype = { tree: trees[side], start: prolog.doctypeStart, stop: prolog.doctypeStop };
    const { lineEnd } = trees[speller((version) => trees[version].source.lineEnd)].source;
    this.style = { repertoire: Repertoire.of(encoded), lineEnd, entities: prolog.entities };
    this.hasForeignSide = SIDES.some((each) => !this.style.repertoire.isRuleOf(trees[each]));

    const isSettled = side !== undefined || merged !== undefined;
    for (const tree of SIDES.map((each) => trees[each])) {
      for (const name of tree.prolog.entities.used) {
        const declares = (version: Version): boolean => trees[version].prolog.entities.replacement(name) !== undefined;
        const lasts = isSettled ? declares(changer(declares) ?? OURS) : SIDES.every(declares);
        if (!lasts && tree.prolog.entities.replacement(name) !== undefined) this.lostEntities.set(name, tree.prolog);
      }
    }
  }
}

/** Merges the DOCTYPE by lines. Undefined if the lines conflict, or the sides give one entity different new values. */
function mergedDoctype(trees: Three<Tree>): string | undefined {
  const merged = trees.every(({ doctype }) => doctype)
    ? mergedLines(
        three((version) => trees[version].doctype as string),
        { isList: true },
      )
    : undefined;
  try {
    const names = merged === undefined ? [] : [...readDoctype(merged).entities.keys()];
    const isDecided = (name: string): boolean =>
      changer((version) => trees[version].prolog.entities.replacement(name)) !== undefined;
    return names.every(isDecided) ? merged : undefined;
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}
