import { XupdiffError } from '../base/error.js';
import { type Comparison, compare } from '../diff/compare.js';
import { isPlaceholder } from '../diff/expect/placeholders.js';
import { valuesIn } from '../diff/rules/values.js';
import { renderText } from '../report/text.js';
import type { DiffOptions, XmlInput } from '../types/options.js';
import { read } from '../xml/parse/read.js';
import type { Tree } from '../xml/tree/tree.js';
import { withOptions } from './boundary.js';

/** The options that a failure may point to, the narrowest first, each with how the documents then differ. */
const REMEDIES: readonly (readonly [DiffOptions, string])[] = [
  [{ ignoreWhitespace: true }, 'only in indentation, which `ignoreWhitespace` ignores'],
  [{ ignoreComments: true }, 'only in comments, which `ignoreComments` ignores'],
  [{ ignoreDoctype: true }, 'only in the DOCTYPE, which `ignoreDoctype` ignores'],
  [{ ignorePrefixes: true }, 'only in prefixes or their declarations, which `ignorePrefixes` ignores'],
  [{ ignoreNamespaces: true }, 'only in namespaces, which `ignoreNamespaces` ignores'],
  [{ normalizeSpace: true }, 'only in whitespace, which `normalizeSpace` evens out'],
  [{ tolerance: 0 }, 'only in how numbers are written, which `tolerance: 0` ignores'],
  [{ ignoreCase: true }, 'only in upper and lower case, which `ignoreCase` ignores'],
  [{ unordered: true }, 'only in order, which `unordered` ignores'],
  [{ embedded: ['//text()', '//@*'] }, 'only in how the XML or JSON in a value is written, which `embedded` ignores'],
  [{ allowExtra: true }, 'only in extra attributes or elements, which `allowExtra` allows'],
];

/** Throws `NOT_EQUAL`, with the text view for its message, unless the documents are equal under the options. */
export function assertXmlEqual(actual: XmlInput, expected: XmlInput, options: DiffOptions = {}): void {
  withOptions(options, (options) => {
    const before = read(expected, 'expected', options);
    const comparison = compare(before, read(actual, 'actual', options), options);
    if (comparison.equal) return;
    const view = renderText(comparison, { oldName: 'expected', newName: 'actual' });
    const advice = placeholderAdvice(before, options) ?? REMEDIES.find(([remedy]) => helps(remedy, comparison))?.[1];
    throw new XupdiffError('NOT_EQUAL', `the documents differ${advice ? ` ${advice}` : ''}\n${view}`);
  });
}

/** This option is not tried, since it would run regular expressions that the caller takes for text. */
function placeholderAdvice(expected: Tree, { placeholders }: DiffOptions): string | undefined {
  if (placeholders || !valuesIn(expected).some((node) => isPlaceholder(expected.value(node)))) return undefined;
  return 'while placeholders are plain text, as they are without the option `placeholders`';
}

function helps(remedy: DiffOptions, comparison: Comparison): boolean {
  const { options } = comparison.rules;
  const [[name, value]] = Object.entries(remedy) as [keyof typeof options, unknown][];
  if (options[name] === value || typeof options[name] === 'number') return false;
  try {
    return comparison.under(remedy).equal;
  } catch (error) {
    // The option may not suit the documents, as with an embedded document that is too deep.
    if (error instanceof XupdiffError) return false;
    throw error;
  }
}
