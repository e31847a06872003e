import { Bytes } from '../../platform/index.js';
import { spellVerbatim } from '../../xml/serialize/spelling.js';
import type { Prolog } from '../../xml/tree/tree.js';
import type { Frame } from '../build/frame.js';

const TO_RESPELL = /<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?\]\]>|&([^\s#&;<]+);|[^\0-~]/gsu;

const referenceTo = (character: string): string => `&#${character.codePointAt(0)};`;

/**
 * Adapts source from one side to the other side's encoding or DOCTYPE. A character that the encoding lacks becomes a
 * reference, and a reference to a removed entity becomes the entity's text.
 */
export function respelled(text: Bytes, { style, lostEntities, hasForeignSide }: Frame): Bytes {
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
