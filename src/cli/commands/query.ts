import { existsSync } from 'node:fs';
import { type ParsedDocument, parse, type QueryItem, type QueryOptions, query } from '../../index.js';
import { visible } from '../../report/view.js';
import { read } from '../../xml/parse/read.js';
import { type Command, Trouble, valued } from '../command.js';
import { deliver, destination, say } from '../deliver.js';
import { flagsIn, INPUT, OUTPUT, optionsOf } from '../flags.js';
import { readInput } from '../input.js';
import { naming } from '../messages.js';
import { startProgress } from '../progress.js';
import { isTerminal, STDOUT } from '../streams.js';

export const queryCommand: Command = {
  operands: 'DOC XPATH',
  least: 2,
  most: 2,
  summary: 'Print the result of an XPath, one item a line. A node is printed as its path, a tab and its value.',
  flags: {
    'Output:': { format: valued('What to print [text]', { choices: ['text', 'value', 'xml', 'json'] }), ...OUTPUT },
    'XPath:': flagsIn('xpath'),
    'Input:': INPUT,
  },
  common: ['format', 'xpath', 'any-ns', 'ns'],
  examples: [
    ["xupdiff query stock.xml '//item[price > 20]/@sku'", 'Nodes with their paths'],
    ["xupdiff query stock.xml --xpath 3.1 'sort(//name)' --format value", 'Only the values'],
  ],
  run([path, xpath], flags) {
    if (path !== '-' && !existsSync(path) && (xpath === '-' || existsSync(xpath)) && !/^[/.]+$/.test(xpath))
      throw new Trouble(`${path}: no such file; the document comes first, and then the XPath`);
    const bytes = readInput(path, flags);
    const options = optionsOf(flags);
    const format = flags.text('format') ?? 'text';
    startProgress('querying');
    const xml = naming({ document: path }, () => parse(bytes, options));
    const items = naming({ document: path }, () => query(xml, xpath, options));
    const lines =
      format === 'json'
        ? [visible(JSON.stringify(items, withInfinities, 2))]
        : items.map((item) => lineFor(item, format));
    const text = lines.map((line) => `${line}\n`).join('');
    // A value can hold `&#x1b;`, which a terminal would obey.
    const isShown = destination(flags) === undefined && isTerminal(STDOUT);
    deliver([destination(flags), isShown ? text.replace(/[^\P{Cc}\t\n\x7f-\x9f]/gu, visible) : text]);
    const mayMiss = !items.some(Boolean) && !options.anyNamespace && read(xml, 'document', options).declared.length > 0;
    if (mayMiss && findsInAnyNamespace(xml, xpath, options))
      say('the elements are in a namespace, so a name without a prefix does not match them; use --any-ns');
    return 0;
  },
};

function findsInAnyNamespace(xml: ParsedDocument, xpath: string, options: QueryOptions): boolean {
  try {
    return naming({}, () => query(xml, xpath, { ...options, anyNamespace: true })).some(Boolean);
  } catch {
    return false;
  }
}

/** JSON has no NaN or Infinity, and would write null. */
function withInfinities(_: string, value: unknown): unknown {
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
}

function lineFor(item: QueryItem, format: string): string {
  if (typeof item !== 'object') return String(item);
  if (!('path' in item)) return JSON.stringify(item.value);
  if (format === 'text')
    return `${item.path}\t${visible(item.value.replace(/[\\\t\n]/g, (found) => JSON.stringify(found).slice(1, -1)))}`;
  return format === 'xml' ? item.xml : item.value;
}
