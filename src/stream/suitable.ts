import { excerpt, XupdiffError } from '../base/error.js';
import { holdsXPaths, isInUse, namesWith, OPTION_NAMES } from '../options/table.js';
import type { AllOptions } from '../types/options.js';
import { type Token, tokensOf } from '../xpath-eval/tokens.js';

// A rule must select in an excerpt what it would in the whole document. So an XPath may look only downwards, and not count.

const DOWNWARDS = ['child', 'attribute', 'descendant', 'descendant-or-self', 'self'];

function refuse(option: string, xpath?: string): never {
  const what = xpath === undefined ? '' : ` ${excerpt(xpath, 200)}, which looks beyond a record or counts records,`;
  throw new XupdiffError(
    'BAD_OPTION',
    `\`${option}\`${what} needs the whole document, and cannot go with \`stream\``,
    {},
    { xpath },
  );
}

function xpathsIn(options: AllOptions): [option: string, xpath: string][] {
  const lists = OPTION_NAMES.filter(holdsXPaths).map((name) => [name, options[name]] as const);
  return lists.flatMap(([name, xpaths]) =>
    Array.isArray(xpaths) ? xpaths.map((xpath): [string, string] => [name, xpath]) : [],
  );
}

export function refuseUnsuitable(options: AllOptions): void {
  for (const name of namesWith('needsWhole')) if (isInUse(options[name])) refuse(name);
  for (const [name, xpath] of xpathsIn(options)) if (tokensOf(xpath).some(looksAround)) refuse(name, xpath);
  // A key is evaluated at its record, as a predicate is.
  for (const xpath of Object.values(options.keys ?? {}))
    if (tokensOf(`*[self::*|${xpath}]`).some(looksAround)) refuse('keys', xpath);
}

function looksAround({ kind, text, depth }: Token, at: number, all: readonly Token[]): boolean {
  if (kind === 'axis') return !DOWNWARDS.includes(text);
  if (kind === 'call') return ['position', 'last', 'id', 'root'].includes(text);
  const previous = all[at - 1];
  const startsOperand = previous?.kind === 'operator' || (previous?.kind === 'mark' && !/^[)\].]/.test(previous.text));
  return text === '..' || (depth > 0 && startsOperand && text.startsWith('/') && kind === 'mark');
}

/**
 * Refuses a predicate that might see the records which are left out of some frames: one on such a frame that reads more than
 * attributes, and one that may be a position among their children or, as in `descendant::price[7]`, among all descendants.
 */
export function refuseXPathsOverRecords(
  options: AllOptions,
  { frames, units }: { frames: string[]; units: string[] },
): void {
  for (const [name, xpath] of xpathsIn(options)) {
    const tokens = tokensOf(xpath);
    let [subject, descends] = ['*', false];
    for (const [at, { kind, text, depth }] of tokens.entries()) {
      if (depth > 0) continue;
      if (text === '[') {
        const predicate = tokens.slice(
          at + 1,
          tokens.findIndex((each, index) => index > at && each.depth === 0),
        );
        const mayBe = (names: readonly string[]): boolean =>
          names.length > 0 && (subject === '*' || names.includes(subject));
        if ((mayBe(frames) && readsContent(predicate)) || ((descends || mayBe(units)) && mayBeNumber(predicate)))
          refuse(name, xpath);
      } else if (text !== ']') {
        subject = kind === 'test' ? text.replace(/^.*[:}]/, '') : '*';
        descends = kind === 'axis' ? text.startsWith('descendant') : descends && !text.startsWith('/');
      }
    }
  }
}

function readsContent(predicate: readonly Token[]): boolean {
  return predicate.some(({ kind, text }, at) => text === '.' || (kind === 'test' && predicate[at - 1]?.text !== '@'));
}

/** Anything but a comparison, a test of truth and a path. */
function mayBeNumber(predicate: readonly Token[]): boolean {
  const own = predicate.filter(({ depth }) => depth === predicate[0].depth);
  const isTruth = own.some(({ text }) => /^(=|<|>|and|or|not|contains|starts-with|ends-with|matches)$/.test(text));
  return (
    !isTruth &&
    own.some(({ kind }) => kind === 'number' || kind === 'call' || kind === 'variable' || kind === 'operator')
  );
}
