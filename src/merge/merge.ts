import { Fault } from '../base/fault.js';
import { match } from '../diff/compare.js';
import { project } from '../diff/rules/projection.js';
import { Bytes } from '../platform/index.js';
import type { Limits, MergeOptions } from '../types/options.js';
import type { Conflict } from '../types/results.js';
import { XmlNode } from '../xml/edit/node.js';
import { bytesOf, type Decoded } from '../xml/encoding/decode.js';
import { lineEndOf, withLineEnds } from '../xml/encoding/lines.js';
import { type Doctype, readDoctype } from '../xml/parse/doctype.js';
import { parseResult } from '../xml/parse/result.js';
import { serializeDocument } from '../xml/serialize/serialize-document.js';
import { ELEMENT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import { Build } from './build.js';
import { Conflicts } from './conflicts.js';
import { withMarkers } from './markers.js';
import { Places } from './places.js';
import { type Both, both, changer, OURS, opposite, SIDES, type Side, THEIRS, type Versions } from './sides.js';
import { mergeTokens } from './tokens.js';

export interface Merged {
  /** With every conflict settled: for the preferred side, or else for ours. */
  readonly settled: Decoded;
  /** With conflict markers, if there are conflicts and no preference. */
  readonly marked: Decoded;
  readonly conflicts: Conflict[];
}

export function mergeTrees(base: Tree, trees: Both<Tree>, options: MergeOptions): Merged {
  const { keys, unordered, namespaces, prefer } = options;
  const matching = { keys, unordered, namespaces };
  const compared = (tree: Tree): Tree => project(tree, [base, ...trees], matching);
  const old = compared(base);
  const versions = { base, trees, matches: both((side) => match(old, compared(trees[side]), matching).assignment) };
  const conflicts = new Conflicts(versions);
  const ours = mergeFor(OURS, versions, conflicts, options);
  if (conflicts.list.length === 0) return { settled: ours, marked: ours, conflicts: [] };
  const theirs = mergeFor(THEIRS, versions, conflicts, options);
  const settled = prefer === 'theirs' ? theirs : ours;
  const lineEnd = lineEndOf(ours.text);
  const marked = prefer
    ? settled
    : {
        ...ours,
        text: Bytes.from(
          withMarkers(
            withLineEnds(`${base.source.original}`, lineEnd),
            `${ours.text}`,
            `${theirs.text}`,
            lineEnd,
            options,
          ),
        ),
      };
  return { settled, marked, conflicts: conflicts.list };
}

/** The whole merge, with one side settling every conflict. */
function mergeFor(winner: Side, versions: Versions, conflicts: Conflicts, limits: Limits): Decoded {
  const { base, trees } = versions;
  const untouched = SIDES.find((side) => bytesOf(trees[side].source.decoded).equals(bytesOf(base.source.decoded)));
  if (untouched !== undefined) return trees[opposite(untouched)].source.decoded;
  const frame = frameOf(versions);
  const { form } = trees[frame].source;
  const places = new Places(versions, winner, conflicts);
  places.decideMoves();
  let build: Build;
  let document: XmlNode;
  do {
    build = new Build({ ...versions, winner, places, conflicts }, frame);
    document = build.fromBase(0);
  } while (places.recallStrays(build.placed));
  if (document.children().filter((node) => node.nodeType === ELEMENT).length !== 1) {
    const rootName = (tree: Tree): string => tree.name(tree.root).qname;
    conflicts.add(
      'value',
      base.root,
      rootName(base),
      both((side) => rootName(trees[side])),
    );
    document = XmlNode.of(trees[winner], 0);
  }
  const written = serializeDocument(document, trees[frame], mergeDoctypes(winner, versions, conflicts));
  const { lineEnd } =
    trees[
      changer(
        base.source.lineEnd,
        both((side) => trees[side].source.lineEnd),
      ) ?? OURS
    ].source;
  const text =
    lineEnd === trees[frame].source.lineEnd ? written : Bytes.from(withLineEnds(written.toString(), lineEnd));
  parseResult({ text, form }, limits, base);
  return { text, form };
}

/** Changes on different lines combine, as long as the result is a DOCTYPE. */
function mergeDoctypes(winner: Side, { base, trees }: Versions, conflicts: Conflicts): Doctype | undefined {
  const texts = both((side) => trees[side].doctype);
  const side = changer(base.doctype, texts);
  if (side !== undefined) return trees[side].prolog.entities.doctype;
  const linesOf = (text = ''): string[] => text.split(/(?<=\n)/);
  try {
    const refuse = (): never => {
      throw new Fault('overlapping changes');
    };
    return readDoctype(
      mergeTokens(
        linesOf(base.doctype),
        both((each) => linesOf(texts[each])),
        refuse,
      ).join(''),
    );
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    conflicts.add('value', 0, base.doctype, texts);
    return trees[winner].prolog.entities.doctype;
  }
}

/** The side whose encoding and spelling around the root the result takes: the one that changes what matters most. */
function frameOf({ base, trees }: Versions): Side {
  const aspects: ((tree: Tree) => string)[] = [
    ({ source: { form }, bytes, prolog }) =>
      `${form.charset.name} ${form.bom} ${bytes.subarray(0, prolog.declarationStop)}`,
    ({ source }) => source.lineEnd,
    ({ bytes, sourceStarts, sourceEnds, root }) =>
      `${bytes.subarray(0, sourceStarts[root])}\0${bytes.subarray(sourceEnds[root])}`,
  ];
  const differing = aspects.find((aspect) => aspect(trees[OURS]) !== aspect(trees[THEIRS]));
  return (
    (differing &&
      changer(
        differing(base),
        both((side) => differing(trees[side])),
      )) ??
    OURS
  );
}
