import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { query } from '../../../dist/index.js';
import { cases } from './cases.js';

const XML = '<r z="0" a="9"><i k="1"><v>1</v><i><v>2</v></i><v>3</v></i><i k="2"><v>4</v></i><i/><i k="1"/></r>';

cases(
  'paths keep their meaning',
  [
    ['//v/string()', '1', '2', '3', '4'],
    ['//i/v/string()', '1', '2', '3', '4'],
    ['//v[1]/string(), (//v)[1]/string()', '1', '2', '4', '1'],
    ['//v[position() = last()]/string()', '2', '3', '4'],
    ['//v[1 + 1]/string(), let $n := 2 return //v[$n]/string()', '3', '3'],
    ['//v[. > 1][1]/string()', '2', '3', '4'],
    ['count(/r/i[position() > 3 and position() = last()])', 1],
    ['(1 to 5) ! (if (. = 5) then last() else ())', 5],
    ['"//v" (: //v :)', '//v'],
    ['/r/@*/name(), (/r/@a | /r/@z) ! name()', 'z', 'a', 'z', 'a'],
    ['reverse(//v)/string(), reverse(//v)/. ! string()', '4', '3', '2', '1', '1', '2', '3', '4'],
    ['//v/../name(), (//v)[2]/ancestor::*[1]/v/string()', 'i', 'i', 'i', '2'],
    ['(//v except //i/i/v) ! string(), (//v intersect //i/i/*) ! string()', '1', '3', '4', '2'],
    ['/r << /r/@a, /r/@a >> /r/i[1], /r << ()', true, false],
    ['count(innermost(//i)), count(outermost(//i))', 4, 4],
    ['count(parse-xml("<a><b/></a>")//* | //v | //v)', 6],
    ['/r/(i, 1)', /XPTY0018/],
    ['(1, 2)/string()', /XPTY0019/],
    ['//v | 1', /XPTY0004/],
  ],
  XML,
);

test('random paths select the same nodes, in the same order, as in XPath 1.0', () => {
  const axes = 'child descendant descendant-or-self self parent ancestor following-sibling preceding-sibling';
  const step = fc.tuple(
    fc.constantFrom('/', '//'),
    fc.constantFrom('', '', '', ...axes.split(' ').map((axis) => `${axis}::`)),
    fc.constantFrom('i', 'v', '*'),
    fc.constantFrom('', '', '[1]', '[last()]', '[@k]', '[v]', '[position() > 1]', "[@k = '1'][1]", '[count(v)]'),
  );
  const path = fc
    .tuple(fc.array(step, { minLength: 1, maxLength: 3 }), fc.constantFrom('', '/@*', '//@k', '//text()'))
    .map((parts) => parts.flat(2).join(''));
  const property = fc.property(fc.array(path, { minLength: 1, maxLength: 2 }), (paths) => {
    const select = (xpath) => query(XML, `(${paths.join(' | ')})`, { xpath }).map((node) => node.path);
    assert.equal(select('3.1'), select('1.0'));
  });
  fc.assert(property, { numRuns: 500, seed: 1 });
});

test.run();
