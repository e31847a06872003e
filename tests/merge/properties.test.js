import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';
import { contentOf } from '../support/canonical.js';
import { pair, triple } from '../support/documents.js';
import { holds } from '../support/property.js';

test('a change on one side, or the same on both, gives that side', () => {
  holds(pair, ([base, changed]) => {
    // The trailing line break keeps the shortcut for an untouched file from answering.
    const same = `${base}\n`;
    for (const [ours, theirs] of [
      [changed, same],
      [same, changed],
      [changed, changed],
      [changed, base],
    ]) {
      const { document, conflicts } = merge(base, ours, theirs);
      assert.equal(conflicts, []);
      deepStrictEqual(contentOf(document), contentOf(changed));
    }
  });
});

test('swapping the sides finds the same conflicts', () => {
  const key = ({ kind, path, base, ours, theirs }) => JSON.stringify([kind, path, base, ours, theirs]);
  holds(triple, ([base, ours, theirs]) => {
    const swapped = merge(base, theirs, ours).conflicts.map((each) => ({
      ...each,
      ours: each.theirs,
      theirs: each.ours,
    }));
    assert.equal(swapped.map(key).sort(), merge(base, ours, theirs).conflicts.map(key).sort());
  });
});

test('taking one side of every marked conflict gives what preferring that side does', () => {
  const conflict = /^<{7} ours\n(.*?)^={7}\n(.*?)^>{7} theirs\n/gms;
  holds(triple, ([base, ours, theirs]) => {
    const { document } = merge(base, ours, theirs);
    deepStrictEqual(
      contentOf(document.replace(conflict, '$1')),
      contentOf(merge(base, ours, theirs, { prefer: 'ours' }).document),
    );
    deepStrictEqual(
      contentOf(document.replace(conflict, '$2')),
      contentOf(merge(base, ours, theirs, { prefer: 'theirs' }).document),
    );
  });
});

// Here every word and attribute value is unique, so that each change can be looked for in the result.
const step = fc.record({
  kind: fc.constantFrom('add', 'remove', 'move', 'word', 'attribute'),
  at: fc.nat(99),
  to: fc.nat(99),
});
const history = fc.array(step, { minLength: 1, maxLength: 4 });
const flatten = (node) => [node, ...node.children.flatMap(flatten)];
const xmlOf = ({ id, value, words, children }) =>
  `<n id="${id}" v="${value}"><t>${words.join(' ')}</t>${children.map(xmlOf).join('')}</n>`;
const fresh = (id) => ({ id, value: `${id}v`, words: [...'abcde'].map((letter) => id + letter), children: [] });

function play(start, steps, tag) {
  const root = structuredClone(start);
  for (const [turn, { kind, at, to }] of steps.entries()) {
    const pick = (index) => flatten(root)[index % flatten(root).length];
    const node = pick(at);
    const taken = kind === 'remove' || kind === 'move' ? node.children.splice(to % 3, 1) : [];
    if (kind === 'add') node.children.splice(to % 3, 0, fresh(`${tag}${turn}`));
    if (kind === 'move') pick(to).children.splice(at % 3, 0, ...taken);
    if (kind === 'word') node.words[to % 5] = `${tag}${turn}w`;
    if (kind === 'attribute') node.value = `${tag}${turn}x`;
  }
  return root;
}

/** Each word and value with its element, and each element with its parent. */
function factsOf(xml) {
  const facts = (node, parent) => {
    const { id, v } = node.attributes;
    const [text, ...children] = node.children;
    return [
      `${id} in ${parent}`,
      ...[v, ...text.children[0].split(' ')].map((word) => `${word} of ${id}`),
      ...children.flatMap((child) => facts(child, id)),
    ];
  };
  return facts(contentOf(xml)[0], 'document');
}

test('a clean merge has all that either side added, and nothing that either removed', () => {
  const growth = fc.array(
    step.map((each) => ({ ...each, kind: 'add' })),
    { minLength: 3, maxLength: 10 },
  );
  let clean = 0;
  holds(fc.tuple(growth, history, history), ([grown, ourSteps, theirSteps]) => {
    const start = play(fresh('r'), grown, 'b');
    const versions = [start, play(start, ourSteps, 'o'), play(start, theirSteps, 't')].map(xmlOf);
    const { document, conflicts } = merge(...versions);
    if (conflicts.length > 0) return;
    clean++;
    const [base, ours, theirs] = versions.map(factsOf);
    const wanted = [...new Set([...ours, ...theirs])].filter(
      (fact) => !base.includes(fact) || (ours.includes(fact) && theirs.includes(fact)),
    );
    assert.equal(factsOf(document).sort(), wanted.sort());
  });
  assert.ok(clean > 0);
});

test.run();
