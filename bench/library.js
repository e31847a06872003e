// Measurements within one process.
import { JSDOM } from 'jsdom';
import { createPatch, diff, patchDom } from '../dist/index.js';
import { editedPair } from '../tests/support/trees.js';
import { generate } from './generate.js';
import { median, megabytesHeld, row } from './measure.js';

/** Each tool applies its own patch to a fresh DOM of jsdom. */
export async function liveDom() {
  const { DiffDOM, stringToObj } = await import('diff-dom').catch(() => ({}));
  const rootOf = (xml) => new JSDOM(xml, { contentType: 'text/xml' }).window.document.documentElement;
  const timed = ([oldXml, newXml], apply) => {
    const times = Array.from({ length: 5 }, () => {
      const root = rootOf(oldXml);
      const start = performance.now();
      apply(root);
      const time = performance.now() - start;
      return diff(root, rootOf(newXml)).equal ? time : Number.NaN;
    });
    return times.includes(Number.NaN) ? 'wrong result' : `${median(times).toFixed(1)} ms`;
  };
  row(['Patching a live DOM', 'patchDom', 'diff-dom'], true);
  for (const count of [240, 2400]) {
    const [oldXml, newXml] = generate('records', count);
    const patch = createPatch(rootOf(oldXml), rootOf(newXml));
    const peer = DiffDOM && new DiffDOM({ document: rootOf(oldXml).ownerDocument, caseSensitive: true });
    const its = peer?.diff(...[oldXml, newXml].map((xml) => stringToObj(xml.trim(), { caseSensitive: true })));
    const theirs = peer ? timed([oldXml, newXml], (root) => peer.apply(root, its)) : 'not installed';
    row([`${count} records, 1% changed or moved`, timed([oldXml, newXml], (root) => patchDom(root, patch)), theirs]);
  }
}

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
