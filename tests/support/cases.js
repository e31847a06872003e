import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './cli.js';

const folder = join(ROOT, 'tests/fixtures/cases');

/** Small, hard pairs. A file named `most` caps the number of instructions. */
export const CASES = readdirSync(folder).map((name) => {
  const file = (base) => join(folder, name, base);
  const most = existsSync(file('most')) ? Number(readFileSync(file('most'), 'utf8')) : Number.POSITIVE_INFINITY;
  return { name, before: readFileSync(file('old.xml')), after: readFileSync(file('new.xml')), most };
});
