// A worker process of `xupdiff/async`. Its argument is the bytes of memory that it may take.
import { deserialize, serialize } from 'node:v8';
import * as threads from 'node:worker_threads';
import * as library from './index.js';
import { guard } from './platform/guard.js';
import type { AllOptions, Format, ParsedDocument, RenderOptions, Warning, XmlInput } from './types/options.js';
import type { WorkerAnswer } from './workers/child.js';
import { pack, type Reply, type Request, unpack } from './workers/wire.js';

type Job = (args: XmlInput[], options: AllOptions) => unknown;

const JOBS: Readonly<Record<string, Job>> = {
  parse: ([xml], options) => packed(library.parse(xml, options)),
  createPatch: ([oldXml, newXml], options) => library.createPatch(oldXml, newXml, options),
  applyPatch: ([xml, patch], options) => packed(library.applyPatch(xml, patch, options)),
  verifyPatch: ([oldXml, patch, newXml], options) => library.verifyPatch(oldXml, patch, newXml, options),
  describePatch: ([patch], options) => library.describePatch(patch, options),
  assertXmlEqual: ([actual, expected], options) => library.assertXmlEqual(actual, expected, options),
  query: ([xml, expression], options) => library.query(xml, expression as string, options),
  edit: ([xml, edits], options) => packed(library.edit(xml, edits as unknown as library.Edit[], options)),
  tidy: ([xml], options) => packed(library.tidy(xml, options)),
  diff: (args, options) => ({ ...diffFrom(args, options) }),
  render: (args, options) => library.render(diffFrom(args, options), args[3] as Format, args[4] as RenderOptions),
  applyWhatFits([xml, patch], options) {
    const result = library.applyWhatFits(xml, patch, options);
    return { ...result, document: packed(result.document) };
  },
  merge([base, ours, theirs], options) {
    const { document, conflicts } = library.merge(base, ours, theirs, options);
    // A document with conflict markers has no fingerprint.
    return { document: conflicts.length === 0 ? packed(document) : pack(document), conflicts };
  },
};

function diffFrom([oldXml, newXml, picks]: XmlInput[], options: AllOptions): library.Diff {
  const picked = (result: library.Diff, indexes: number[]): library.Diff =>
    library.pick(
      result,
      indexes.map((at) => result.changes[at]),
    );
  return (picks as unknown as number[][]).reduce(picked, library.diff(oldXml, newXml, options));
}

function packed(document: unknown): unknown {
  return pack(document, (parsed) => (parsed as ParsedDocument).fingerprint);
}

function answer({ name, args, options }: Request): Reply {
  const warnings: Warning[] = [];
  const own = {
    ...options,
    base: unpack(options.base, options) as XmlInput,
    onWarning: (each: Warning) => void warnings.push(each),
  };
  try {
    return { result: JOBS[name](unpack(args, options) as XmlInput[], own), warnings };
  } catch (error) {
    if (!(error instanceof library.XupdiffError)) return { failure: error, warnings };
    return { error: { ...error }, warnings };
  }
}

const most = Number(process.argv[2]);
/** What V8 takes beyond the objects themselves, in bytes: for the young generation, compiled code and the guard. */
const OVERHEAD = 64 * 2 ** 20;
const idleSize = process.memoryUsage.rss() + OVERHEAD;
guard(threads, process.ppid, idleSize + most);
process.on('message', (request: Uint8Array) => {
  const reply = serialize(answer(deserialize(request)));
  process.send?.({ reply, isSpent: process.memoryUsage.rss() > idleSize + most / 4 } satisfies WorkerAnswer);
});
