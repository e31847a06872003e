import { Bytes } from '../../platform/index.js';
import { attributeMarkup, cdataMarkup, escapeText, splitOpaque } from '../../xml/characters.js';
import { XmlNode } from '../../xml/edit/node.js';
import type { Name } from '../../xml/names.js';
import { type Declarations, declarationsMarkup, NO_DECLARATIONS } from '../../xml/scope.js';
import { Output } from '../../xml/serialize/output.js';
import { plainStyle, writeNode } from '../../xml/serialize/serialize.js';
import { ATTRIBUTE, ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import { printRemainder } from '../remainder.js';
import type { Content, Instruction, Script } from '../script.js';
import type { Prefixes } from './prefixes.js';

/** A script as UTF-8. Each instruction starts a line. */
export function printScript(script: Script, prefixes: Prefixes): Bytes {
  const { instructions, remainder } = script;
  const printer = new ScriptPrinter(prefixes);
  // Other processors skip this element. A release of xupdiff without anchors refuses it, rather than ignoring the
  // checks.
  if (script.anchored) printer.output.text(`<${prefixes.extension}:anchored/>\n`);
  for (const instruction of instructions) printer.instruction(instruction);
  const trailer = remainder ? `${printRemainder(remainder, prefixes.extension)}\n` : '';
  const notes = notesOf(script, prefixes);
  const root = `${prefixes.own}:modifications`;
  const head = `<${root} version="1.0"${declarationsMarkup(prefixes.onRoot)}${notes} xml:space="preserve">\n`;
  return Bytes.concat([Bytes.from(head), printer.output.bytes(), Bytes.from(`${trailer}</${root}>\n`)]);
}

/** Instructions as a script that is not taken for a generated patch, since its root has its attributes in another order. */
export function printInstructions(instructions: readonly Instruction[], prefixes: Prefixes): string {
  const printer = new ScriptPrinter(prefixes);
  for (const instruction of instructions) printer.instruction(instruction);
  const root = `${prefixes.own}:modifications`;
  const head = `<${root} version="1.0" xml:space="preserve"${declarationsMarkup(prefixes.onRoot)}>\n`;
  return `${head}${printer.output.bytes()}</${root}>\n`;
}

/** Our attributes on a patch's root. */
export function notesOf({ base, result, portable }: Omit<Script, 'instructions'>, prefixes: Prefixes): string {
  return ownAttributes({ base, result, spelling: portable ? 'portable' : undefined }, prefixes);
}

function ownAttributes(values: Readonly<Record<string, string | undefined>>, prefixes: Prefixes): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : attributeMarkup(`${prefixes.extension}:${name}`, value)))
    .join('');
}

/** The bindings that the names in a subtree inherit from its ancestors. A literal copy in a patch needs them too. */
export function inheritedBy(tree: Tree, top: number): Declarations {
  const scope = tree.scope(tree.parents[top]);
  const bindings = new Map<string, string>();
  let checked: string | undefined;
  for (let node = top; node < tree.subtreeEnds[top]; node++) {
    const { prefix } = tree.name(node);
    if (prefix === checked || (tree.kinds[node] !== ELEMENT && (tree.kinds[node] !== ATTRIBUTE || !prefix))) continue;
    checked = prefix;
    const uri = scope.lookup(prefix);
    if (uri !== undefined) bindings.set(prefix, uri);
  }
  return bindings;
}

class ScriptPrinter {
  readonly output = new Output(plainStyle());

  constructor(private readonly prefixes: Prefixes) {}

  instruction(instruction: Instruction): void {
    const { prefixes, output } = this;
    const expects = instruction.expects ? ownAttributes(instruction.expects, prefixes) : '';
    if ('text' in instruction) {
      const tag = `${prefixes.extension}:${instruction.kind}`;
      output.text(`<${tag}${expects}>${cdataMarkup(instruction.text)}</${tag}>\n`);
      return;
    }
    let attributes = instruction.kind === 'variable' ? attributeMarkup('name', instruction.name) : '';
    if (instruction.select) attributes += attributeMarkup('select', instruction.select.xpath);
    if (instruction.kind === 'append' && instruction.child) attributes += attributeMarkup('child', instruction.child);
    let own = instruction.select?.namespaces ?? NO_DECLARATIONS;
    if (instruction.kind === 'namespaces') {
      own = instruction.declarations;
      attributes += this.declareList([...own.keys()]);
    } else if (instruction.kind === 'rename' && instruction.name) {
      const { prefix, uri } = instruction.name;
      // Without a declaration in force, a rename would keep the element's default namespace.
      if (!prefixes.provides(prefix, uri) || (uri === '' && prefixes.hasDefault)) own = new Map([[prefix, uri]]);
    }
    const prefix = instruction.kind === 'namespaces' ? prefixes.extension : prefixes.own;
    const content = 'content' in instruction ? instruction.content : [];
    this.holder(`${prefix}:${instruction.kind}`, attributes + expects, content, NO_DECLARATIONS, own);
    output.text('\n');
  }

