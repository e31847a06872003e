import type { XmlNode } from '../../../xml/edit/node.js';
import { wordsOf } from '../../items.js';
import type { Text } from './family.js';
import { type Children, element, type Family, fail } from './family.js';
import { compilePattern, type Pattern } from './regex-syntax.js';

export const REGEX_FUNCTIONS: Family = {
  'matches(xs:string?, xs:string; xs:string) -> xs:boolean': (text: Text, source: string, flags = '') =>
    (text ?? '').search(compilePattern(source, flags).regex) >= 0,
  'replace(xs:string?, xs:string, xs:string; xs:string) -> xs:string': replace,
  'tokenize(xs:string?) -> xs:string*': wordsOf,
  'tokenize(xs:string?, xs:string; xs:string) -> xs:string*': (text: Text, source: string, flags = '') => {
    const { gaps } = cut(text ?? '', separator(source, flags));
    return text ? gaps : [];
  },
  'analyze-string(xs:string?, xs:string; xs:string) -> element()': analyze,
};

function separator(source: string, flags: string): Pattern {
  const pattern = compilePattern(source, flags);
  return ''.search(pattern.regex) < 0 ? pattern : fail('FORX0003', `"${source}" matches the empty string`);
}

/** The matches, and the text before, between and after them. */
function cut(text: string, { regex }: Pattern): { matches: RegExpExecArray[]; gaps: string[] } {
  const matches = [...text.matchAll(regex)];
  const starts = [0, ...matches.map((match) => match.index + match[0].length)];
  return { matches, gaps: starts.map((start, at) => text.slice(start, matches[at]?.index)) };
}

function replace(text: Text, source: string, replacement: string, flags = ''): string {
  const pattern = separator(source, flags);
  const parts = flags.includes('q') ? [replacement] : partsOf(replacement, pattern.parents.length - 1);
  const { matches, gaps } = cut(text ?? '', pattern);
  const filled = matches.map((match) => parts.map((part) => (typeof part === 'number' ? match[part] : part)).join(''));
  return gaps.map((gap, at) => gap + (filled[at] ?? '')).join('');
}

/** Pieces of text, and the numbers of groups. */
function partsOf(replacement: string, groups: number): (string | number)[] {
  return (replacement.match(/\\[\\$]|\$\d+|[^\\$]+|[\\$]/g) ?? []).flatMap((part) => {
    if (part === '\\' || part === '$') fail('FORX0004', `in a replacement, write "${part}" as "\\${part}"`);
    if (!part.startsWith('$')) return part.replace(/^\\/, '');
    // With fewer than 12 groups, `$12` means group 1 followed by the text `2`.
    let end = part.length;
    while (Number(part.slice(1, end)) > Math.max(9, groups)) end--;
    return [Number(part.slice(1, end)), part.slice(end)];
  });
}

function analyze(text: Text, source: string, flags = ''): XmlNode {
  const pattern = separator(source, flags);
  const { matches, gaps } = cut(text ?? '', pattern);
  const content = gaps.flatMap((gap, at) => [
    gap && element('non-match', [gap]),
    matches[at] ? element('match', groupContent(matches[at], 0, pattern)) : '',
  ]);
  return element('analyze-string-result', content);
}

function groupContent(match: RegExpExecArray, group: number, pattern: Pattern): Children {
  const spans = match.indices as [number, number][];
  const content: (XmlNode | string)[] = [];
  let [at, end] = spans[group];
  pattern.parents.forEach((parent, inner) => {
    if (inner === 0 || parent !== group || !spans[inner]) return;
    content.push(match.input.slice(at, spans[inner][0]));
    content.push(element('group', groupContent(match, inner, pattern), { nr: String(inner) }));
    at = spans[inner][1];
  });
  return [...content, match.input.slice(at, end)];
}
