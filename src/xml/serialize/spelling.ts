import { Fault, XupdiffError } from '../../base/error.js';
import {
  checkCharacters,
  codePoint,
  escapeAttribute,
  escapeText,
  hasOpaque,
  isCharacterName,
  splitOpaque,
} from '../characters.js';
import { type LineEnd, normalizeLineEnds, withLineEnds } from '../encoding/lines.js';
import { isNCName } from '../names.js';
import type { Entities } from '../parse/entities.js';
import { characterReference, PREDEFINED } from '../parse/references.js';
import { COMMENT, INSTRUCTION, type Kind } from '../tree/columns.js';
import type { Repertoire } from './repertoire.js';

/** The file that new content goes into. */
export interface Style {
  readonly repertoire: Repertoire;
  readonly lineEnd: LineEnd;
  readonly entities: Entities;
}

/** Throws a `Fault` if no node of this kind can have this value. */
export function checkValue(kind: Kind, value: string): void {
  const markupless = kind === COMMENT || kind === INSTRUCTION;
  if (markupless || !hasOpaque(value)) checkCharacters(value);
  else {
    for (const [at, piece] of splitOpaque(value).entries()) {
      if (at % 2 === 0) checkCharacters(piece);
      else if (!isNCName(piece) && !isCharacterName(piece))
        throw new Fault('the value holds only part of a reference to an external entity');
    }
  }
  if (kind === COMMENT && /--|-$/.test(value)) throw new Fault('a comment cannot hold "--" or end with "-"');
  if (kind === INSTRUCTION && value.includes('?>')) throw new Fault('a processing instruction cannot hold "?>"');
}

/**
 * Source for a text node. `former` is the source of the value that it replaces, whose manner of spelling it follows.
 */
export function spellText(value: string, style: Style, former = ''): string {
  const [, before, after] = /^(\s*)<!\[CDATA\[.*\]\]>(\s*)$/s.exec(former) ?? [];
  if (before !== undefined && !/\]\]>|\r/.test(value) && !hasOpaque(value) && style.repertoire.holds(value)) {
    const [oldLead, oldTrail] = [before, after].map(normalizeLineEnds);
    const lead = value.startsWith(oldLead) ? oldLead : '';
    const rest = value.slice(lead.length);
    const trail = rest.endsWith(oldTrail) ? oldTrail : '';
    return withLineEnds(`${lead}<![CDATA[${rest.slice(0, rest.length - trail.length)}]]>${trail}`, style.lineEnd);
  }
  let text = escapeText(value);
  if (former.includes('>') && !former.includes('&gt;')) text = text.replace(/(?<!\]\])&gt;/g, '>');
  return withLineEnds(withReferences(text, style, former), style.lineEnd);
}

/** Source for an attribute's value, with its quotes. */
export function spellAttribute(value: string, style: Style, former = '""'): string {
  const quote = former[0];
  return quote + withReferences(escapeAttribute(value, quote), style, former) + quote;
}

/** Markup in which XML has no references, so that every character must be in the encoding. */
export function spellVerbatim(markup: string, style: Style, what: string): string {
  const { repertoire } = style;
  if (repertoire.holdsVerbatim(markup)) return withLineEnds(markup, style.lineEnd);
  const missing = [...markup].find((character) => !repertoire.holdsVerbatim(character)) ?? '';
  const [where, remedy] = repertoire.charset.universal ? ['XML 1.1', 'XML 1.0'] : [repertoire.charset.name, 'UTF-8'];
  throw new XupdiffError(
    'ENCODING',
    `${codePoint(missing)} in ${what} cannot be written in ${where}, and XML allows no character ` +
      `reference there; convert the document to ${remedy} first`,
  );
}

/** Writes as references the characters that the encoding lacks, and those that `former` had only as references. */
function withReferences(escaped: string, { repertoire }: Style, former: string): string {
  const references = new Map<string, string>();
  for (const reference of new Set(former.includes('<![') ? [] : former.match(/&(?:#\w+|quot|apos);/g))) {
    const character = PREDEFINED.get(reference.slice(1, -1)) ?? characterReference(reference.slice(2, -1));
    if (!former.includes(character) && !hasOpaque(character)) references.set(character, reference);
  }
  if (references.size === 0 && repertoire.holds(escaped)) return escaped;
  return escaped.replace(/&[^;]*;|[^ -~\t\n]|["'>]/gu, (found) => {
    if (found.startsWith('&')) return found;
    return references.get(found) ?? (repertoire.holds(found) ? found : `&#${found.codePointAt(0)};`);
  });
}
