import { cases } from './cases.js';

cases(
  'functions on nodes',
  [
    ['static-base-uri(), document-uri(/), document-uri(), base-uri(/)'],
    ['base-uri(/r), //b/base-uri(), base-uri(//b/@id)', 'http://a/b/', 'http://a/c/d', 'http://a/c/d'],
    ['nilled(/r), /r/nilled(), nilled(/)', false, false],
    ['id("y x")/name(), element-with-id("y", /r)/name(), element-with-id("z")', 'p:a', 'b', 'b'],
    ['//b/lang("EN"), lang("en-gb", /r), lang("e", /r), lang("en", /)', true, true, false, false],
    ['sort(in-scope-prefixes(//p:a))', '', 'p', 'xml'],
    ['("p", "", "q") ! namespace-uri-for-prefix(., parse-xml("<a xmlns:p=\'urn:p\'/>")/*)', 'urn:p'],
    ['namespace-uri-for-prefix((), //p:a), namespace-uri(()), //p:a/namespace-uri()', 'urn:d', '', 'urn:p'],
    ['resolve-QName("p:n", /r) eq QName("urn:p", "n"), resolve-QName((), /r)', true],
    ['namespace-uri-from-QName(resolve-QName("hello", //p:a))', 'urn:d'],
    ['resolve-QName("q:n", /r)', /FONS0004/],
    ['resolve-QName("1", /r)', /FOCA0002/],
  ],
  `<r xmlns:p="urn:p" xml:base="http://a/b/" xml:lang="en-GB">
    <p:a xmlns="urn:d" xml:id="x"/><b id="y" xml:base="../c/d"/>
  </r>`,
);

cases('parsing and serializing', [
  ['parse-xml("<alpha>abcd</alpha>")/alpha, parse-xml(())', '<alpha>abcd</alpha>'],
  ['parse-xml-fragment("He was <i>so</i> kind")/node()', 'He was ', '<i>so</i>', ' kind'],
  ['count(parse-xml-fragment("")/node()), parse-xml-fragment(" ") instance of document-node()', 0, true],
  [`parse-xml-fragment('<?xml version="1.0" encoding="utf8"?><a/>')/a`, '<a/>'],
  ['serialize(parse-xml-fragment("a<b/>")), serialize((1, "<", /r))', 'a<b/>', '1 &lt;<r/>'],
  ['parse-xml("<a>")', /FODC0006/],
  [`parse-xml-fragment('<?xml version="1.0" encoding="utf8" standalone="yes"?><a/>')`, /FODC0006/],
  ['serialize(1, map { "method": "json" })', /supports no parameters/],
]);

const FN = 'xmlns="http://www.w3.org/2005/xpath-functions"';
const toJson = (name, content) => `xml-to-json(parse-xml('<${name} ${FN}>${content}</${name}>'))`;

cases('JSON', [
  [
    `json-to-xml('{"x": 1e0, "y": [true, null, "a"]}')`,
    `<map ${FN}><number key="x">1e0</number><array key="y"><boolean>true</boolean><null/><string>a</string></array></map>`,
  ],
  [
    `json-to-xml('{"x\\n": "\\\\", "y": "\\u0025"}', map { "escape": true() })`,
    `<map ${FN}><string key="x\\n" escaped-key="true" escaped="true">\\\\</string><string key="y">%</string></map>`,
  ],
  [
    `string(json-to-xml('{"b":1,"b":2}')), string(json-to-xml('{"b":1,"b":2}', map { "duplicates": "use-first" }))`,
    '12',
    '1',
  ],
  [`parse-json('{"a":1,"a":2}'), parse-json('{"a":1,"a":2}', map { "duplicates": "use-last" })`, { a: 1 }, { a: 2 }],
  [
    `parse-json('["\\u0000", null, {"nodeType": 1}]'), parse-json(()), parse-json("null")`,
    ['\uFFFD', null, { nodeType: 1 }],
  ],
  [`parse-json('{"a":1,"a":2}', map { "duplicates": "reject" })`, /FOJS0003/],
  [`parse-json('1', map { "fallback": upper-case#1 })`, /FOJS0005/],
  ['json-to-xml("[1,]")', /FOJS0001/],
  [toJson('array', '<number>1</number><string>is</string><boolean>1</boolean>'), '[1,"is",true]'],
  [toJson('map', '<number key="Sunday">1</number> <null key="a/b"/>'), '{"Sunday":1,"a\\/b":null}'],
  [toJson('array', '<string escaped="1">\\u0041"</string><number>1000000</number>'), '["\\u0041\\"",1.0E6]'],
  [`xml-to-json(json-to-xml('{"a":[1],"b":{}}'), map { "indent": true() })`, '{\n  "a": [\n    1\n  ],\n  "b": {}\n}'],
  [toJson('map', '<null/>'), /FOJS0006/],
  [toJson('map', '<null key="a"/><null key="a"/>'), /FOJS0006/],
  [toJson('number', 'INF'), /FOJS0006/],
  ['xml-to-json(/r)', /FOJS0006/],
  [toJson('array', '<string escaped="true">\\x</string>'), /FOJS0007/],
]);
