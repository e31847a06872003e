// Measurements within one process.
import { createPatch, diff } from '../dist/index.js';
import { editedPair } from '../tests/support/trees.js';
import { generate } from './generate.js';
import { median, megabytesHeld, row } from './measure.js';

export function library() {
  row(['In one process', 'Result'], true);
  const pair = generate('records', 240);
  const times = new Float64Array(10_000);
  const held = [];
  for (const turn of times.keys()) {
    // A new name each time would show in any table that outlives a call.
    const [oldXml, newXml] = pair.map((xml) => xml.replaceAll('library', `library${turn}`));
    const start = performance.now();
    createPatch(oldXml, newXml);
    times[turn] = performance.now() - start;
    if ([1_000, 5_000, 10_000].includes(turn + 1)) held.push(megabytesHeld());
  }
  row(['`createPatch` on a 30 KB pair, median of 10,000', `${median(times).toFixed(1)} ms`]);
  row(['Memory held after 1,000, 5,000 and 10,000 of those', held.join(', ')]);
  for (const withText of [false, true]) {
    const total = (exact) =>
      Array.from({ length: 200 }, (_, seed) => diff(...editedPair(seed, withText), { exact }).stats.retained).reduce(
        (a, b) => a + b,
      );
    const [found, best] = [total(false), total(true)];
    const what = `Relations retained by the default match and by \`exact\`, 200 edited trees ${withText ? 'with' : 'without'} text`;
    row([what, `${found} of ${best}, ${((100 * found) / best).toFixed(1)}%`]);
  }
}
