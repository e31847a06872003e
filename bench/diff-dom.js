// The diff-dom package as a command: prints its difference between two XML files.
import { readFileSync } from 'node:fs';
import { DiffDOM, stringToObj } from 'diff-dom';

const options = { caseSensitive: true };
const [before, after] = process.argv.slice(2).map((path) => {
  const xml = readFileSync(path, 'utf8');
  return stringToObj(xml.slice(xml.search(/<[^!?]/)), options);
});
console.log(JSON.stringify(new DiffDOM(options).diff(before, after)));
