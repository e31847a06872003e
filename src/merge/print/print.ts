import { Bytes } from '../../platform/index.js';
import type { MergeOptions } from '../../types/options.js';
import type { Conflict } from '../../types/results.js';
import { withLineEnds } from '../../xml/encoding/lines.js';
import { Output } from '../../xml/serialize/output.js';
import { spellVerbatim } from '../../xml/serialize/spelling.js';
import type { Prolog } from '../../xml/tree/tree.js';
import type { Frame } from '../assemble/frame.js';
import type { Choice, Piece } from '../assemble/piece.js';
import type { Dispute } from '../decide/dispute.js';
import type { Places } from '../decide/places.js';
import { BASE, OURS, SIDE_NAMES, type Side, three, type Version } from '../versions.js';
import { type PrintedChoice, withMarkers } from './markers.js';
import { Report } from './report.js';
import { type Ruling, Rulings } from './rulings.js';

/** Prints the merged tree. The options only say which branch of each choice is printed, or that both are. */
export class Printer {
  private readonly rulings: Rulings;

  constructor(
    private readonly places: Places,
    private readonly frame: Frame,
    private readonly options: MergeOptions,
  ) {
    this.rulings = new Rulings(places, options);
  }

  /** With every conflict settled: as the options say, or else for ours. */
  settled(document: Piece): Bytes {
    return respelled(this.branch(document, this.preferred ?? OURS), this.frame);
  }

  /**
   * The text with markers around the conflicts that the options leave open, and a list of all conflicts in document
   * order.
   */
  marked(document: Piece): { text: Bytes; conflicts: Conflict[] } {
    const report = new Report(this.places, this.rulings);
    const texts: Bytes[] = [];
    const open: Omit<PrintedChoice, 'after'>[] = [];
    let output = new Output(this.frame.style);
    const onChoice = (choice: Choice): void => {
      const ruling = this.rulings.rulingOn(choice.dispute) ?? this.preferred;
      report.addPlace(choice.dispute, ruling === undefined ? open.length : undefined);
      if (ruling !== undefined) {
        this.write(this.ruled(choice, ruling), () => output, onChoice);
        return;
      }
      const inner = (dispute: Dispute): void => report.add(dispute, open.length);
      const branches = three((version) =>
        version === BASE && !this.options.diff3 ? '' : this.branch(choice.branch(version), version, inner).toString(),
      );
      open.push({ branches, isPartial: choice.isPartial ?? false });
      texts.push(output.bytes());
      output = new Output(this.frame.style);
    };
    this.write(document, () => output, onChoice);
    texts.push(output.bytes());
    if (open.length === 0) return { text: respelled(texts[0], this.frame), conflicts: report.conflicts([]) };
    const forks = open.map((fork, at) => ({ ...fork, after: texts[at + 1].toString() }));
    const { text, markerLines } = withMarkers(texts[0].toString(), forks, this.frame.style.lineEnd, this.options);
    return { text: respelled(Bytes.from(text), this.frame), conflicts: report.conflicts(markerLines) };
  }

  private get preferred(): Side | undefined {
    return this.options.prefer && (SIDE_NAMES.indexOf(this.options.prefer) as Side);
  }

  /** A piece as one version has it. A nested conflict takes the same side, unless it has a ruling of its own. */
  private branch(piece: Piece, version: Version, onDispute?: (dispute: Dispute) => void): Bytes {
    const output = new Output(this.frame.style);
    const onChoice = (choice: Choice): void => {
      onDispute?.(choice.dispute);
      const ruling = version === BASE ? BASE : (this.rulings.rulingOn(choice.dispute) ?? version);
      this.write(this.ruled(choice, ruling), () => output, onChoice);
    };
    this.write(piece, () => output, onChoice);
    return output.bytes();
  }

  private ruled({ dispute, branch }: Choice, ruling: Ruling | Version): Piece {
    return typeof ruling === 'object' ? (dispute.markupOf?.(ruling.value, this.frame.style) as string) : branch(ruling);
  }

  private write(whole: Piece, output: () => Output, onChoice: (choice: Choice) => void): void {
    for (const stack = [whole]; stack.length > 0; ) {
      const piece = stack.pop() as Piece;
      if (typeof piece === 'string') {
        if (piece !== '') output().text(withLineEnds(piece, this.frame.style.lineEnd));
      } else if (typeof piece === 'function') stack.push(piece());
      else if ('length' in piece) for (let at = piece.length - 1; at >= 0; at--) stack.push(piece[at]);
      else if ('dispute' in piece) onChoice(piece);
      else if (piece.start < piece.stop) output().span(piece.tree, piece.start, piece.stop);
    }
  }
}

const TO_RESPELL = /<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?\]\]>|&([^\s#&;<]+);|[^\0-~]/gsu;

const referenceTo = (character: string): string => `&#${character.codePointAt(0)};`;

/**
 * Adapts source from one side to the other side's encoding or DOCTYPE. A character that the encoding lacks becomes a
 * reference, and a reference to a removed entity becomes the entity's text.
 */
function respelled(text: Bytes, { style, lostEntities, hasForeignSide }: Frame): Bytes {
  const { repertoire } = style;
  if (lostEntities.size === 0 && (repertoire.universal || !hasForeignSide)) return text;
  const spelled = (source: string, spell: (character: string) => string): string =>
    source.replace(/[^\0-~]/gu, (character) => (repertoire.holdsVerbatim(character) ? character : spell(character)));
  const writtenOut = (name: string, { entities }: Prolog): string => {
    const replacement = entities.replacement(name) as string;
    return replacement.includes('<') ? replacement : entities.text(`&${name};`).replace(/[<>&"']/g, referenceTo);
  };
  return Bytes.from(
    text.toString().replace(TO_RESPELL, (found, entity: string | undefined) => {
      const prolog = entity && lostEntities.get(entity);
      if (prolog) return spelled(writtenOut(entity, prolog), referenceTo);
      if (found.startsWith('<![')) return spelled(found, (character) => `]]>${referenceTo(character)}<![CDATA[`);
      const verbatim = (character: string): string =>
        spellVerbatim(character, style, 'a comment or processing instruction');
      return spelled(found, found.startsWith('<') ? verbatim : referenceTo);
    }),
  );
}
