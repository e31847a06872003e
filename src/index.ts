// The entry `xupdiff`: the core, with all its optional parts.
import { merger } from './api/apply.js';
import { mergeTrees } from './merge/merge.js';
import loadCodePages from './platform/packages/iconv-lite.cjs';
import { codePages } from './xml/encoding/charset.js';
import { writeDashPatch } from './xml-patch/dash.js';
import { readXmlPatch } from './xml-patch/read.js';
import { writeXmlPatch } from './xml-patch/write.js';
import { xpath3 } from './xpath-eval/environment.js';
import { evaluateXPath3 } from './xpath-eval/xpath3/evaluate.js';
import { xmlPatchReader } from './xupdate/apply/read-script.js';
import { dashWriter, xmlPatchWriter } from './xupdate/write/create.js';

codePages.provide(loadCodePages);
xpath3.provide(evaluateXPath3);
merger.provide(mergeTrees);
xmlPatchReader.provide(readXmlPatch);
xmlPatchWriter.provide(writeXmlPatch);
dashWriter.provide(writeDashPatch);

export * from './core.js';
