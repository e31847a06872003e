import { XupdiffError } from '../base/error.js';
import { Bytes, sha256 } from '../platform/index.js';
import { attributeMarkup, escapeText } from '../xml/characters.js';
import { charsetFor } from '../xml/encoding/charset.js';
import { bytesOf, type Decoded, encode, type Form } from '../xml/encoding/decode.js';
import { type LineEnd, lineEndOf, withLineEnds } from '../xml/encoding/lines.js';
import type { Tree } from '../xml/tree/tree.js';
import { applyDelta, makeDelta } from './delta.js';
import type { Delta, Remainder } from './script.js';

const LINE_ENDS: ReadonlyMap<Remainder['lineEnds'], LineEnd> = new Map([
  ['lf', '\n'],
  ['crlf', '\r\n'],
  ['cr', '\r'],
]);

/** A shorter copy takes more to write down than its text does. */
const LEAST_COPY = 16;

/** The remainder that turns the instructions' result into the wanted bytes; undefined if none is needed. */
export function makeRemainder(made: Decoded, wanted: Decoded): Remainder | undefined {
  const wantedBytes = bytesOf(wanted);
  const sameEncoding = made.form.charset.name === wanted.form.charset.name;
  if (sameEncoding && encode(made.text, made.form).equals(wantedBytes)) return undefined;
  const lineEnd = lineEndOf(wanted.text);
  const lineEnds =
    lineEnd === lineEndOf(made.text) ? undefined : [...LINE_ENDS].find(([, end]) => end === lineEnd)?.[0];
  const from = lineEnds ? withLineEnds(made.text.toString(), lineEnd) : made.text.toString();
  const text = deltaIfAny(from, wanted.text.toString());
  const remainder = {
    of: digest(made.text),
    gives: text && digest(wanted.text),
    encoding: sameEncoding ? undefined : wanted.form.charset.name,
    bom: made.form.bom === wanted.form.bom ? undefined : wanted.form.bom,
    lineEnds,
    text,
  };
  const encoded = encode(wanted.text, formAfter(made.form, remainder));
  if (encoded.equals(wantedBytes)) return remainder;
  return { ...remainder, raw: deltaIfAny(encoded.toString('latin1'), wantedBytes.toString('latin1')) };
}

/** Undefined if the remainder was made for another spelling of the document. */
export function applyRemainder(made: Decoded, remainder: Remainder, maxSize: number): Decoded | undefined {
  if (digest(made.text) !== remainder.of) return undefined;
  const misfit = new XupdiffError('BAD_SCRIPT', 'the exact spelling at the end of the script is damaged', {
    input: 'patch',
  });
  if (Math.max(lengthOf(remainder.text), lengthOf(remainder.raw)) > maxSize) throw misfit;
  const lineEnd = LINE_ENDS.get(remainder.lineEnds);
  const from = lineEnd ? withLineEnds(made.text.toString(), lineEnd) : made.text.toString();
  const spelled = remainder.text ? applyDelta(from, remainder.text) : from;
  const form = formAfter(made.form, remainder);
  if (!spelled.isWellFormed() || !form.charset.canEncode(spelled)) throw misfit;
  const text = Bytes.from(spelled);
  if (remainder.text && digest(text) !== remainder.gives) throw misfit;
  if (!remainder.raw) return { text, form };
  const bytes = Bytes.from(applyDelta(encode(text, form).toString('latin1'), remainder.raw), 'latin1');
  if (!form.charset.decode(bytes)?.equals(text)) throw misfit;
  return { text, form, bytes };
}

/** Whether a remainder changes any byte. */
export function respells({ encoding, bom, lineEnds, text, raw }: Remainder): boolean {
  return [encoding, bom, lineEnds, text, raw].some((change) => change !== undefined);
}

export function printRemainder({ of, gives, encoding, bom, lineEnds, text, raw }: Remainder, prefix: string): string {
  const fields = { of, gives, encoding, bom, 'line-ends': lineEnds, raw: raw && JSON.stringify(raw) };
  const attributes = Object.entries(fields).map(([name, value]) =>
    value === undefined ? '' : attributeMarkup(name, String(value)),
  );
  const start = `<${prefix}:bytes${attributes.join('')}`;
  return text ? `${start}>${escapeText(JSON.stringify(text))}</${prefix}:bytes>` : `${start}/>`;
}

export function readRemainder(tree: Tree, node: number): Remainder {
  const [of = '', gives, encoding, bom, ends, raw] = ['of', 'gives', 'encoding', 'bom', 'line-ends', 'raw'].map(
    (name) => tree.attributeValue(node, name),
  );
  const lineEnds = [...LINE_ENDS.keys()].find((name) => name === ends);
  try {
    if (ends !== lineEnds || (encoding !== undefined && !charsetFor(encoding))) throw new Error('unknown value');
    const text = parseDelta(tree.stringValue(node));
    return {
      of,
      gives,
      encoding,
      bom: bom === undefined ? undefined : bom === 'true',
      lineEnds,
      text,
      raw: parseDelta(raw),
    };
  } catch {
    throw new XupdiffError('BAD_SCRIPT', `<${tree.name(node).qname}> is malformed`, tree.place(node));
  }
}

function parseDelta(json: string | undefined): Delta | undefined {
  if (!json) return undefined;
  const delta: unknown = JSON.parse(json);
  const isCopy = (piece: unknown): boolean =>
    Array.isArray(piece) && piece.length === 2 && piece.every((each) => Number.isInteger(each) && each >= 0);
  if (Array.isArray(delta) && delta.every((piece) => typeof piece === 'string' || isCopy(piece))) return delta;
  throw new Error('not a delta');
}

function lengthOf(delta: Delta = []): number {
  return delta.reduce((sum, piece) => sum + (typeof piece === 'string' ? piece.length : piece[1]), 0);
}

function deltaIfAny(before: string, after: string): Delta | undefined {
  return before === after ? undefined : makeDelta(before, after, LEAST_COPY);
}

function formAfter(form: Form, { encoding, bom }: Remainder): Form {
  return { charset: (encoding && charsetFor(encoding)) || form.charset, bom: bom ?? form.bom };
}

function digest(text: Bytes): string {
  return sha256().update(text).digest('base64url').slice(0, 12);
}
