import { type QueryItem, query } from '../../index.js';
import { visible } from '../../report/view.js';
import { type Command, valued } from '../command.js';
import { deliver, destination, say } from '../deliver.js';
import { INPUT, OUTPUT, XPATH, xpathOptions } from '../flags.js';
import { readInput } from '../input.js';
import { naming } from '../messages.js';
import { startProgress } from '../progress.js';

export const queryCommand: Command = {
  operands: 'DOC XPATH',
  least: 2,
  most: 2,
  summary: 'Print what an XPath gives: each node as its path, a tab and its value; or the values.',
  flags: {
    'Output:': { format: valued('[text]', { choices: ['text', 'value', 'xml', 'json'] }), ...OUTPUT },
    'XPath:': XPATH,
    'Input:': INPUT,
  },
  examples: [
    ["xupdiff query stock.xml '//item[price > 20]/@sku'", 'Nodes with their paths'],
    ["xupdiff query stock.xml --xpath 3.1 'sort(//name)' --format value", 'Only the values'],
  ],
  run([path, xpath], flags) {
    const xml = readInput(path, flags);
    const options = xpathOptions(flags);
    const format = flags.text('format') ?? 'text';
    startProgress('querying');
    const items = naming({ document: path }, () => query(xml, xpath, options));
    const lines =
      format === 'json'
        ? [visible(JSON.stringify(items, withInfinities, 2))]
        : items.map((item) => lineFor(item, format));
    deliver([destination(flags), lines.map((line) => `${line}\n`).join('')]);
    if (!items.some(Boolean) && !options.defaultNamespace && flags.all('ns').length === 0) {
      const [uri] = query(xml, "namespace-uri(/*[not(contains(name(), ':'))])", { ...options, xpath: '1.0' });
      if (uri)
        say(
          `the document has a default namespace, which a name without a prefix misses; try --ns d=${uri} and names like d:item`,
        );
    }
    return 0;
  },
};

/** JSON has no numbers for these, and would give null. */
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
