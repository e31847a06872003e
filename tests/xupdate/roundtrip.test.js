import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyPatch, createPatch } from '../../dist/index.js';
import { read } from '../../dist/modules/xml/parse/read.js';
import { write } from '../../dist/modules/xupdate/apply/apply.js';
import { Editor } from '../../dist/modules/xupdate/apply/editor.js';
import { readScript } from '../../dist/modules/xupdate/apply/read-script.js';
import { Run } from '../../dist/modules/xupdate/apply/run.js';
import { contentOf } from '../support/canonical.js';
import { pair } from '../support/documents.js';
import { holds } from '../support/property.js';

/** Applies a patch as a processor would that leaves adjacent texts apart. `finish` is what joins them. */
function applyWithoutJoining(xml, patch) {
  const { finish } = Editor.prototype;
  Editor.prototype.finish = () => {};
  try {
    const base = read(xml, 'document');
    return write(new Run(base, readScript(patch, {}), {}), base).text;
  } finally {
    Editor.prototype.finish = finish;
  }
}

test('a patch gives the new document, whether or not the applier joins adjacent text', () => {
  holds(
    pair,
    ([oldXml, newXml]) => {
      const patch = createPatch(oldXml, newXml, { verify: false });
      deepStrictEqual(contentOf(applyPatch(oldXml, patch)), contentOf(newXml));
      deepStrictEqual(contentOf(applyWithoutJoining(oldXml, patch)), contentOf(newXml));
      assert.ok(Buffer.byteLength(patch) <= Buffer.byteLength(newXml) + 1024);
    },
    1000,
  );
});

const SAVERS = [
  (xml) => Buffer.from(xml),
  (xml) => Buffer.from(`\uFEFF${xml.replaceAll('\n', '\r\n')}`),
  (xml) => Buffer.from(`\uFEFF<?xml version="1.0" encoding="UTF-16"?>\n${xml}`, 'utf16le'),
  (xml) =>
    Buffer.from(
      `<?xml version='1.0' encoding='ISO-8859-1'?>\r${xml.replaceAll('😀', 'ÿ').replaceAll('\n', '\r')}`,
      'latin1',
    ),
];

test('with bytes, a patch gives the new file and its undo the old one, however each is saved', () => {
  const saver = fc.nat(SAVERS.length - 1);
  holds(fc.tuple(pair, saver, saver), ([[oldXml, newXml], oldWay, newWay]) => {
    const [before, after] = [SAVERS[oldWay](oldXml), SAVERS[newWay](newXml)];
    const patched = applyPatch(before, createPatch(before, after, { bytes: true, verify: false }));
    assert.ok(after.equals(patched));
    assert.ok(before.equals(applyPatch(patched, createPatch(patched, before, { bytes: true }))));
  });
});

test('a patch fits a copy of its base that is saved another way', () => {
  holds(fc.tuple(pair, fc.boolean()), ([[oldXml, newXml], bytes]) => {
    const patched = applyPatch(SAVERS[1](oldXml), createPatch(oldXml, newXml, { bytes }));
    deepStrictEqual(contentOf(patched), contentOf(newXml));
  });
});

test('the exact search gives a working patch too', () => {
  holds(pair, ([oldXml, newXml]) => {
    fc.pre(oldXml.split('<').length + newXml.split('<').length < 50);
    deepStrictEqual(contentOf(applyPatch(oldXml, createPatch(oldXml, newXml, { exact: true }))), contentOf(newXml));
  });
});

test.run();
