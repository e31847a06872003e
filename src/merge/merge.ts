import { warnOfIdleRules } from '../diff/rules/evaluator.js';
import { Bytes } from '../platform/index.js';
import type { MergeOptions } from '../types/options.js';
import type { Conflict } from '../types/results.js';
import { bytesOf, type Decoded } from '../xml/encoding/decode.js';
import { Entities } from '../xml/parse/entities.js';
import { parseResult, withReferences } from '../xml/parse/read.js';
import { Columns } from '../xml/tree/columns.js';
import { Source } from '../xml/tree/source.js';
import { Tree } from '../xml/tree/tree.js';
import { Assembler } from './assemble/assemble.js';
import { Frame } from './assemble/frame.js';
import { Splits } from './assemble/lists.js';
import { decidePlaces } from './decide/decide.js';
import { classesOf } from './match/match.js';
import { renamed } from './match/names.js';
import { Printer } from './print/print.js';
import { type Both, OURS, opposite, SIDES, type Three, three } from './versions.js';

// The merge is one pipeline. Each stage has a folder, and none corrects an earlier one.
//
// 1. `match/` finds the *classes*: which nodes of the base, ours and theirs are the same node.
// 2. `decide/` gives each class its parent, or contests the class if the sides disagree or a unique value repeats.
// 3. `assemble/` merges each class's tag and content into a tree of pieces, where a conflict is a node with branches.
// 4. `print/` writes that tree with markers, or with the branches that the options choose.

export interface Merged {
  /** With every conflict settled: as the options say, or else for ours. */
  readonly settled: Decoded;
  /** With markers around the conflicts that the options leave open. */
  readonly marked: Decoded;
  readonly conflicts: Conflict[];
}

/** Without a base, every node of both sides counts as added. */
export function mergeTrees(base: Tree | undefined, sides: Both<Tree>, options: MergeOptions): Merged {
  const untouched = SIDES.find(
    (side) => base && bytesOf(sides[side].source.decoded).equals(bytesOf(base.source.decoded)),
  );
  if (untouched !== undefined) {
    const { decoded } = sides[opposite(untouched)].source;
    return { settled: decoded, marked: decoded, conflicts: [] };
  }
  const given: Three<Tree> = [...sides, base ?? emptyLike(sides[OURS])];
  const names = options.ids?.length ? renamed(given, options) : undefined;
  const trees = names?.trees ?? given;
  const compared = three((version) => withReferences(trees[version], options));
  const classes = classesOf(compared, options);
  const frame = new Frame(trees);
  const places = decidePlaces(classes, names, options);
  const printer = new Printer(places, frame, options);
  const splits = new Splits(classes, options);
  warnOfIdleRules(compared, options);
  if (names) warnOfIdleRules(given, { ids: options.ids, refs: options.refs, onWarning: options.onWarning });
  const document = new Assembler(places, frame, splits).document();
  const { text, conflicts } = printer.marked(document);
  const marked = { text, form: frame.form };
  const settled = conflicts.some(({ line }) => line) ? { text: printer.settled(document), form: frame.form } : marked;
  parseResult(settled, options);
  return { settled, marked, conflicts };
}

/** A document without nodes, in the encoding of another. */
function emptyLike({ source }: Tree): Tree {
  const columns = new Columns(1);
  columns.close(0);
  const prolog = {
    declarationStop: 0,
    doctypeStart: 0,
    doctypeStop: 0,
    standalone: false,
    xml11: false,
    entities: new Entities(),
  };
  return new Tree(columns, new Source('base', { text: Bytes.from(''), form: source.form }), prolog);
}
