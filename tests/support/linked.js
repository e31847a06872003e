// Documents whose records refer to each other.
import fc from 'fast-check';

/** `1=cloud sky:1` gives an image with the id 1, and a node that uses it. */
export function scene(items) {
  const markupOf = (item) => {
    const [, left, sign, right] = /(\w+)([=:])(\w+)/.exec(item);
    return sign === '=' ? `<image id="${left}" path="${right}.png"/>` : `<node name="${left}" uses="${right}"/>`;
  };
  return `<scene>${items.split(' ').map(markupOf).join('')}</scene>`;
}

/** Records with few distinct values, so that many are twins. `to` has indexes of records. */
export const graphs = fc
  .array(fc.record({ value: fc.nat(2), group: fc.nat(2), to: fc.array(fc.nat(), { maxLength: 2 }) }), {
    minLength: 2,
    maxLength: 12,
  })
  .map((records) => records.map((record) => ({ ...record, to: record.to.map((at) => at % records.length) })));

export function shuffled(items, seed) {
  if (seed === undefined) return items;
  return fc.sample(fc.shuffledSubarray(items, { minLength: items.length }), { seed, numRuns: 1 })[0];
}

/** With a seed, the groups and their records are in a random order. */
export function xmlOfGraph(graph, nameOf = (at) => `n${at}`, seed = undefined) {
  const records = graph.map(({ value, group, to }, at) => ({
    group,
    xml: `<n id="${nameOf(at)}" v="${value}" to="${to.map(nameOf).join(' ')}"/>`,
  }));
  const groupOf = (number) => shuffled(records, seed).flatMap(({ group, xml }) => (group === number ? xml : []));
  const groups = shuffled([0, 1, 2], seed).map((number) => `<g>${groupOf(number).join('')}</g>`);
  return `<r>${groups.join('')}</r>`;
}
