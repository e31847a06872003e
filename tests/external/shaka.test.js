import { readFileSync } from 'node:fs';
import { JSDOM } from 'jsdom';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createPatch } from '../../dist/index.js';
import { workspace } from '../support/cli.js';

const space = workspace({ 'package.json': '{}' });
let shaka;
let toBuffer;

test.before(() => {
  assert.is(space.spawn('npm', ['install', '--prefer-offline', '--ignore-scripts', 'shaka-player@5.3.8']).status, 0);
  const { window } = new JSDOM('', { runScripts: 'outside-only', url: 'http://localhost/' });
  Object.assign(window, { TextDecoder, TextEncoder, console: { ...console, log() {}, info() {}, warn() {} } });
  window.eval(readFileSync(space.path('node_modules/shaka-player/dist/shaka-player.dash-es2021.debug.js'), 'utf8'));
  ({ shaka } = window);
  shaka.polyfill.installAll();
  toBuffer = (text) => window.Uint8Array.from(Buffer.from(text)).buffer;
});

/** The last segment that Shaka Player knows after it has been given these answers in turn. */
async function lastSegmentAfter(answers) {
  const { NetworkingEngine } = shaka.net;
  NetworkingEngine.registerScheme('memory', (uri) =>
    shaka.util.AbortableOperation.completed({ uri, originalUri: uri, headers: {}, data: toBuffer(answers.shift()) }),
  );
  const settings = new shaka.Player().getConfiguration();
  const [networkingEngine, parser] = [new NetworkingEngine(), new shaka.dash.DashParser()];
  networkingEngine.configure?.(settings.networking);
  parser.configure(settings.manifest, () => false);
  const player = new Proxy({ networkingEngine }, { get: (own, name) => own[name] ?? (() => {}) });
  const { video } = (await parser.start('memory://live/manifest', player)).variants[0];
  await video.createSegmentIndex();
  while (answers.length > 0) await parser.update();
  const [uri] = Array.from(video.segmentIndex).filter(Boolean).at(-1).getUris();
  await parser.stop();
  return uri.split('/').at(-1);
}

const available = new Date(Date.now() - 100_000).toISOString();
const template = (id, step) => `<SegmentTemplate media="${id}-$Number$.m4s" initialization="i.mp4" timescale="1"
  startNumber="${step + 1}"><SegmentTimeline><S t="${2 * step}" d="2" r="4"/></SegmentTimeline></SegmentTemplate>`;
const video = (inner) =>
  `<AdaptationSet id="1" mimeType="video/mp4">${inner}<Representation id="v" bandwidth="9" codecs="avc1.42c01e"/></AdaptationSet>`;
const period = (id, start, content) => `<Period id="${id}" start="PT${start}S">${content}</Period>`;

for (const [what, periodsAt, last] of [
  ['a new first number', (step) => period('a', 0, video(template('a', step))), 'a-7.m4s'],
  [
    'a change that needs the whole period',
    (step) => period('a', 0, video(`<SupplementalProperty schemeIdUri="u" value="${step}"/>${template('a', step)}`)),
    'a-7.m4s',
  ],
  [
    'an edit of a period that it has been given whole',
    (step) =>
      period('a', 0, video(`<SupplementalProperty schemeIdUri="u" value="${step > 0}"/>${template('a', step)}`)),
    'a-7.m4s',
  ],
  ['a timeline that belongs to the period', (step) => period('a', 0, template('a', step) + video('')), 'a-7.m4s'],
  ['a period in the place of another', (step) => period(`p${step}`, 10 * step, video(template(step, 0))), '2-5.m4s'],
  [
    'a change of the later of two periods',
    (step) => period('a', 0, video(template('a', 0))) + period('b', 10, template('b', step) + video('')),
    'b-7.m4s',
  ],
]) {
  test(`Shaka Player follows ${what}`, async () => {
    const manifest = (step) => `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" id="live" type="dynamic"
      availabilityStartTime="${available}" publishTime="2030-01-01T00:00:0${step}Z" minimumUpdatePeriod="PT500S"
      timeShiftBufferDepth="PT600S" minBufferTime="PT1S"><PatchLocation>patch${step}</PatchLocation>${periodsAt(step)}
      <Metrics metrics="none"/></MPD>`;
    const patches = [1, 2].map((step) => createPatch(manifest(step - 1), manifest(step), { format: 'dash' }));
    assert.is(await lastSegmentAfter([manifest(0), ...patches]), last, patches[0]);
  });
}

test.run();
