import type * as Contract from './contract.js';
// The portable build replaces this import with ./portable.js.
import { platform } from './node.js';

export type Bytes = Contract.Bytes;
export type Hash = Contract.Hash;
export const { Bytes, isAscii, isUtf8, sha256, exported } = platform;
