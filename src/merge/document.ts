import { Fault } from '../base/fault.js';
import { Bytes } from '../platform/index.js';
import { isSpace } from '../xml/bytes.js';
import { XmlNode } from '../xml/edit/node.js';
import type { Decoded } from '../xml/encoding/decode.js';
import { withLineEnds } from '../xml/encoding/lines.js';
import { type Doctype, readDoctype } from '../xml/parse/doctype.js';
import { serializeDocument } from '../xml/serialize/serialize-document.js';
import { ELEMENT } from '../xml/tree/columns.js';
import type { Tree } from '../xml/tree/tree.js';
import { Build } from './build.js';
import type { Conflicts } from './conflicts.js';
import type { Context } from './context.js';
import { Passengers } from './passengers.js';
import { Places } from './places.js';
import { both, changer, OURS, type Side, THEIRS, type Versions } from './sides.js';
import { mergeLines } from './text/lines.js';

/** One whole run of the merge, in which `conflicts` says who wins each. */
export function mergeDocument(versions: Versions, grades: Context['grades'], conflicts: Conflicts): Decoded {
  const { base, trees } = versions;
  const frame = frameOf(versions);
  const passengers = new Passengers(versions, conflicts);
  const places = new Places(versions, passengers, conflicts);
  places.decideMoves();
  let build: Build;
  let document: XmlNode;
  do {
    build = new Build({ ...versions, grades, passengers, places, conflicts }, frame);
    document = build.fromBase(0);
  } while (places.recallStrays(build.placed));
  const roots = document.children().filter((node) => node.nodeType === ELEMENT).length;
  if (roots === 0 || (roots > 1 && ![base, ...trees].some((tree) => tree.isFragment))) {
    const rootName = (tree: Tree): string => tree.name(tree.root).qname;
    document = XmlNode.of(
      trees[
        conflicts.add(
          'value',
          { b: base.root },
          rootName(base),
          both((side) => rootName(trees[side])),
        )
      ],
      0,
    );
  }
  const written = serializeDocument(document, trees[frame], mergeDoctypes(versions, conflicts), {
    keepsAttributePlaces: true,
  });
  const { lineEnd } = changed(versions, ({ source }) => source.lineEnd).source;
  const ending = withLineEnds(
    endingOf(changed(versions, ({ bytes }) => withLineEnds(endingOf(bytes), '\n'), frame).bytes),
    lineEnd,
  );
  const body = written.subarray(0, written.length - endingOf(written).length);
  const text = lineEnd === trees[frame].source.lineEnd ? body : Bytes.from(withLineEnds(body.toString(), lineEnd));
  return { text: Bytes.concat([text, Bytes.from(ending)]), form: trees[frame].source.form };
}

/** The whitespace after the last node. */
function endingOf(text: Bytes): string {
  let start = text.length;
  while (isSpace(text[start - 1])) start--;
  return text.toString('latin1', start);
}

/** The side that has changed some aspect of the file. */
function changed({ base, trees }: Versions, aspect: (tree: Tree) => string, otherwise: Side = OURS): Tree {
  return trees[
    changer(
      aspect(base),
      both((side) => aspect(trees[side])),
    ) ?? otherwise
  ];
}

/** Changes on different lines combine, as long as the result is a DOCTYPE. */
function mergeDoctypes({ base, trees }: Versions, conflicts: Conflicts): Doctype | undefined {
  const texts = both((side) => trees[side].doctype);
  const side = changer(base.doctype, texts);
  if (side !== undefined) return trees[side].prolog.entities.doctype;
  const merged = mergeLines(
    base.doctype ?? '',
    both((each) => texts[each] ?? ''),
  );
  try {
    if (merged !== undefined) return readDoctype(merged);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
  }
  return trees[conflicts.add('value', { b: 0 }, base.doctype, texts)].prolog.entities.doctype;
}

/** The side whose encoding and spelling around the root the result takes: the one that changes what matters most. */
function frameOf(versions: Versions): Side {
  const { trees } = versions;
  const aspects: ((tree: Tree) => string)[] = [
    ({ source: { form }, bytes, prolog }) =>
      `${form.charset.name} ${form.bom} ${bytes.subarray(0, prolog.declarationStop)}`,
    ({ source }) => source.lineEnd,
    ({ bytes, sourceStarts, sourceEnds, root }) =>
      `${bytes.subarray(0, sourceStarts[root])}\0${bytes.subarray(sourceEnds[root])}`.trimEnd(),
  ];
  const differing = aspects.find((aspect) => aspect(trees[OURS]) !== aspect(trees[THEIRS]));
  return differing && changed(versions, differing) === trees[THEIRS] ? THEIRS : OURS;
}
