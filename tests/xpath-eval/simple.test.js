import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { XmlNode } from '../../dist/modules/xml/edit/node.js';
import { read } from '../../dist/modules/xml/parse/read.js';
import { environmentFor } from '../../dist/modules/xpath-eval/options.js';
import { evaluateSimple } from '../../dist/modules/xpath-eval/simple.js';
import { parseSimple } from '../../dist/modules/xpath-eval/simple-syntax.js';
import { withElementNames } from '../../dist/modules/xpath-eval/tokens.js';
import { compileXPath1 } from '../../dist/modules/xpath-eval/xpath1.js';
import { model, xmlOf } from '../support/documents.js';
import { holds } from '../support/property.js';

const one = fc.constantFrom;
const joined = (...parts) => fc.tuple(...parts).map((all) => all.join(''));
const field = fc.oneof(
  one('.', '@id', '@k', '@p:k', 'a', 'b/@v', '*/a', 'text()', '*/text()', 'node()'),
  one('*[2]', 'a[1]/@k', "*[@k='1']", '*[@p:k]/@id', "*[a[1]='x']"),
);
const value = one("'1'", "'2'", "''", "'x'", '"y z"', "'stretch'", `concat('y'," ",'z')`);
const condition = fc.oneof(
  joined(one('['), field, one('=', ' = '), value, one(']')),
  joined(one('[contains(', '[starts-with('), field, one(',', ', '), value, one(')]')),
  joined(one('['), field, one(']')),
  one(''),
);
const nodeTest = one('*', '*', 'a', 'b', 'p:a', 'node()', 'text()', 'comment()');
const position = one('', '', '[1]', '[2]', '[last()]', '[position()>=2 and position()<=3]');
const step = fc.oneof(
  joined(one('/', '/', '/following-sibling::', '/preceding-sibling::', '/self::'), nodeTest, condition, position),
  joined(one('//'), nodeTest, condition, condition),
);
const path = joined(
  one('/*', '//*', '//a'),
  fc.array(step, { maxLength: 2 }).map((all) => all.join('')),
  one('', '', '/@k', '//@id'),
);
const expression = fc.oneof(path, joined(path, one('|'), path), joined(one('count('), path, one(')')));

test('what runs natively gives what the general engine does, as parsed and after an edit', () =>
  holds(
    fc.tuple(model, fc.array(expression, { minLength: 5 }), fc.nat(50)),
    ([{ root }, xpaths, edited]) => {
      // Long enough to get an index.
      const children = Array.from({ length: edited % 5 === 0 ? 12 : 1 }, () => root.children)
        .flat()
        .slice(0, 40);
      const document = XmlNode.of(read(xmlOf({ before: [], root: { ...root, children }, after: [] }), 'document'), 0);
      const environment = environmentFor({ namespaces: { p: 'urn:1' } });
      for (let round = 0; round < 3; round++) {
        for (const xpath of xpaths) {
          const found = evaluateSimple(parseSimple(xpath, '1.0'), document, environment);
          const wanted = compileXPath1(xpath)(document, environment);
          assert.ok(found.length === wanted.length && found.every((item, at) => item === wanted[at]), xpath);
        }
        const attributes = compileXPath1('//@*')(document, environment);
        if (round === 1) attributes[edited % attributes.length]?.setValue('1');
      }
    },
    100,
  ));

test('an index of values stays right through any edits', () => {
  const digit = fc.nat(2);
  const xpaths = (v) => [
    `/r/a[@k='${v}']`,
    `//a[@k='${v}']`,
    `/r/*[b='${v}'][@k='1']`,
    `//*[.='${v}']`,
    `//a[a/@k='${v}'][b]`,
    `//a[*[@k='1']/b[1]='${v}']`,
  ];
  const made = (xml) => XmlNode.of(read(xml, 'document'), 0).firstChild.clone();
  const record = (v) => `<a k="${v}"><b>${v}</b><a k="1"><b>2</b></a></a>`;
  const EDITS = [
    (node, v) => node.select('@k')[0]?.setValue(v),
    (node, v) => node.select('text()')[0]?.setValue(v),
    (node) => node.select('@k')[0]?.remove(),
    (node, v) => node.insert(made(record(v)).select('@k')[0].clone()),
    (node, v) => node.parentNode.insert(made(record(v)), node),
    (node, v) => node.insert(XmlNode.text(v)),
    (node) => node.remove(),
    (node) => node.removeChildren(),
    (node) => node.rename(made('<b/>').xmlName),
    (node, v, root) => {
      node.remove();
      node.select('@k')[0]?.setValue(v);
      root.insert(node, root.firstChild);
    },
  ];
  return holds(
    fc.array(fc.tuple(fc.nat(EDITS.length - 1), fc.nat(), digit), { minLength: 15, maxLength: 30 }),
    (edits) => {
      const document = XmlNode.of(read(`<r>${[0, 1, 2, 1, 0].map(record).join('')}</r>`, 'document'), 0);
      const environment = environmentFor({});
      for (const [kind, at, value] of edits) {
        const elements = compileXPath1('/r//*')(document, environment);
        if (elements.length > 0) EDITS[kind](elements[at % elements.length], String(value), document.firstChild);
        for (const xpath of [0, 1, 2].flatMap(xpaths)) {
          const found = evaluateSimple(parseSimple(xpath, '1.0'), document, environment);
          const wanted = compileXPath1(xpath)(document, environment);
          assert.ok(found.length === wanted.length && found.every((item, n) => item === wanted[n]), xpath);
        }
      }
    },
    40,
  );
});

test('only the names of elements are rewritten', () => {
  const marked = (xpath) => withElementNames(xpath, (local) => `<${local}>`);
  assert.is(marked('div div div'), '<div> div <div>');
  assert.is(marked("//a[@b='c' and (d or $e)]/child::f/p:g"), "//<a>[@b='c' and (<d> or $e)]/child::<f>/p:g");
  assert.is(marked('count(*) * a - attribute::b | text()/../c-d'), 'count(*) * <a> - attribute::b | text()/../<c-d>');
});

test.run();
