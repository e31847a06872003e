import { XupdiffError } from '../base/error.js';
import type { Assignment } from '../diff/assignment.js';
import { Bytes } from '../platform/index.js';
import { attributeMarkup, escapeText, hasOpaque } from '../xml/characters.js';
import { XmlNode } from '../xml/edit/node.js';
import { type Declarations, declarationsMarkup } from '../xml/scope.js';
import { Output } from '../xml/serialize/output.js';
import { plainStyle, writeNode } from '../xml/serialize/serialize.js';
import { ATTRIBUTE, OPAQUE, TEXT } from '../xml/tree/columns.js';
import { sameSubtree } from '../xml/tree/equal.js';
import { siblingsIn } from '../xupdate/digest.js';
import type { Notes } from '../xupdate/write/create.js';
import type { Dialect, PlannedEdit } from '../xupdate/write/edit.js';
import { Planner } from '../xupdate/write/plan.js';
import { Prefixes } from '../xupdate/write/prefixes.js';
import { inheritedBy, notesOf } from '../xupdate/write/print.js';
import { Selectors } from './selectors.js';

const RFC_7351 = 'urn:ietf:rfc:7351';

export const RFC_5261: Dialect = {
  canMove: false,
  canRename: false,
  canReuse: false,
  hasRanges: false,
  // A declaration can be added or removed only if no ancestor binds that prefix. Otherwise names would change
  // namespace.
  canDeclare(assignment, x) {
    const { before, after } = assignment;
    const y = assignment.newOf(x);
    const [olds, news] = [before.declarations(x), after.declarations(y)];
    const isFree = (prefix: string): boolean =>
      (olds.has(prefix) ? after.scope(y) : before.scope(x)).lookup(prefix) === undefined;
    return [...olds.keys(), ...news.keys()].every((prefix) => olds.get(prefix) === news.get(prefix) || isFree(prefix));
  },
  cost: {
    remove: '<remove sel="" ws="before"/>\n'.length,
    append: '<add sel="/name[1]" pos="after"></add>\n'.length,
    update: '<replace sel=""></replace>\n'.length,
    attribute: '<add sel="" type="@"></add>\n'.length,
    range: 0,
    step: '/text()[1]'.length,
  },
  literalCost: (tree, node) => tree.length(node),
};

/** Writes a patch by RFC 5261, as UTF-8. */
export function writeXmlPatch(assignment: Assignment, notes: Notes, exact: boolean): Bytes {
  if (exact) cannotSay("a document's encoding or exact bytes");
  if (assignment.before.isFragment || assignment.after.isFragment)
    cannotSay('changes to a document with several roots');
  if (assignment.before.doctype !== assignment.after.doctype) cannotSay('a change of the DOCTYPE');
  return new XmlPatchPrinter(assignment, notes).print(new Planner(assignment, RFC_5261).pair(0, 0).edits);
}

function cannotSay(what: string): never {
  throw new XupdiffError('BAD_OPTION', `RFC 5261 cannot express ${what}; XUpdate can, with \`format: 'xupdate'\``);
}

/** An operation's attributes besides `sel`, and its new nodes or value. */
interface OperationParts {
  readonly attributes?: Readonly<Record<string, string | undefined>>;
  readonly content?: readonly number[] | string;
  readonly isExchanged?: boolean;
  /** What follows the node's path in `sel`. */
  readonly step?: string;
  readonly bindings?: Declarations;
}

class XmlPatchPrinter {
  private readonly output = new Output(plainStyle());
  private readonly prefixes: Prefixes;
  private readonly selectors: Selectors;
  private readonly removed: Uint8Array;
  /** The operations' prefix, with its colon. Empty unless a document has a default namespace. */
  private readonly prefix: string;

  constructor(
    private readonly assignment: Assignment,
    private readonly notes: Notes,
  ) {
    this.removed = new Uint8Array(assignment.before.count);
    const prefixes = new Prefixes(assignment.before, assignment.after, ['p', RFC_7351]);
    this.prefixes = prefixes;
    this.selectors = new Selectors(assignment, prefixes, notes.anchored ?? false, this.removed);
    this.prefix = prefixes.hasDefault ? `${prefixes.own}:` : '';
    if (!this.prefix) prefixes.onRoot.delete(prefixes.own);
  }

  print(edits: readonly PlannedEdit[]): Bytes {
    this.markRemoved(edits);
    this.document(edits);
    const name = this.prefix ? `${this.prefix}patch` : 'diff';
    const notes = notesOf(this.notes, this.prefixes);
    const head = `<${name}${declarationsMarkup(this.prefixes.onRoot)}${notes}>\n`;
    return Bytes.concat([Bytes.from(head), this.output.bytes(), Bytes.from(`</${name}>\n`)]);
  }

  private markRemoved(edits: readonly PlannedEdit[]): void {
    for (const edit of edits) {
      if (edit.kind === 'within') this.markRemoved(edit.edits);
      if (edit.kind === 'remove') this.removed.fill(1, edit.first, edit.last + 1);
    }
  }

  /**
   * RFC 5261 cannot select the document node, nor leave a document briefly without a root. So the nodes after the root,
   * and those before it, are each rewritten as a group if they differ. The root is then edited or replaced.
   */
  private document(edits: readonly PlannedEdit[]): void {
    const { before, after } = this.assignment;
    const { root } = before;
    for (const pos of ['after', 'before']) {
      const [olds, content] = [before, after].map((tree) =>
        tree.children(0).filter((node) => (pos === 'after' ? node > tree.root : node < tree.root)),
      );
      if (olds.length === content.length && olds.every((x, at) => sameSubtree(before, x, after, content[at]))) continue;
      for (const x of olds.reverse()) this.operation('remove', x);
      if (content.length > 0) this.operation('add', root, { attributes: { pos }, content });
    }
    if (edits.some((edit) => edit.kind === 'remove' && edit.first <= root && root <= edit.last))
      this.operation('replace', root, { content: [after.root] });
    else this.edits(edits.filter(({ kind }) => kind === 'within'));
  }

