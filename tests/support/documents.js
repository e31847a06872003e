// Random documents and edits. A model is a tree of plain objects, and any model renders to well-formed XML.
import fc from 'fast-check';

const LONG = 'a stretch of text that is long enough to be worth moving, or cutting up, rather than writing again';
const TEXTS = [
  'x',
  'y z',
  ' ',
  '\n  ',
  '\n',
  'a<b&c',
  ']]',
  '>',
  'é😀',
  '\r',
  `'"`,
  LONG,
  `😀${LONG} ${LONG}.`,
  `${LONG}!`,
];

const text = fc.constantFrom(...TEXTS);
const prefix = fc.constantFrom('', '', '', '', 'p', 'q');
const local = fc.constantFrom('a', 'a', 'b', 'b', 'c', 'text', 'comment');
const attribute = fc.record({
  name: fc.constantFrom('id', 'k', 'v', 'p:k', 'q:v', 'xml:space'),
  value: fc.oneof(fc.constantFrom('1', '2', '3', '', 'preserve', '\t'), text),
});
const declaration = fc.record({
  prefix: fc.constantFrom('', 'p', 'q', 'xu'),
  uri: fc.constantFrom('urn:1', 'urn:1', 'urn:2', 'urn:2', '', 'http://www.xmldb.org/xupdate'),
});
const rare = (arbitrary) => fc.oneof({ weight: 6, arbitrary: fc.constant([]) }, fc.array(arbitrary, { maxLength: 2 }));
const comment = fc.record({ kind: fc.constant('comment'), value: fc.constantFrom('', ' note ', LONG, 'x') });
const instruction = fc.record({
  kind: fc.constant('instruction'),
  name: local,
  value: fc.constantFrom('', 'go', LONG),
});

function elementOf(depth) {
  return fc.record({
    kind: fc.constant('element'),
    prefix,
    local,
    declarations: rare(declaration),
    attributes: fc.array(attribute, { maxLength: 2 }),
    children: depth === 0 ? fc.constant([]) : fc.array(nodeOf(depth - 1), { maxLength: 5 }),
    spelling: fc.nat(3),
  });
}

function nodeOf(depth) {
  const textNode = fc.record({ kind: fc.constant('text'), value: text, spelling: fc.nat(4) });
  return fc.oneof({ weight: 6, arbitrary: elementOf(depth) }, { weight: 5, arbitrary: textNode }, comment, instruction);
}

const misc = rare(fc.oneof(comment, instruction));
export const model = fc.record({ before: misc, root: elementOf(3), after: misc });

const KINDS = [
  'insert',
  'remove',
  'move',
  'move',
  'move-run',
  'change',
  'attribute',
  'rename',
  'declare',
  'wrap',
  'unwrap',
  'copy',
  'top',
];
const edit = fc.record({
  kind: fc.constantFrom(...KINDS),
  at: fc.nat(200),
  to: fc.nat(200),
  index: fc.nat(6),
  node: nodeOf(1),
  shell: elementOf(0),
  text,
});
export const edits = fc.array(edit, { maxLength: 6 });

/** Two versions of a document, as text. */
export const pair = fc.tuple(model, edits).map(([old, changes]) => [xmlOf(old), xmlOf(edited(old, changes))]);

/** A base and two versions of it. */
export const triple = fc
  .tuple(model, edits, edits)
  .map(([base, ours, theirs]) => [base, edited(base, ours), edited(base, theirs)].map(xmlOf));

function elementsIn(element) {
  return [element, ...element.children.filter(({ kind }) => kind === 'element').flatMap(elementsIn)];
}

const pick = (list, at) => list[at % list.length];

export function edited(original, changes) {
  const document = JSON.parse(JSON.stringify(original));
  for (const change of changes) applyEdit(document, JSON.parse(JSON.stringify(change)));
  return document;
}

function applyEdit(document, { kind, at, to, index, node, shell, text: value }) {
  const element = pick(elementsIn(document.root), at);
  const { children } = element;
  const place = children.length === 0 ? 0 : index % children.length;
  const child = children[place];
  if (kind === 'insert') children.splice(index, 0, node);
  else if (kind === 'remove') children.splice(place, 1);
  else if (kind.startsWith('move') || kind === 'copy') {
    const taken =
      kind === 'copy'
        ? structuredClone(children.slice(place, place + 1))
        : children.splice(place, kind === 'move' ? 1 : 3);
    pick(elementsIn(document.root), to).children.splice(to % 5, 0, ...taken);
  } else if (kind === 'change' && child?.kind === 'text')
    child.value = to % 2 ? value : child.value.replace(/ of|$/, value);
  else if (kind === 'change' && child?.kind !== 'element' && child) child.value += 'z';
  else if (kind === 'attribute') element.attributes = [...element.attributes.slice(to % 2), ...shell.attributes];
  else if (kind === 'rename') Object.assign(element, { prefix: shell.prefix, local: shell.local });
  else if (kind === 'declare') element.declarations = shell.declarations;
  else if (kind === 'wrap') children.splice(place, 0, { ...shell, children: children.splice(place, 1 + (to % 3)) });
  else if (kind === 'unwrap' && child?.kind === 'element') children.splice(place, 1, ...child.children);
  else if (kind === 'top' && to % 3 === 0) document.root = { ...shell, children: [document.root] };
  else if (kind === 'top' && to % 3 === 1) document.root = element;
  else if (kind === 'top') [document.before, document.after] = [document.after, document.before.slice(1)];
}

const ESCAPES = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
  '\r': '&#13;',
  '\n': '&#10;',
  '\t': '&#9;',
};
const escaped = (value, pattern) => value.replace(pattern, (character) => ESCAPES[character]);

export function xmlOf({ before, root, after }) {
  return [...before, root, ...after].map((node) => markup(node, {})).join('\n');
}

function markup(node, scope) {
  if (node.kind === 'comment') return `<!--${node.value}-->`;
  if (node.kind === 'instruction') return `<?${node.name} ${node.value}?>`;
  if (node.kind === 'text') {
    const inCdata = node.spelling === 1 && !/\r|\]\]>/.test(node.value);
    return inCdata ? `<![CDATA[${node.value}]]>` : escaped(node.value, /[&<>\r]/g);
  }
  const declared = Object.fromEntries(
    node.declarations.filter((each) => each.uri || !each.prefix).map((each) => [each.prefix, each.uri]),
  );
  const attributes = Object.fromEntries(node.attributes.map(({ name, value }) => [name, value]));
  const name = node.prefix ? `${node.prefix}:${node.local}` : node.local;
  for (const used of [name, ...Object.keys(attributes)].flatMap((each) => /^[pq](?=:)/.exec(each) ?? [])) {
    if (!scope[used]) declared[used] ??= `urn:${used}`;
  }
  const quote = node.spelling === 1 ? "'" : '"';
  const all = [
    ...Object.entries(declared).map(([each, uri]) => [each ? `xmlns:${each}` : 'xmlns', uri]),
    ...Object.entries(attributes),
  ];
  const written = all.map(
    ([key, value]) => `${node.spelling === 2 ? '\n ' : ' '}${key}=${quote}${escaped(value, /[&<"'\r\n\t]/g)}${quote}`,
  );
  const content = node.children.map((child) => markup(child, { ...scope, ...declared })).join('');
  return content === '' && node.spelling !== 3
    ? `<${name}${written.join('')}/>`
    : `<${name}${written.join('')}>${content}</${name}>`;
}
