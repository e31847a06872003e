// Seeded pairs of documents with a given number of siblings, about 125 bytes each.

import { randomBelow } from '../tests/support/trees.js';

export const SHAPES = ['records', 'twins', 'shuffled', 'rewritten', 'reindented', 'text'];

export function generate(shape, count) {
  const below = randomBelow(count);
  const token = () => below(2 ** 32).toString(36) + below(2 ** 16).toString(36);
  const record = () => {
    const key = shape === 'rewritten' ? '' : ` id="${token()}"`;
    const fields = [
      `<title>Title ${token()}</title>`,
      `<pages kind="a">${below(900)}</pages>`,
      `<row>R${below(30)}</row>`,
    ];
    return `\n  <book${key}>\n    ${fields.join('\n    ')}\n  </book>`;
  };
  const line = () => `\n${Array.from({ length: 11 }, token).join(' ')}`;
  const twin = () => `\n  <seat>${'\n    <taken by="nobody">no</taken>'.repeat(3)}\n  </seat>`;
  const olds = Array.from({ length: count }, { text: line, twins: twin }[shape] ?? record);
  let news = [...olds];
  for (let turn = 0; turn < count / 100; turn++) {
    const at = below(count);
    if (shape === 'twins') news[at] = olds[at].replace('>no<', '>yes<');
    else if (shape === 'text') news[at] = `${olds[at]}!`;
    else if (shape === 'records') {
      const taken = news[at];
      news[at] = [taken.replace('Title', 'New title'), taken + record(), '', ''][turn % 4];
      if (turn % 4 === 3) news[below(count)] += taken;
    }
  }
  if (shape === 'shuffled')
    news = news
      .map((each) => [below(2 ** 32), each])
      .sort(([a], [b]) => a - b)
      .map(([, each]) => each);
  if (shape === 'rewritten') news = olds.map(record);
  if (shape === 'reindented') news = olds.map((each) => each.replaceAll('  ', '\t'));
  return [olds, news].map((items) => `<library>${items.join('')}\n</library>\n`);
}
