import { createRequire } from 'node:module';
import { lazily } from '../platform/optional.js';

// Modules that few runs need. Loading them would slow every start.
const load = <Exports>(name: string): (() => Exports) => lazily(() => createRequire(import.meta.url)(name) as Exports);

export const processes = load<typeof import('node:child_process')>('node:child_process');
export const system = load<typeof import('node:os')>('node:os');
export const threads = load<typeof import('node:worker_threads')>('node:worker_threads');
export const v8 = load<typeof import('node:v8')>('node:v8');
export const zlib = load<typeof import('node:zlib')>('node:zlib');
export const archives = load<typeof import('adm-zip')>('adm-zip');
export const terminals = load<typeof import('node:tty')>('node:tty');
