import { Fault } from '../../../base/error.js';
import type { Json } from '../../../base/json.js';
import { readJson } from '../../../base/json.js';
import type { Structure } from '../../../types/results.js';
import { isBlank, readable } from '../../../xml/characters.js';
import type { XmlNode } from '../../../xml/edit/node.js';
import { DOCUMENT, ELEMENT, TEXT } from '../../../xml/tree/columns.js';
import { forEngine } from '../conversions.js';
import { document, element, type Family, FN_NAMESPACE, fail, type OrEmpty } from './family.js';

type Options = Readonly<Record<string, unknown>>;

export const JSON_FUNCTIONS: Family = {
  'parse-json(xs:string?; map(*)) -> item()?': (text: OrEmpty<string>, options: Options = {}) =>
    text === null ? null : forEngine(toStructure(parseJson(text), readingOf(options, 'use-first', 'use-last'))),
  'json-to-xml(xs:string?; map(*)) -> document-node()?': (text: OrEmpty<string>, options: Options = {}) => {
    if (flag(options, 'validate')) fail('FOJS0004', 'the option "validate" is not supported');
    return text === null ? null : document([toXml(parseJson(text), readingOf(options, 'retain', 'use-first'))]);
  },
  'xml-to-json(node()?; map(*)) -> xs:string?': (node: OrEmpty<XmlNode>, options: Options = {}) => {
    if (!node) return null;
    const [root, extra] = node.nodeType === DOCUMENT ? membersOf(node) : [node];
    return root && !extra
      ? toJson(root, flag(options, 'indent') ? '\n' : '')
      : refuse('there must be one root element');
  },
};

/** What the options ask of reading JSON. */
interface JsonOptions {
  readonly escaped: boolean;
  readonly duplicates: unknown;
}

function flag(options: Options, name: string): boolean {
  const value = options[name] === undefined ? false : options[name];
  return typeof value === 'boolean' ? value : fail('XPTY0004', `the option "${name}" must be true() or false()`);
}

function readingOf(options: Options, usual: string, other: string): JsonOptions {
  const { duplicates = usual, fallback } = options;
  if (fallback !== undefined) fail('FOJS0005', 'the option "fallback" is not supported');
  if (![usual, other, 'reject'].includes(duplicates as string)) {
    fail('FOJS0005', `the option "duplicates" must be ${usual}, ${other} or reject`);
  }
  return { escaped: flag(options, 'escape'), duplicates };
}

