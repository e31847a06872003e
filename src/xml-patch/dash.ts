import { XupdiffError } from '../base/error.js';
import type { Assignment } from '../diff/assignment.js';
import { Bytes } from '../platform/index.js';
import { attributeMarkup, escapeText } from '../xml/characters.js';
import { XmlNode } from '../xml/edit/node.js';
import { declarationsMarkup } from '../xml/scope.js';
import { Output } from '../xml/serialize/output.js';
import { plainStyle, writeNode } from '../xml/serialize/serialize.js';
import { OPAQUE } from '../xml/tree/columns.js';
import type { Dialect, PlannedEdit } from '../xupdate/write/edit.js';
import { Planner } from '../xupdate/write/plan.js';
import { inheritedBy } from '../xupdate/write/print.js';
import { isExchangeable } from './dash-limits.js';
import { type DashOperation, Player } from './dash-player.js';
import { DASH_PATCH } from './read.js';
import { RFC_5261 } from './write.js';

/**
 * The cost of content that the player cannot add or replace as a whole. It makes the planner edit within that content,
 * or replace an ancestor.
 */
const PROHIBITIVE = 1e12;

/** Writes the patch from one DASH manifest to the next. The trees have no indentation and no comments. */
export function writeDashPatch(assignment: Assignment): Bytes {
  const { before, after } = assignment;
  const attributes = headOf(assignment);
  const player = new Player(assignment);
  const dialect: Dialect = {
    ...RFC_5261,
    canDeclare: () => false,
    canMake: (x, edits) => player.operations(x, edits) !== undefined,
    literalCost: (tree, node) => (isExchangeable(tree, node) ? tree.length(node) : PROHIBITIVE),
  };
  const plan = assignment.stays(before.root) ? new Planner(assignment, dialect).pair(before.root, 0) : undefined;
  if (!plan || plan.cost >= PROHIBITIVE || after.has(0, OPAQUE))
    reload('a new duration or the like on the MPD, a change of a child that is no list, or a period without an id');
  const flattened = (step: DashOperation | PlannedEdit): DashOperation[] =>
    'sel' in step
      ? [step]
      : step.kind === 'within'
        ? (player.operations(step.x, step.edits) ?? []).flatMap(flattened)
        : [];

  const output = new Output(plainStyle());
  const onRoot = new Map([['', DASH_PATCH]]);
  for (const { name, content = [], ...rest } of plan.edits.flatMap(flattened)) {
    const nodes = typeof content === 'string' ? [] : content.map((y) => after.origin(y));
    const needed = nodes.flatMap((y) => [...inheritedBy(after.original, y)]).filter(([prefix]) => prefix !== '');
    for (const [prefix, uri] of needed) if (!onRoot.has(prefix)) onRoot.set(prefix, uri);
    const declared = new Map(needed.filter(([prefix, uri]) => onRoot.get(prefix) !== uri));
    output.text(`<${name}${markupOf(rest)}${declarationsMarkup(declared)}${name === 'remove' ? '/>' : '>'}`);
    if (typeof content === 'string') output.text(escapeText(content));
    for (const y of nodes)
      writeNode(XmlNode.of(after.original, y), after.original.scope(after.original.parents[y]), output);
    output.text(name === 'remove' ? '\n' : `</${name}>\n`);
  }
  const head = `<Patch${declarationsMarkup(onRoot)}${markupOf(attributes)}>\n`;
  return Bytes.concat([Bytes.from(head), output.bytes(), Bytes.from('</Patch>\n')]);
}

/** The attributes by which a player knows that the patch is for its manifest. */
function headOf(assignment: Assignment): Record<string, string> {
  const [old, fresh] = [assignment.before, assignment.after].map((tree) => {
    const [id, time] = ['id', 'publishTime'].map((name) => tree.attributeValue(tree.root, name));
    if (tree.name(tree.root).local === 'MPD' && !tree.isFragment && id && time) return { id, time };
    throw new XupdiffError(
      'BAD_OPTION',
      'a DASH patch needs an MPD with an id and a publishTime',
      tree.place(tree.root),
    );
  });
  if (old.id !== fresh.id) reload('a new id');
  const isLater = Date.parse(fresh.time) > Date.parse(old.time);
  if (!isLater && !assignment.isIdentical(0)) reload('changes without a later publishTime');
  return { mpdId: old.id, originalPublishTime: old.time, publishTime: fresh.time };
}

function markupOf(attributes: Readonly<Record<string, string | undefined>>): string {
  return Object.entries(attributes).reduce(
    (all, [name, value]) => all + (value ? attributeMarkup(name, value) : ''),
    '',
  );
}

function reload(what: string): never {
  throw new XupdiffError(
    'BAD_OPTION',
    `a DASH patch cannot express ${what}; send the whole manifest, for the player to reload`,
  );
}
