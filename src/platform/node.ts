import { Buffer, isAscii, isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import type { Platform } from './contract.js';

export const platform: Platform = {
  Bytes: Buffer,
  isAscii,
  isUtf8,
  sha256: () => createHash('sha256'),
  exported: (bytes) => Buffer.from(bytes),
};
