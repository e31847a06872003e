import { isUtf8 } from 'node:buffer';
import type { IZipEntry } from 'adm-zip';
import { type Charset, charsetFor } from '../../xml/encoding/charset.js';
import { archives, zlib } from '../builtins.js';
import { type Flags, Trouble } from '../command.js';
import { mostBytes, tooLarge, unpacking } from '../input.js';
import type { Files } from './files.js';

/** The bit among a zip entry's flags that says it is encrypted. */
const ENCRYPTED = 1;
const UNICODE_PATH = 0x7075;

export function isZip(bytes: Buffer): boolean {
  return /^504b(0304|0506)$/.test(bytes.toString('hex', 0, 4));
}

export function filesInZip(bytes: Buffer, name: string, flags: Flags): Files {
  // adm-zip refuses a name that it has seen before, even a folder's. So it gets no names, and they are checked below.
  let count = 0;
  const decoder = { encode: (text: string) => Buffer.from(text, 'latin1'), decode: () => String(count++) };
  const all = unpacking(name, flags, () => new (archives())(bytes, { decoder }).getEntries());
  const entries = all.filter((entry) => !entry.isDirectory);
  if (entries.some(({ header }) => header.flags & ENCRYPTED))
    throw new Trouble(`${name}: the archive is encrypted; unpack it, and compare the folders`);
  // adm-zip never unpacks more than an entry's declared size, so checking the declared sizes is enough.
  if (entries.reduce((sum, { header }) => sum + header.size, 0) > mostBytes(flags)) throw tooLarge(name, flags);
  const files = new Map(
    entries.map((entry) => {
      const path = pathOf(entry);
      return [path, { read: () => unpacking(`${name}/${path}`, flags, () => contentOf(entry)) }];
    }),
  );
  if (files.size < entries.length) {
    const twice = entries
      .map(pathOf)
      .sort()
      .find((path, at, all) => path === all[at + 1]);
    throw new Trouble(`${name}: the archive has two entries with the same name, ${twice}`);
  }
  return files;
}

/** Some programs write `d\a.xml` or `./d/a.xml` for `d/a.xml`. */
function pathOf(entry: IZipEntry): string {
  const bytes = unicodeNameOf(entry) ?? entry.rawEntryName;
  // Many programs write UTF-8 names without flagging them. Any other name is in CP437, the default of zip.
  const name = isUtf8(bytes) ? bytes.toString() : String((charsetFor('cp437') as Charset).decode(bytes));
  return name
    .split(/[/\\]/)
    .filter((step) => step !== '' && step !== '.')
    .join('/');
}

/**
 * The name in the extra field for a Unicode path: a version, the checksum of the ordinary name, and the UTF-8. A wrong
 * checksum means that the entry was renamed by a program that does not know the field.
 */
function unicodeNameOf({ extra, rawEntryName }: IZipEntry): Buffer | undefined {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    const field = extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
    const isPath = extra.readUInt16LE(at) === UNICODE_PATH && field.length > 5 && field[0] === 1;
    if (isPath && field.readUInt32LE(1) === zlib().crc32(rawEntryName)) return field.subarray(5);
  }
  return undefined;
}

/** Checks the size and checksum again, since adm-zip skips the checksum if the declared size is wrong. */
function contentOf(entry: IZipEntry): Buffer {
  const content = entry.getData();
  if (content.length === entry.header.size && zlib().crc32(content) === entry.header.crc) return content;
  throw new Error('its size or its checksum is not as the archive says');
}
