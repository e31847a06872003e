// Usage: npm run bench -- [SECTION...] [FOLDER], or: npm run bench -- queries FILE, or: npm run bench -- merges REPOSITORY
// FOLDER holds pairs as NAME/old.xml and NAME/new.xml; without one, the pairs are generated.
import { cpus, totalmem } from 'node:os';
import { growth, limits, pairs, queries, tasks } from './commands.js';
import { library, liveDom } from './library.js';
import { merges } from './merges.js';
import { scaling } from './scaling.js';
import { service } from './service.js';

const SECTIONS = new Map(
  Object.entries({ pairs, queries, tasks, library, dom: liveDom, service, growth, scaling, limits, merges }),
);
const args = process.argv.slice(2);
const folder = args.find((arg) => !SECTIONS.has(arg));
const named = args.filter((arg) => SECTIONS.has(arg));

console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}`);
for (const name of named.length > 0 ? named : folder ? ['pairs'] : ['pairs', 'tasks', 'library'])
  await SECTIONS.get(name)(folder);
