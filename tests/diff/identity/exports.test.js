import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch, diff, merge } from '../../../dist/index.js';
import { listOf, randomFrom, SHAPES } from '../../support/lists.js';

// Lists in the shapes of ordinary exports, in which it is known which record is which. A short list does not always show
// that, so each test asks for a share of right results. A trial returns whether it was right, or nothing if it does not fit.

const SIZES = [4, 4, 10, 10, 40, 130];

function share(least, sentence, trial) {
  test(`${sentence}, in ${least}% of exports`, () => {
    const verdicts = SHAPES.flatMap((shape) =>
      SIZES.flatMap((size, round) => {
        const random = randomFrom([process.env.SEED, sentence, shape.name, round].join());
        const list = listOf(shape, random, size);
        const isRight = trial(list, Array.from({ length: size }, list.fresh), random, random.below(size));
        return isRight === undefined ? [] : { name: `${shape.name} ${size}`, isRight };
      }),
    );
    const wrong = verdicts.filter(({ isRight }) => !isRight).map(({ name }) => name);
    assert.ok(100 * wrong.length <= (100 - least) * verdicts.length, wrong.join(', '));
  });
}

function nextDay(list, base, random) {
  const some = () => random.below(2 + Math.floor(base.length / 20));
  const next = [...base];
  for (let left = 1 + some(); left > 0; left--) next[random.below(next.length)] = list.fresh();
  for (let left = some(); left > 0; left--) next.splice(random.below(next.length), 1);
  for (let left = some(); left > 0; left--) next.splice(random.below(next.length + 1), 0, list.fresh());
  const edited = next.map((record) => (random.below(4) ? record : list.edited(record)));
  return random.below(4) === 0 ? random.shuffled(edited) : edited;
}

const linesOf = (text) => text.split('\n').sort().join('\n');
const merged = (list, versions, options) => merge(...versions.map((each) => each && list.document(each)), options);
const stops = (list, versions) => merged(list, versions).conflicts.length > 0;

/** Whether a merge gives the wanted records, in any order. It must never be clean and give others. */
function gives(list, versions, wanted) {
  const { document, conflicts } = merged(list, versions);
  if (conflicts.length === 0) assert.is(linesOf(document), linesOf(list.document(wanted)));
  return conflicts.length === 0;
}

/** A record with one field edited, with another, and with both. */
function twoEdits(list, record, random) {
  const [first, second] = random.shuffled(list.editable);
  if (!second) return [];
  const [ours, theirs] = [list.edited(record, first), list.edited(record, second)];
  return [ours, theirs, { ...ours, values: ours.values.with(second.at, theirs.values[second.at]) }, first];
}

share(95, 'a diff tells which records are gone, new and edited', (list, base, random) => {
  const next = nextDay(list, base, random);
  const changes = diff(list.document(base), list.document(next)).changes.filter(({ indentation }) => !indentation);
  const idAt = (records, { path }) => records[/^\/[^/]+\/[^/(]+\[(\d+)\]/.exec(path)?.[1] - 1]?.id;
  const whole = (kind, end, records) =>
    changes.flatMap((change) =>
      change.kind === kind && change[end].path.split('/').length === 3 ? idAt(records, change[end]) : [],
    );
  const only = (these, those) => these.flatMap(({ id }) => (those.some((other) => other.id === id) ? [] : id));
  const story = [whole('delete', 'old', base), whole('insert', 'new', next)];
  const truth = [only(base, next), only(next, base)];
  return (
    story.every((ids, at) => String(ids.sort()) === String(truth[at].sort())) &&
    changes.every((change) => !change.old || !change.new || idAt(base, change.old) === idAt(next, change.new))
  );
});

share(97, 'edits of two fields of one record merge', (list, base, random, at) => {
  const [ours, theirs, both] = twoEdits(list, base[at], random);
  return both && gives(list, [base, base.with(at, ours), base.with(at, theirs)], base.with(at, both));
});

share(99, 'an edit of a record that is replaced conflicts', (list, base, _, at) =>
  stops(list, [base, base.with(at, list.fresh()), base.with(at, list.edited(base[at]))]),
);

share(97, 'one record that both sides add with different values conflicts', (list, base, _, at) => {
  const added = list.fresh();
  return stops(list, [base, base.toSpliced(at, 0, added), [...base, list.edited(added)]]);
});

share(97, 'different new records are all kept', (list, base, _, at) => {
  const [ours, theirs] = [list.fresh(), list.fresh()];
  return list.isNumbered
    ? undefined
    : gives(list, [base, base.toSpliced(at, 0, ours), [...base, theirs]], [...base, ours, theirs]);
});

share(92, 'the side that loses one field keeps its edit of another', (list, base, random, at) => {
  const [ours, theirs, both, contested] = twoEdits(list, base[at], random);
  if (!both) return undefined;
  const versions = [base, base.with(at, ours), base.with(at, list.edited(theirs, contested))];
  return merged(list, versions, { prefer: 'ours' }).document === list.document(base.with(at, both));
});

share(92, 'two overlapping exports unite without a base', (list, base) => {
  const all = [...base, ...base.slice(base.length / 2).map(list.fresh)];
  return list.isNumbered ? undefined : gives(list, [null, base, all.slice(base.length / 2)], all);
});

share(80, 'an anchored edit fits a record in which someone has edited another field', (list, base, random, at) => {
  const [ours, theirs, both] = twoEdits(list, base[at], random);
  if (!both) return undefined;
  const patch = createPatch(list.document(base), list.document(base.with(at, ours)), { anchored: true });
  const added = list.fresh();
  const [target, wanted] = [theirs, both].map((record) => list.document([added, ...base.with(at, record)]));
  try {
    assert.is(applyPatch(target, patch), wanted);
    return true;
  } catch (error) {
    if (error.code === 'CONFLICT') return false;
    throw error;
  }
});

test.run();