/** JSON can hold characters that XML cannot. */
function stringFor(text: string, { escaped }: JsonOptions): string {
  if (escaped) return escapeJson(text, /[\\\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu);
  return text.replace(/[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu, '\uFFFD');
}

type Entries = (readonly [name: string, value: Json, at?: number])[];

function entriesOf(entries: Entries, reading: JsonOptions): Entries {
  const spelled = entries.map(([key, value]): [string, Json] => [stringFor(key, reading), value]);
  if (reading.duplicates === 'retain') return spelled;
  const kept = new Map<string, Json>();
  for (const [key, value] of spelled) {
    if (kept.has(key) && reading.duplicates === 'reject') fail('FOJS0003', `the key "${key}" is repeated`);
    if (!kept.has(key) || reading.duplicates === 'use-last') kept.set(key, value);
  }
  return [...kept];
}

function toStructure(json: Json, reading: JsonOptions): Structure {
  if (json.kind === 'array') return json.members.map((member) => toStructure(member, reading));
  if (json.kind === 'map') {
    return Object.fromEntries(
      entriesOf(json.entries, reading).map(([key, value]) => [key, toStructure(value, reading)]),
    );
  }
  return json.kind === 'string' ? stringFor(json.text, reading) : JSON.parse(json.text || 'null');
}

function toXml(json: Json, reading: JsonOptions, key?: string): XmlNode {
  const mark = (text?: string): string | undefined => (reading.escaped && text?.includes('\\') ? 'true' : undefined);
  const attributes = { key, 'escaped-key': mark(key) };
  if (json.kind === 'array' || json.kind === 'map') {
    const members =
      json.kind === 'array'
        ? json.members.map((member) => toXml(member, reading))
        : entriesOf(json.entries, reading).map(([name, value]) => toXml(value, reading, name));
    return element(json.kind, members, attributes);
  }
  const text = stringFor(json.text, reading);
  return element(json.kind, [text], { ...attributes, escaped: mark(text) });
}

function refuse(reason: string): never {
  return fail('FOJS0006', `this XML does not stand for JSON: ${reason}`);
}

/** `line` is the line break and indentation at this depth, or '' if the output is not indented. */
function toJson(node: XmlNode, line: string): string {
  const { local: kind, uri, qname } = node.xmlName;
  if (node.nodeType !== ELEMENT || uri !== FN_NAMESPACE) refuse(`its elements must be in ${FN_NAMESPACE}`);
  for (const name of node.attributeMap.keys()) {
    if (!/^(?:\{|(?:key|escaped|escaped-key)$)/.test(name)) refuse(`<${qname}> cannot have the attribute ${name}`);
  }
  if (kind === 'array' || kind === 'map') {
    const inner = line && `${line}  `;
    const members = membersOf(node);
    const labels = kind === 'map' ? keysOf(members).map((key) => key + (line ? ': ' : ':')) : [];
    const body = members.map((member, at) => inner + (labels[at] ?? '') + toJson(member, inner)).join(',');
    return kind === 'map' ? `{${body && body + line}}` : `[${body && body + line}]`;
  }
  if (node.children().some((child) => child.nodeType === ELEMENT)) refuse(`<${qname}> cannot hold elements`);
  if (kind === 'string') return quoted(node, 'escaped', node.value);
  const text = node.value.trim();
  if (kind === 'null' && text === '') return 'null';
  if (kind === 'boolean') return String(truthOf(text));
  const isNumber = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text));
  return kind === 'number' && isNumber
    ? spellDouble(Number(text))
    : refuse(`<${qname}> with "${text}" is not a JSON value`);
}

function membersOf(parent: XmlNode): XmlNode[] {
  const children = parent.children();
  if (children.some((child) => child.nodeType === TEXT && !isBlank(child.value)))
    refuse('there is text between members');
  return children.filter((child) => child.nodeType === ELEMENT);
}

function keysOf(members: readonly XmlNode[]): string[] {
  const keys = members.map((member) =>
    quoted(member, 'escaped-key', member.attributeMap.get('key')?.value ?? refuse('a member of a map has no key')),
  );
  return new Set(keys.map((key) => JSON.parse(key))).size === keys.length ? keys : refuse('a key is repeated');
}

/** The attribute named `marker` says whether the text holds JSON's escapes already. */
function quoted(node: XmlNode, marker: string, text: string): string {
  const escaped = truthOf(node.attributeMap.get(marker)?.value.trim() ?? 'false');
  const parts = escaped ? readable(text).split(/(\\["\\/bfnrt]|\\u[\dA-Fa-f]{4})/) : [readable(text)];
  const written = parts.map((part, at) => {
    if (at % 2 === 1) return part;
    if (escaped && part.includes('\\')) fail('FOJS0007', `"${text}" has an escape that JSON does not know`);
    return escapeJson(part, /["\\/\p{Cc}]/gu);
  });
  return `"${written.join('')}"`;
}

function truthOf(text: string): boolean {
  return /^(?:true|false|1|0)$/.test(text) ? text === 'true' || text === '1' : refuse(`"${text}" is not a boolean`);
}

/** As XPath casts a double to a string. */
function spellDouble(value: number): string {
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  if (Math.abs(value) >= 1e-6 && Math.abs(value) < 1e6) return String(value);
  return value
    .toExponential()
    .replace(/^(-?\d)e/, '$1.0e')
    .replace(/e\+?/, 'E');
}

function parseJson(text: string): Json {
  try {
    return readJson(text);
  } catch (error) {
    if (error instanceof Fault) fail('FOJS0001', `the string is not valid JSON: ${error.message}`);
    throw error;
  }
}

/** Escapes the characters that match, as briefly as JSON allows. */
function escapeJson(text: string, characters: RegExp): string {
  return text.replace(characters, (character) => {
    const short = '"\\/\b\f\n\r\t'.indexOf(character);
    if (short >= 0) return `\\${'"\\/bfnrt'[short]}`;
    return `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
  });
}
