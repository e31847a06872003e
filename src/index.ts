// The entry `xupdiff`: the core, with XPath 3.1 and the code pages.
import loadCodePages from './platform/packages/iconv-lite.cjs';
import { codePages } from './xml/encoding/charset.js';
import { xpath3 } from './xpath-eval/environment.js';
import { evaluateXPath3 } from './xpath-eval/xpath3/evaluate.js';

codePages.provide(loadCodePages);
xpath3.provide(evaluateXPath3);

export * from './core.js';
