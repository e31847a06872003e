import { Fault } from '../../base/error.js';
import { Bytes } from '../../platform/index.js';
import type { Entities } from './entities.js';
import { referencedEntities } from './references.js';

/** A reference to an entity with markup, and the span of the expanded source that stands for it. */
export interface Expansion {
  readonly name: string;
  readonly start: number;
  readonly stop: number;
}

// Markup also matches if the text ends before it is closed. Otherwise unclosed markup would take quadratic time.
const TOKEN =
  /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<\?[\s\S]*?(?:\?>|$)|<(?:[^"'>]+|"[^"]*"?|'[^']*'?)*>?|&([^\s#&;<]+);/g;

/**
 * Expands the references to entities that hold markup, such as `<!ENTITY sig "<b>Jo</b>">`, from `start` on. Every node
 * then has a span of source, and the parser needs no second input. The serializer puts the references back.
 */
export function expandMarkup(
  source: Bytes,
  start: number,
  entities: Entities,
): { source: Bytes; expansions: Expansion[] } {
  const markup = entitiesWithMarkup(entities);
  const expansions: Expansion[] = [];
  if (markup.size === 0) return { source, expansions };
  const known = new Map<string, string>();
  const expand = (name: string): string => {
    const text = known.get(name) ?? expandEntity(name, entities, markup, expand);
    known.set(name, text);
    return text;
  };
  const body = source.toString('utf8', start);
  const pieces = [source.subarray(0, start)];
  let length = start;
  let copied = 0;
  let depth = 0;
  for (const { 0: token, 1: name, index } of body.matchAll(TOKEN)) {
    depth += depthChange(token);
    if ((depth <= 0 && !entities.isLenient) || !markup.has(name)) continue;
    try {
      entities.used.add(name);
      entities.onExpansion?.(entities.size(name));
      const [before, text] = [Bytes.from(body.slice(copied, index)), Bytes.from(expand(name))];
      pieces.push(before, text);
      length += before.length + text.length;
      expansions.push({ name, start: length - text.length, stop: length });
      copied = index + token.length;
    } catch (error) {
      throw error instanceof Fault ? new Fault(error.message, index) : error;
    }
  }
  return { source: Bytes.concat([...pieces, Bytes.from(body.slice(copied))]), expansions };
}

function expandEntity(name: string, entities: Entities, markup: Set<string>, expand: (name: string) => string): string {
  const unbalanced = new Fault(`the markup in the entity &${name}; is not balanced`);
  const replacement = entities.replacement(name) ?? '';
  if (/&[^\s&;<>]*$/.test(replacement)) throw new Fault(`the entity &${name}; ends within a reference`);
  let depth = 0;
  const text = replacement.replace(TOKEN, (token, inner: string | undefined) => {
    depth += depthChange(token);
    if (depth < 0 || (inner === undefined && !isClosed(token))) throw unbalanced;
    if (inner !== undefined) return markup.has(inner) ? expand(inner) : token;
    return token.replaceAll('\r', token.startsWith('<![') ? ']]>&#13;<![CDATA[' : ' ');
  });
  if (depth !== 0) throw unbalanced;
  // A CR here came from `&#13;`, so it must not be normalized as a line end. The first and last characters are escaped
  // if they could form a CRLF or `]]>` with the text around the reference.
  return text.replace(/\r|^[\n\]>]|\]$/g, (character) => `&#${character.charCodeAt(0)};`);
}

function isClosed(token: string): boolean {
  if (token.startsWith('<!--')) return token.endsWith('-->');
  if (token.startsWith('<![')) return token.endsWith(']]>');
  return token.endsWith(token.startsWith('<?') ? '?>' : '>');
}

function depthChange(token: string): number {
  if (token.startsWith('</')) return -1;
  return /^<[^!?]/.test(token) && !token.endsWith('/>') ? 1 : 0;
}

/** The entities that hold markup, directly or through a reference to another entity. */
function entitiesWithMarkup(entities: Entities): Set<string> {
  const markup = new Set<string>();
  const users = new Map<string, string[]>();
  for (const name of entities.doctype?.entities.keys() ?? []) {
    const replacement = entities.replacement(name) ?? '';
    if (replacement.includes('<')) markup.add(name);
    for (const inner of referencedEntities(replacement)) {
      if (users.has(inner)) users.get(inner)?.push(name);
      else users.set(inner, [name]);
    }
  }
  for (const name of markup) for (const user of users.get(name) ?? []) markup.add(user);
  return markup;
}
