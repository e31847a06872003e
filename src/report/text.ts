import { NONE } from '../diff/assignment.js';
import { countsOf, lineOf, valueAt } from '../diff/changes.js';
import type { Step } from '../diff/walk.js';
import { ATTRIBUTE, COMMENT, ELEMENT, INSTRUCTION, TEXT } from '../xml/columns.js';
import { normalizeLineEnds } from '../xml/lines.js';
import { declarationName } from '../xml/scope.js';
import type { Tree } from '../xml/tree.js';
import { isBlank } from '../xml/values.js';
import { ReadablePaths } from './readable-path.js';
import { dedent, plural, type Viewed, type ViewOptions, visible } from './view.js';
import { comparedWords, type Piece } from './words.js';

const COLOURS = { bold: 1, faint: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
type Colour = keyof typeof COLOURS;
const HEADINGS = { insert: 'green', delete: 'red', update: 'yellow', rename: 'yellow', move: 'cyan' } as const;

/** Values up to this long are shown whole, one above the other. */
const SHORT_VALUE = 70;
/** Characters of unchanged text to show on each side of a change in a longer one. */
const CONTEXT = 36;

export function renderText(viewed: Viewed, options: ViewOptions): string {
  return viewed.steps.length === 0 ? '' : new TextView(viewed, options).render();
}

class TextView {
  private readonly lines: string[] = [];
  private readonly before: Tree;
  private readonly after: Tree;
  private readonly oldPaths: ReadablePaths;
  private readonly newPaths: ReadablePaths;

  constructor(
    private readonly viewed: Viewed,
    private readonly options: ViewOptions,
  ) {
    ({ before: this.before, after: this.after } = viewed.assignment);
    this.oldPaths = new ReadablePaths(this.before.original);
    this.newPaths = new ReadablePaths(this.after.original);
  }

  render(): string {
    const { oldName = 'old', newName = 'new' } = this.options;
    const { steps } = this.viewed;
    this.lines.push(
      ...[`--- ${oldName}`, `+++ ${newName}`].map((line) => this.paint('bold', line.replaceAll('\n', '\\n'))),
    );
    for (const step of steps) if (!step.indentation) this.step(step);
    // Indentation that comes and goes with an element is not worth a line.
    const indentation = countsOf(steps.filter((step) => step.kind === 'update' || this.lines.length === 2)).indentation;
    if (indentation > 0) this.lines.push(this.paint('faint', `indentation changed in ${plural(indentation, 'place')}`));
    return `${this.lines.join('\n')}\n`;
  }

  private step(step: Step): void {
    const { before, after } = this;
    const { kind, x, y } = step;
    const [oldLine, newLine] = [
      kind === 'insert' ? '' : ` -${lineOf(before, x)}`,
      kind === 'delete' ? '' : ` +${lineOf(after, y)}`,
    ];
    const path =
      kind === 'insert' ? this.pathOf(step, after, y, this.newPaths) : this.pathOf(step, before, x, this.oldPaths);
    const goal = kind === 'move' ? this.destination(path, this.pathOf(step, after, y, this.newPaths)) : '';
    this.lines.push(
      `${this.paint(HEADINGS[kind], kind)} ${this.paint('bold', path + goal)} ${this.paint('faint', `@@${oldLine}${newLine}`)}`,
    );
    if (kind === 'insert') this.block('+', this.shown(step, after, y));
    else if (kind === 'delete') this.block('-', this.shown(step, before, x));
    else if (kind === 'rename') this.values(...this.names(step));
    else if (kind === 'update') this.values(valueAt(step, before, x), valueAt(step, after, y));
    else if (before.kinds[x] !== ELEMENT) this.block(' ', this.shown(step, before, x).trim().replace(/\n.*/s, ' …'));
  }

  private destination(from: string, to: string): string {
    return from === to ? '' : ` -> ${to}`;
  }

  private pathOf({ prefix }: Step, tree: Tree, node: number, paths: ReadablePaths): string {
    if (node === 0) return 'DOCTYPE';
    const parent = tree.parents[node];
    // The text of an element that holds nothing else is that element's value.
    const isValue = tree.kinds[node] === TEXT && tree.firstChild(parent) === node && tree.ends[parent] === node + 1;
    return (
      paths.path(tree.origin(isValue ? parent : node)) + (prefix === undefined ? '' : `/@${declarationName(prefix)}`)
    );
  }

  /** With the namespaces, if nothing else differs. */
  private names({ x, y }: Step): [string, string] {
    const [old, fresh] = [this.before.name(x), this.after.name(y)];
    return old.qname === fresh.qname ? [old.expanded, fresh.expanded] : [old.qname, fresh.qname];
  }

  private shown(step: Step, tree: Tree, node: number): string {
    const kind = step.prefix === undefined ? tree.kinds[node] : ATTRIBUTE;
    if (kind === ELEMENT) return dedent(this.withoutMoved(tree, node));
    if (kind === COMMENT || kind === INSTRUCTION) return dedent(normalizeLineEnds(tree.markup(node)));
    return quoteIfUnclear(valueAt(step, tree, node));
  }

  /** An element's source, with `…` for what moved into it or out of it: a move is shown once. */
  private withoutMoved(tree: Tree, element: number): string {
    const { assignment } = this.viewed;
    let text = '';
    let from = tree.starts[element];
    for (let node = element; node < tree.ends[element]; ) {
      const partner = tree === this.before ? assignment.newOf(node) : assignment.oldOf(node);
      const moved = partner !== NONE && tree.kinds[node] !== ATTRIBUTE;
      if (moved) {
        const name = tree.kinds[node] === ELEMENT ? `<${tree.name(node).qname}…>` : '…';
        text += tree.bytes.toString('utf8', from, tree.starts[node]) + name;
        from = tree.stops[node];
      }
      node = moved ? tree.ends[node] : node + 1;
    }
    return normalizeLineEnds(text + tree.bytes.toString('utf8', from, tree.stops[element]));
  }

  private values(old: string, fresh: string): void {
    const isShort = (value: string): boolean => value.length <= SHORT_VALUE && !value.includes('\n');
    const pieces = isShort(old) && isShort(fresh) ? [] : comparedWords(old, fresh);
    const common = pieces.reduce((sum, { same }) => sum + same.trim().length, 0);
    if (common * 4 > Math.min(old.length, fresh.length)) this.words(pieces);
    else {
      const unclear = quoteIfUnclear(old) !== old || quoteIfUnclear(fresh) !== fresh;
      this.block('-', unclear ? quoted(old) : old);
      this.block('+', unclear ? quoted(fresh) : fresh);
    }
  }

  /** Each change with a little of the text around it. Spacing is folded, and only shown if nothing else differs. */
  private words(all: Piece[]): void {
    const fold = (text: string): string => text.replace(/[ \t\n]+/g, ' ');
    const pieces: Piece[] = [];
    let same = '';
    for (const piece of all) {
      same += piece.same;
      if (fold(piece.old) === fold(piece.new)) same += piece.new;
      else {
        pieces.push({ ...piece, same });
        same = '';
      }
    }
    if (pieces.length === 0) this.lines.push(this.paint('faint', '  ~ only line breaks and spacing differ'));
    let line = '';
    for (const [at, piece] of [...pieces, { same, old: '', new: '' }].entries()) {
      let context = fold(piece.same);
      if (at > 0 && (context.length > 2 * CONTEXT || at === pieces.length)) {
        this.lines.push(`  ~ ${line}${visible(context.length > CONTEXT ? `${cutEnd(context)}…` : context.trimEnd())}`);
        line = '';
      }
      if (line === '') context = context.length > CONTEXT ? `…${cutStart(context)}` : context.trimStart();
      line += visible(context);
      if (piece.old) line += this.paint('red', `[-${fold(piece.old)}-]`);
      if (piece.new) line += this.paint('green', `{+${fold(piece.new)}+}`);
    }
  }

  private block(sign: '+' | '-' | ' ', text: string): void {
    const colour = sign === ' ' ? 'faint' : sign === '+' ? 'green' : 'red';
    for (const line of text.split('\n')) this.lines.push(this.paint(colour, `  ${sign} ${line}`));
  }

  private paint(colour: Colour, text: string): string {
    return this.options.color ? `\x1b[${COLOURS[colour]}m${visible(text)}\x1b[0m` : visible(text);
  }
}

/** Quotes show an empty value, and the space at the ends of one. */
function quoteIfUnclear(value: string): string {
  return isBlank(value.slice(0, 1)) || isBlank(value.slice(-1)) ? quoted(value) : value;
}

function quoted(value: string): string {
  return isBlank(value) ? JSON.stringify(value) : `"${value}"`;
}

/** The start of some context, or its end, without half a word. */
function cutEnd(context: string): string {
  return context.slice(0, CONTEXT).replace(/(?<=\S) \S*$|[\uD800-\uDBFF]$/, '');
}

function cutStart(context: string): string {
  return context.slice(-CONTEXT).replace(/^\S* (?=\S)|^[\uDC00-\uDFFF]/, '');
}
