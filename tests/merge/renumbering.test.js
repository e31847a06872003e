import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';
import { holds } from '../support/property.js';

// An `id` may belong to its record or only give the position, and a document does not say which.

const NUMBERINGS = {
  position: (_, at) => at + 1,
  'position from 1001': (_, at) => at + 1001,
  'serial number': ({ serial }) => serial + 1,
  'serial number from 1001': ({ serial }) => serial + 1001,
};

const WORDS = 'river storm garden market coffee bridge museum travel health forest budget summer harbour'.split(' ');

const orderOf = (serial) => ({
  serial,
  title: `${WORDS[serial]} ${WORDS[(serial * 5 + 3) % 13]} ${WORDS[(serial * 7 + 1) % 13]}`,
  lines: [1, 2].slice(serial % 2).map((line) => `<line sku="S${(serial * 7919 + line * 3571) % 90_001}"/>`),
  state: 'open',
});

const EDITS = [
  (orders, at) => orders.splice(at, 0, orderOf(12)),
  (orders, at, to) => orders.splice(to, 0, ...orders.splice(at, 1)),
  (orders, at, to) => orders[to].lines.push(orders[at].lines.pop()),
];

for (const [numbering, idOf] of Object.entries(NUMBERINGS)) {
  const xmlOf = (orders, hasTitles) =>
    `<r>${orders.map((order, at) => `<order id="${idOf(order, at)}"><t>${hasTitles ? order.title : 'Order'}</t><s>${order.state}</s>${order.lines.join('')}</order>`).join('')}</r>`;

  test(`an edit reaches its own order or conflicts, if the id is a ${numbering}`, () => {
    const trials = fc.tuple(
      fc.integer({ min: 4, max: 12 }),
      fc.boolean(),
      fc.constantFrom(...EDITS),
      fc.nat(),
      fc.nat(),
      fc.nat(),
    );
    let clean = 0;
    holds(
      trials,
      ([count, hasTitles, edit, ...places]) => {
        const [at, to, paid] = places.map((place) => place % count);
        const [base, ours, theirs, wanted] = [0, 1, 2, 3].map(() =>
          Array.from({ length: count }, (_, n) => orderOf(n)),
        );
        for (const orders of [theirs, wanted]) orders[paid].state = 'paid';
        for (const orders of [ours, wanted]) edit(orders, at, to);
        const { document, conflicts } = merge(...[base, ours, theirs].map((orders) => xmlOf(orders, hasTitles)));
        if (conflicts.length > 0) return;
        clean++;
        assert.is(document, xmlOf(wanted, hasTitles));
      },
      100,
    );
    assert.ok(clean > 0);
  });
}

test.run();
