// `xpath` knows the names of XML 1.0 before its fifth edition, so it cannot select an element named in Sinhala or
// Ethiopic, which our parser reads. The ranges of the fifth edition are also far shorter than its tables.
import { mender } from './mender.js';

// The package asks about UTF-16 code units, so the planes up to U+EFFFF are given as their surrogates.
const START = String.raw`A-Za-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uDB7F\uF900-\uFDCF\uFDF0-\uFFFD`;
const REST = String.raw`${START}\w.\xB7\u0300-\u036F\u203F\u2040\uDC00-\uDFFF-`;

const testOf = (name, ranges) => [
  name,
  new RegExp(`(?<=Utilities.${name} = function \\(c\\) {)[^;]*`),
  `return /[${ranges}]/.test(String.fromCharCode(c))`,
];

export const mendXpath = mender('xpath', [
  testOf('isLetter', START),
  testOf('isNCNameChar', REST),
  // The package's DOM 3 interface is of no use here, and would install itself on a host's global `document`.
  ['the DOM 3 interface', /\/\/ XPathExpression \/.*installDOM3XPathSupport\(exports, new XPathParser\(\)\);/s, ''],
  ['its export', 'XPathResult: XPathResult,', ''],
  ['the functions built on it', /exports\.select = function.*exports\.select\(e, doc, true\);\s*};/s, ''],
]);
