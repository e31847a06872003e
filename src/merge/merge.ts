import { match } from '../diff/compare.js';
import type { MatchOptions } from '../diff/options.js';
import { project } from '../diff/projection.js';
import { ELEMENT } from '../xml/columns.js';
import type { Decoded } from '../xml/decode.js';
import { XupdiffError } from '../xml/error.js';
import type { Limits } from '../xml/limits.js';
import { XmlNode } from '../xml/node.js';
import { parseResult } from '../xml/result.js';
import { serializeDocument } from '../xml/serialize-document.js';
import type { Tree } from '../xml/tree.js';
import { Build } from './build.js';
import { type Conflict, Conflicts } from './conflicts.js';
import { withMarkers } from './markers.js';
import { Places } from './places.js';
import { type Both, both, changer, OURS, opposite, SIDES, type Side, THEIRS, type Versions } from './sides.js';

export interface SettleOptions extends Pick<MatchOptions, 'keys' | 'unordered' | 'namespaces'> {
  /** Settle every conflict for this side, rather than mark it. The conflicts are still listed. */
  readonly prefer?: 'ours' | 'theirs';
}

export interface Merged {
  /** With every conflict settled: for the preferred side, or else for ours. */
  readonly settled: Decoded;
  /** With conflict markers, if there are conflicts and no preference. */
  readonly marked: Decoded;
  readonly conflicts: Conflict[];
}

export function mergeTrees(base: Tree, trees: Both<Tree>, options: SettleOptions & Limits): Merged {
  const { keys, unordered, namespaces, prefer } = options;
  if (prefer !== undefined && prefer !== 'ours' && prefer !== 'theirs') {
    throw new XupdiffError('BAD_OPTION', `prefer must be "ours" or "theirs", not ${JSON.stringify(prefer)}`);
  }
  const matching = { keys, unordered, namespaces };
  const compared = (tree: Tree): Tree => project(tree, [base, ...trees], matching);
  const old = compared(base);
  const versions = { base, trees, matches: both((side) => match(old, compared(trees[side]), matching).assignment) };
  const conflicts = new Conflicts(versions);
  const ours = mergeFor(OURS, versions, conflicts, options);
  if (conflicts.list.length === 0) return { settled: ours, marked: ours, conflicts: [] };
  const theirs = mergeFor(THEIRS, versions, conflicts, options);
  const settled = prefer === 'theirs' ? theirs : ours;
  const { lineEnd } = trees[frameOf(versions)].source;
  const marked = prefer
    ? settled
    : { ...ours, text: Buffer.from(withMarkers(`${ours.text}`, `${theirs.text}`, lineEnd)) };
  return { settled, marked, conflicts: conflicts.list };
}

/** The whole merge, with one side settling every conflict. */
function mergeFor(winner: Side, versions: Versions, conflicts: Conflicts, limits: Limits): Decoded {
  const { base, trees } = versions;
  const untouched = SIDES.find((side) => trees[side].source.original.equals(base.source.original));
  const frame = frameOf(versions);
  const { form } = trees[frame].source;
  if (untouched !== undefined && trees[opposite(untouched)].source.form.charset.name === form.charset.name) {
    return { text: trees[opposite(untouched)].source.original, form };
  }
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
  const doctypes = both((side) => trees[side].doctype);
  const declarer = changer(base.doctype, doctypes);
  if (declarer === undefined) conflicts.add('value', 0, base.doctype, doctypes);
  const result = {
    text: serializeDocument(document, trees[frame], trees[declarer ?? winner].prolog.entities.doctype),
    form,
  };
  parseResult(result, limits, base);
  return result;
}

/** The side whose encoding, line ends and spelling around the root the result takes: the one that changed them. */
function frameOf({ base, trees }: Versions): Side {
  const describe = ({ source, bytes, starts, stops, root }: Tree): string =>
    [
      source.form.charset.name,
      source.form.bom,
      source.lineEnd,
      bytes.subarray(0, starts[root]),
      bytes.subarray(stops[root]),
    ].join('\0');
  return (
    changer(
      describe(base),
      both((side) => describe(trees[side])),
    ) ?? OURS
  );
}