  /** Writes an element of the script. `outer` is what the script declares between its root and here. */
  private holder(
    tag: string,
    attributes: string,
    content: readonly Content[],
    outer: Declarations,
    own: Declarations,
  ): void {
    const declared = new Map(own);
    for (const each of content) {
      for (const [prefix, uri] of 'tree' in each ? inheritedBy(each.tree, each.node) : NO_DECLARATIONS)
        if (!this.isBound(prefix, uri, outer)) declared.set(prefix, uri);
    }
    const start = `<${tag}${attributes}${declarationsMarkup(declared)}`;
    this.output.text(content.length === 0 ? `${start}/>` : `${start}>`);
    if (content.length === 0) return;
    const inner = declared.size === 0 ? outer : new Map([...outer, ...declared]);
    for (const each of content) this.content(each, inner);
    this.output.text(`</${tag}>`);
  }

  private isBound(prefix: string, uri: string, outer: Declarations): boolean {
    return outer.has(prefix) ? outer.get(prefix) === uri : this.prefixes.provides(prefix, uri);
  }

  private content(content: Content, outer: Declarations): void {
    const { output } = this;
    const tag = `${this.prefixes.own}:${content.kind}`;
    if (content.kind === 'literal') {
      const { tree, node } = content;
      writeNode(XmlNode.of(tree, node), tree.scope(tree.parents[node]), output);
    } else if (content.kind === 'tag') this.literalTag(content, outer);
    else if (content.kind === 'string') output.text(this.string(content.value));
    else if (content.kind === 'value-of') output.text(`<${tag}${attributeMarkup('select', content.select.xpath)}/>`);
    else if (content.kind === 'element') this.element(tag, content, outer);
    else this.holder(tag, 'name' in content ? nameMarkup(content.name) : '', content.content, outer, NO_DECLARATIONS);
  }

  private literalTag({ tree, node, content }: Content & { kind: 'tag' }, outer: Declarations): void {
    const attributes = tree.attributes(node).map((each) => attributeMarkup(tree.name(each).qname, tree.value(each)));
    const own = tree.declarations(node);
    this.output.text(`<${tree.name(node).qname}${declarationsMarkup(own)}${attributes.join('')}>`);
    for (const each of content) this.content(each, new Map([...outer, ...own]));
    this.output.text(`</${tree.name(node).qname}>`);
  }

  /** Only the declarations that no name implies have to be listed. */
  private element(
    tag: string,
    { name, declarations, content }: Content & { kind: 'element' },
    outer: Declarations,
  ): void {
    const own = new Map(declarations);
    own.delete(name.prefix);
    for (const each of content) if (each.kind === 'attribute' && each.name.prefix) own.delete(each.name.prefix);
    const attributes = nameMarkup(name) + (own.size > 0 ? this.declareList([...own.keys()]) : '');
    // Some processors only honour `namespace` with a prefix; without one, the name takes the default namespace.
    if (!name.prefix && !this.isBound('', name.uri, outer)) own.set('', name.uri);
    this.holder(tag, attributes, content, outer, own);
  }

  private string(value: string): string {
    const entity = (name: string): string => `<${this.prefixes.extension}:entity name="${name}"/>`;
    return splitOpaque(value)
      .map((piece, at) => (at % 2 ? entity(piece) : escapeText(piece)))
      .join('');
  }

  private declareList(prefixes: string[]): string {
    return attributeMarkup(
      `${this.prefixes.extension}:declare`,
      prefixes.map((prefix) => prefix || '#default').join(' '),
    );
  }
}

function nameMarkup({ qname, prefix, uri }: Name): string {
  return attributeMarkup('name', qname) + (prefix ? attributeMarkup('namespace', uri) : '');
}
