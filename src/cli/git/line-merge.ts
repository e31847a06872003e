import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { MergeOptions } from '../../index.js';
import { Bytes } from '../../platform/index.js';
import { isWide } from '../../xml/encoding/charset.js';
import { type Decoded, decode, encode } from '../../xml/encoding/decode.js';
import { git } from './run-git.js';

export interface LineMerge {
  readonly bytes: Bytes;
  readonly clean: boolean;
}

type MarkerStyle = Pick<MergeOptions, 'diff3' | 'prefer' | 'oursName' | 'baseName' | 'theirsName'> & {
  readonly markerSize: number;
};

/** Merges the base, ours and theirs by lines, as git would. It never fails, and never drops a side. */
export function mergeByLines(versions: readonly Bytes[], style: MarkerStyle): LineMerge {
  // Git takes UTF-16 for binary data.
  const wide = asWideText(versions);
  const texts = wide?.map(({ text }) => text) ?? versions;
  const { bytes, clean } = mergeFile(texts, style) ?? wholeConflict(texts, style);
  return { bytes: wide ? encode(bytes, wide[1].form) : bytes, clean };
}

function asWideText(versions: readonly Bytes[]): Decoded[] | undefined {
  if (!versions[1].subarray(0, 4).includes(0)) return undefined;
  try {
    const decoded = versions.map((bytes) => decode(bytes, 'version'));
    const { name } = decoded[1].form.charset;
    const alike = decoded.every(({ text, form }) => text.length === 0 || form.charset.name === name);
    return isWide(name) && alike ? decoded : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined if git cannot do it, as with binary data. */
function mergeFile(
  [base, ours, theirs]: readonly Bytes[],
  { markerSize, diff3, prefer, oursName, baseName, theirsName }: MarkerStyle,
): LineMerge | undefined {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(tmpdir(), 'xupdiff-'));
    const args = ['merge-file', '--stdout', `--marker-size=${markerSize}`];
    if (diff3) args.push('--diff3');
    if (prefer) args.push(`--${prefer}`);
    for (const [at, [version, bytes]] of Object.entries({ ours, base, theirs }).entries()) {
      writeFileSync(join(folder, version), bytes);
      args.push('-L', [oursName, baseName, theirsName][at] ?? version, join(folder, version));
    }
    // The status is the number of conflicts, up to 127.
    const { status, output } = git(...args);
    return status === null || status > 127 ? undefined : { bytes: output, clean: status === 0 };
  } catch {
    return undefined;
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * One conflict around both whole files. Git would keep ours without markers, but if that result became the virtual base
 * of another merge, it would look as if both sides had agreed on ours.
 */
function wholeConflict([base, ours, theirs]: readonly Bytes[], { markerSize, prefer }: MarkerStyle): LineMerge {
  if (ours.equals(theirs) || theirs.equals(base)) return { bytes: ours, clean: true };
  if (ours.equals(base)) return { bytes: theirs, clean: true };
  if (prefer) return { bytes: prefer === 'ours' ? ours : theirs, clean: true };
  const marker = (sign: string, label: string, after?: Bytes): Bytes =>
    Bytes.from(`${after && after.at(-1) !== 0x0a ? '\n' : ''}${sign.repeat(markerSize)}${label}\n`);
  const pieces = [marker('<', ' ours'), ours, marker('=', '', ours), theirs, marker('>', ' theirs', theirs)];
  return { bytes: Bytes.concat(pieces), clean: false };
}