  private edits(edits: readonly PlannedEdit[]): void {
    // Add declarations first, as new content may need them. Old declarations are removed later, after the old content.
    for (const edit of edits) if (edit.kind === 'namespaces') this.declare(edit.x, edit.y, 'add');
    for (let at = 0; at < edits.length; at++) {
      if (this.replaces(edits[at], edits[at + 1])) at++;
      else this.edit(edits[at]);
    }
  }

  /** Writes a removal and an insertion as one `replace`, if they exchange one node for another of the same kind. */
  private replaces(one: PlannedEdit, other: PlannedEdit | undefined): boolean {
    const { before, after } = this.assignment;
    const [removal, insertion] = one.kind === 'remove' ? [one, other] : [other, one];
    if (removal?.kind !== 'remove' || insertion?.kind !== 'insert') return false;
    const { first, last } = removal;
    const { start, end } = insertion.run;
    const parent = before.parents[first];
    const left =
      one === insertion
        ? last
        : before.subtreeEnds[last] === before.subtreeEnds[parent]
          ? undefined
          : before.childBefore(parent, first);
    const isOneForOne =
      first === last && after.subtreeEnds[start] === end && before.kinds[first] === after.kinds[start];
    if (!isOneForOne || insertion.after !== left) return false;
    this.operation('replace', first, { content: [start], isExchanged: true });
    return true;
  }

  private edit(edit: PlannedEdit): void {
    const { after } = this.assignment;
    if (edit.kind === 'within') this.edits(edit.edits);
    else if (edit.kind === 'remove') this.remove(edit.first, edit.last);
    else if (edit.kind === 'namespaces') this.declare(edit.x, edit.y, 'remove');
    else if (edit.kind === 'insert') this.insert(edit.x, edit.after, siblingsIn(after, edit.run.start, edit.run.end));
    else if (edit.kind === 'update')
      this.operation('replace', edit.x, { content: after.kinds[edit.y] === TEXT ? [edit.y] : after.value(edit.y) });
    else if (edit.kind === 'add-attributes') {
      for (const y of edit.attributes) {
        const parts = { attributes: { type: `@${after.name(y).qname}` }, bindings: inheritedBy(after, y) };
        this.operation('add', edit.x, { ...parts, content: after.value(y) });
      }
    }
  }

  private insert(x: number, left: number | undefined, content: number[]): void {
    if (left)
      this.operation('add', left, { attributes: { pos: 'after' }, content, isExchanged: !this.assignment.stays(left) });
    else this.operation('add', x, { attributes: { pos: left === 0 ? 'prepend' : undefined }, content });
  }

  /**
   * Removes each text before the node that follows it, so that two texts never become adjacent and shift the positions.
   */
  private remove(first: number, last: number): void {
    const { before } = this.assignment;
    const nodes = before.kinds[first] === ATTRIBUTE ? [first] : siblingsIn(before, first, last + 1);
    for (let x = nodes.pop(); x !== undefined; x = nodes.pop()) {
      const text = before.kinds[nodes[nodes.length - 1]] === TEXT ? (nodes.pop() as number) : undefined;
      const takesSpace = text !== undefined && before.isBlank(text);
      if (text !== undefined && !takesSpace) this.operation('remove', text);
      this.operation('remove', x, { attributes: { ws: takesSpace ? 'before' : undefined }, isExchanged: true });
    }
  }

  private declare(x: number, y: number, name: 'add' | 'remove'): void {
    const [olds, news] = [this.assignment.before.declarations(x), this.assignment.after.declarations(y)];
    for (const [prefix, uri] of name === 'add' ? news : olds) {
      if (olds.has(prefix) && news.has(prefix)) continue;
      const type = `namespace::${prefix}`;
      this.operation(name, x, name === 'add' ? { attributes: { type }, content: uri } : { step: `/${type}` });
    }
  }

  private operation(
    name: string,
    x: number,
    { attributes = {}, content = [], isExchanged, step = '', bindings }: OperationParts = {},
  ): void {
    const { output, prefixes } = this;
    const { after } = this.assignment;
    const nodes = typeof content === 'string' ? [] : content;
    if (typeof content === 'string' ? hasOpaque(content) : nodes.some((y) => after.has(y, OPAQUE)))
      cannotSay('a reference to a control character, or to an entity that only an external DTD declares');
    const needed = [...(bindings ?? []), ...nodes.flatMap((y) => [...inheritedBy(after, y)])];
    const declared = new Map(needed.filter(([prefix, uri]) => !prefixes.provides(prefix, uri)));
    const sel = this.selectors.path(x, declared.get('') ?? prefixes.onRoot.get('') ?? '', isExchanged) + step;
    const written = Object.entries({ sel, ...attributes }).map(([key, value]) =>
      value ? attributeMarkup(key, value) : '',
    );
    output.text(
      `<${this.prefix}${name}${written.join('')}${declarationsMarkup(declared)}${name === 'remove' ? '/>\n' : '>'}`,
    );
    if (name === 'remove') return;
    if (typeof content === 'string') output.text(escapeText(content));
    for (const y of nodes) writeNode(XmlNode.of(after, y), after.scope(after.parents[y]), output);
    output.text(`</${this.prefix}${name}>\n`);
  }
}
