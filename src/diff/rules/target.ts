import { XupdiffError } from '../../base/error.js';
import type { MatchOptions } from '../../types/options.js';
import type { XmlNode } from '../../xml/edit/node.js';
import { UTF8 } from '../../xml/encoding/charset.js';
import { parse } from '../../xml/parse/parse.js';
import { Repertoire } from '../../xml/serialize/repertoire.js';
import { serializeDocument } from '../../xml/serialize/serialize-document.js';
import { ELEMENT } from '../../xml/tree/columns.js';
import type { Tree } from '../../xml/tree/tree.js';
import type { Assignment } from '../assignment.js';
import { Comparison } from '../compare.js';
import { surePairsOf } from '../sure-pairs.js';
import { Blender, type Selection } from './blend.js';
import { keepsPrefixes } from './projection.js';

export interface Target {
  readonly tree: Tree;
  /** Makes the pairs that are known already, in an assignment from the old document to this one. */
  readonly seed?: (plain: Assignment) => void;
}

/**
 * The document that a patch aims at when some things are ignored: the new version, with the ignored parts of the old
 * version. A plain patch to this target leaves the ignored parts alone, so the writer need not know the options.
 *
 * The blend can fail to equal the new document under the options. Ignoring `//a[@s="x"]/@t` keeps the old `t`, but once
 * `s` has changed, that `t` counts again. Equality matters more than keeping ignored parts, so the second try drops the
 * XPath rules, and the last resort is the new document as it is.
 */
export function targetFor(comparison: Comparison): Target {
  const withoutXPaths = { ignore: [], split: [], textOnly: [], ids: [], embedded: [] };
  return blend(comparison) ?? blend(comparison.under(withoutXPaths)) ?? { tree: comparison.newTree };
}

/** The blend as a document, with all the changes that count or with a selection of them. */
export function blended({ assignment, rules: { options }, names }: Comparison, selection?: Selection): Target {
  const { before, after } = assignment;
  const guesses = selection ? undefined : guessesIn(assignment, options);
  const translation = names?.translation(selection !== undefined);
  const document = new Blender(assignment, keepsPrefixes(options), selection, guesses, translation).merged(0, 0);
  const { doctype } = (options.ignoreDoctype || selection?.takesDoctype === false ? before : after).prolog.entities;
  const text = serializeDocument(document, before.original, doctype, { repertoire: new Repertoire(UTF8) });
  const { form } = before.source;
  const keepsForm = selection && Repertoire.of(before.original).holds(text.toString());
  const decoded = { text, form: keepsForm ? form : { charset: UTF8, bom: false } };
  const tree = parse(decoded, after.source.input, options);
  return { tree, seed: (plain) => plain.pinIdentical(0, 0) || pairElements(plain, document, 0) };
}

/** Pairs each element of the target, from `y` down, with the old element that the blend made it from. */
function pairElements(plain: Assignment, node: XmlNode, y: number): void {
  const { before, after } = plain;
  let [child, next] = [node.firstChild, after.firstChild(y)];
  for (; child; child = child.nextSibling) {
    if (child.nodeType !== ELEMENT) continue;
    while (after.kinds[next] !== ELEMENT) next = after.subtreeEnds[next];
    const isOld = child.tree === before && plain.bothFree(child.index, next) && plain.mayPair(child.index, next);
    if (isOld && !plain.pinIdentical(child.index, next)) plain.pair(child.index, next);
    if (child.changed && !(isOld && plain.isIdentical(child.index))) pairElements(plain, child, next);
    next = after.subtreeEnds[next];
  }
}

/**
 * The pairs across which no ignored part is carried over. If `<unit id="add">` gives way to a similar
 * `<unit id="remove">`, the new unit must not get the old one's ignored `<target>`. Layout and spelling belong to no
 * record, and may stay.
 */
function guessesIn(assignment: Assignment, options: MatchOptions): ReadonlyMap<number, number> | undefined {
  return options.ignore?.length || options.ignoreComments ? surePairsOf(assignment).guesses : undefined;
}

/** Undefined if the blend would not equal the new document. */
function blend(comparison: Comparison): Target | undefined {
  const { oldTree, newTree, rules } = comparison;
  if (comparison.equal) return { tree: oldTree };
  try {
    const target = blended(comparison);
    return new Comparison(target.tree, newTree, rules).equal ? target : undefined;
  } catch (error) {
    // New content may refer to entities that the old DOCTYPE lacks.
    if (error instanceof XupdiffError && error.code === 'ILL_FORMED' && rules.options.ignoreDoctype) return undefined;
    throw error;
  }
}
