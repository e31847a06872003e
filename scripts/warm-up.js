// Runs the command on the samples, and saves the bytecode of all that this compiled. See bin/load.js.
import { createRequire } from 'node:module';

const { main, saveBytecode } = createRequire(import.meta.url)('../bin/load.js').load();
main(['samples/old.xml', 'samples/new.xml']);
saveBytecode();
process.exitCode = process.exitCode === 1 ? 0 : 2;
