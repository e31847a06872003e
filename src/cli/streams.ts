import { fstatSync, writeSync } from 'node:fs';
import { patiently } from './input.js';

// Making `process.stdout` loads Node's streams, which is a tenth of a short run. So it is used only for a terminal, and
// other output goes straight to the descriptor.

export const STDOUT = 1;
export const STDERR = 2;
type Stream = typeof STDOUT | typeof STDERR;

export function isTerminal(stream: Stream): boolean {
  try {
    return (
      fstatSync(stream).isCharacterDevice() && (stream === STDOUT ? process.stdout : process.stderr).isTTY === true
    );
  } catch {
    return false;
  }
}

export function writeTo(stream: Stream, data: string | Uint8Array): void {
  if (isTerminal(stream)) (stream === STDOUT ? process.stdout : process.stderr).write(data);
  else writeAll(stream, data);
}

export function writeAll(descriptor: number, data: string | Uint8Array): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let done = 0; done < bytes.length; ) done += patiently(() => writeSync(descriptor, bytes, done));
}
