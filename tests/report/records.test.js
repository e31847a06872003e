import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diff, render } from '../../dist/index.js';
import { workspace } from '../support/cli.js';

const view = (format, old, fresh, options) => render(diff(old, fresh, options), format);
const rows = (...pair) =>
  view('csv', ...pair)
    .split('\r\n')
    .slice(1, -1);
const item = (sku, price = 1, more = '') => `\n <item sku="${sku}"><price>${price}</price>${more}</item>`;
const shop = (...items) => `<shop>${items.join('')}\n</shop>`;
const [A, B, C, D] = ['a', 'b', 'c', 'd'].map((sku) => item(sku));
const LONG = 'Ships within three working days and can be returned free of charge';
const TERMS = `<terms>${LONG}</terms>`;

for (const [what, old, fresh, expected, options] of [
  ['a changed field', shop(A, B), shop(A, item('b', 2)), ['changed,item,b,price,1,2']],
  ['each field of an added record', shop(A, B), shop(A, B, C), ['added,item,c,sku,,c', 'added,item,c,price,,1']],
  ['each field of a removed one', shop(A, B, C), shop(A, B), ['removed,item,c,sku,c,', 'removed,item,c,price,1,']],
  ['a move', shop(A, B, C), shop(B, C, A), ['moved,item,a,,,']],
  ['an empty field that comes', shop(A, B), shop(A, item('b', 1, '<sold/>')), ['changed,item,b,sold,,<sold/>']],
  ['a change outside any record', '<r v="1"><t>x</t></r>', '<r v="2"><t>x</t></r>', ['changed,,,/r/@v,1,2']],
  ['no indentation', shop(A, B), shop(A, B).replaceAll('\n', '\n  '), []],
  ['nothing that is ignored', shop(A, B), shop(A, item('b', 2)), [], { ignore: ['//price'] }],
  [
    'text with markup as one field',
    shop(A, item('b', 1, '<note>Press <b>Save</b> now</note>')),
    shop(A, item('b', 1, '<note>Press <b>Open</b> soon</note>')),
    ['changed,item,b,note,Press <b>Save</b> now,Press <b>Open</b> soon'],
  ],
  [
    'a field of both, if a removed and an added record share a long text',
    shop(item('a', 1, TERMS), item('b', 2, TERMS), item('c', 3, TERMS)),
    shop(item('b', 2, TERMS), item('c', 3, TERMS), item('d', 4, TERMS)),
    ['removed,item,a,sku,a,', 'removed,item,a,price,1,', `removed,item,a,terms,${LONG},`].concat([
      'added,item,d,sku,,d',
      'added,item,d,price,,4',
      `added,item,d,terms,,${LONG}`,
    ]),
  ],
  [
    'a value that goes to another record as lost by one and gained by the other',
    shop(item('a', 1, '<img>a1</img><img>a2</img>'), item('b', 1, '<img>b1</img>')),
    shop(item('a', 1, '<img>a1</img>'), item('b', 1, '<img>b1</img><img>a2</img>')),
    ['changed,item,a,img,a2,', 'changed,item,b,img,,a2'],
  ],
  [
    'an element that is only a key as a field',
    shop(item('a', 1, '<role id="x"/><role id="y"/>'), item('b', 1, '<role id="z"/>')),
    shop(item('a', 1, '<role id="x"/>'), item('b', 1, '<role id="z"/>')),
    ['changed,item,a,role/@id,y,'],
  ],
  [
    'the keys of the records between which a record moves',
    shop(item('a', 1, '<part id="x" n="1"/><part id="y" n="2"/>'), item('b', 1, '<part id="z" n="3"/>')),
    shop(item('a', 1, '<part id="x" n="1"/>'), item('b', 1, '<part id="z" n="3"/><part id="y" n="2"/>')),
    ['moved,part,y,,item a,item b'],
  ],
  [
    'an attribute apart from a child of its name',
    shop(A, item('b', 1, '<sku>x</sku>').replace('<item', '<item price="1"')),
    shop(A, item('b', 2, '<sku>x</sku>').replace('<item', '<item price="3"')),
    ['changed,item,b,./@price,1,3', 'changed,item,b,price,1,2'],
  ],
  [
    'a column of a dump by its name',
    ...['Oslo', 'Bern'].map(
      (city) =>
        `<t>${[1, 2, 3].map((id) => `<row><field name="id">${id}</field><field name="city">${id === 2 ? city : 'Rome'}</field></row>`).join('')}</t>`,
    ),
    ['changed,row,2,city,Oslo,Bern'],
  ],
  [
    'a key that recurs after that of the outer record',
    ...[1, 9].map(
      (count) =>
        `<r>${[7, 8].map((id) => `<order id="${id}">${[1, 2].map((n) => `<line id="${n}"><of>x</of><count>${id + n === 10 ? count : 1}</count></line>`).join('')}</order>`).join('')}</r>`,
    ),
    ['changed,line,8 / 2,count,1,9'],
  ],
  [
    'the records that `keys` names',
    '<r><only><code>k</code><v>1</v></only></r>',
    '<r><only><code>k</code><v>2</v></only></r>',
    ['changed,only,k,v,1,2'],
    { keys: { only: 'code' } },
  ],
])
  test(`the CSV shows ${what}`, () => assert.equal(rows(old, fresh, options), expected));

test('a cell is quoted where it must be, and is never a formula', () => {
  for (const [value, cell] of [
    ['=1+1', "'=1+1"],
    [' @x', "' @x"],
    ['-2+3', "'-2+3"],
    ['-2.5', '-2.5'],
    ['a;=b', '"a;=b"'],
    ['é "x",\ny', '"é ""x"",\ny"'],
  ])
    assert.equal(rows(shop(A, B), shop(A, item('b', value))), [`changed,item,b,price,1,${cell}`]);
});

test('the CSV of two folders has the file first', () => {
  const space = workspace({ 'a/f.xml': shop(A, B), 'b/f.xml': shop(A, item('b', 2)), 'b/g.xml': '<r/>' });
  assert.is(
    space.run('--format csv a b').stdout,
    '\uFEFFfile,change,record,key,field,old,new\r\nf.xml,changed,item,b,price,1,2\r\ng.xml,added,,,,,\r\n',
  );
});

test('the summary counts records, and has the commonest field first', () => {
  const fresh = shop(item('a', 1, '<note>n</note>'), item('b', 2), item('c', 3), item('e', 70), item('f', 80));
  assert.is(
    view('summary', shop(A, B, C, D), fresh),
    'item: 2 added, 1 removed, 3 changed, of 5 (4 before); known by sku\n  price  2\n  note   1\n',
  );
});

test('`changed` keeps changed and added records as they are written, and none that only moved', () => {
  const changed = `\n <item  sku='c'><price>2</price></item>`;
  assert.is(view('changed', shop(A, B, C), shop(B, changed, A, D)), shop(changed, D));
});

test('a change names its record', () => {
  const { changes } = diff(shop(A, B), shop(A, item('b', 2)).replace('<shop', '<shop v="1"'));
  assert.equal(
    changes.map(({ record }) => record),
    [null, { name: 'item', key: 'b', field: 'price' }],
  );
});

test('an export that is only shuffled says so', () => {
  for (const format of ['text', 'summary']) {
    assert.match(view(format, shop(A, B, C, D), shop(D, C, B, A)), '--unordered');
    assert.not.match(view(format, shop(A, B, C, D), shop(D, C, B, item('a', 2))), '--unordered');
  }
});

const log = Array.from({ length: 21 }, (_, at) => `<e><level>INFO</level><msg>m${at % 4}</msg><h>h${at % 3}</h></e>`);

test('so does one whose records repeat', () => {
  assert.match(view('summary', shop(...log), shop(...log.toReversed())), '--unordered');
});

test('where order does not count, a record that repeats is never an edit of another', () => {
  const fresh = shop(...log.toReversed()).replace('INFO', 'WARN');
  assert.is(view('stat', shop(...log), fresh, { unordered: true }), '1 updated\n');
});

test('a row shows an empty attribute that is added, a new namespace, and a bare reference', () => {
  const rowsOf = (old, fresh) => render(diff(old, fresh), 'csv').split('\r\n').slice(1, -1);
  const list = (first) => `<r>${first}<i id="b"/></r>`;
  assert.equal(rowsOf(list('<i id="a"/>'), list('<i id="a" sold=""/>')), ['changed,i,a,sold,,"sold="""""']);
  assert.match(
    rowsOf(list('<i id="a"><v xmlns="urn:a">1</v></i>'), list('<i id="a"><v xmlns="urn:b">1</v></i>')).join(),
    /urn:a}v,.*urn:b}v/,
  );
  const ways = (last) =>
    `<r>${['a', 'b', 'c'].map((id) => `<way id="${id}"><nd ref="n1"/><nd ref="n2"/>${id === 'c' ? last : ''}</way>`).join('')}</r>`;
  assert.equal(rowsOf(ways(''), ways('<nd ref="n3"/>')), ['changed,way,c,nd/@ref,,n3']);
});

test('`changed` keeps a record whole if it loses or changes a record that depends on it', () => {
  const order = (id, ...amounts) =>
    `<order id="${id}">${amounts.map((amount, at) => `<line id="${at + 1}" amount="${amount}"/>`).join('')}</order>`;
  const [old, fresh] = [
    [order('a', 5, 6), order('b', 7, 8), order('c', 9, 1)],
    [order('a', 5), order('b', 7, 2), order('c', 9, 1)],
  ];
  assert.is(view('changed', `<r>${old.join('')}</r>`, `<r>${fresh.join('')}</r>`), `<r>${fresh[0]}${fresh[1]}</r>`);
});

test('a dependent record that one owner loses and another gains is told under each', () => {
  const post = (id, ...names) =>
    `<post id="P-${id}"><title>${['Tea for two', 'Jam today', 'Figs in season'][id - 1]}</title>${names.map((name) => `<meta><key>${name}</key><of>${name}: ${LONG}</of><by>1</by></meta>`).join('')}</post>`;
  const [old, fresh] = [
    [post(1, 'views', 'likes', 'sticky'), post(2, 'views', 'likes'), post(3, 'views', 'likes')],
    [post(1, 'views', 'likes'), post(2, 'views', 'likes', 'sticky'), post(3, 'views', 'likes')],
  ].map((posts) => `<r>${posts.join('')}</r>`);
  const keyRows = rows(old, fresh).filter((row) => row.includes(',key,'));
  assert.equal(keyRows, ['removed,meta,P-1 / sticky,key,sticky,', 'added,meta,P-2 / sticky,key,,sticky']);
  assert.equal(view('changed', old, fresh).match(/P-\d/g), ['P-1', 'P-2']);
});

test('an order that loses a line stays, if keys recur in either version', () => {
  const order = (id, ...skus) => `<order id="${id}">${skus.map((sku) => item(sku)).join('')}</order>`;
  const [old, fresh] = [
    shop(order('x', 'a', 'b'), order('y', 'c', 'd')),
    shop(order('x', 'a'), order('y', 'c', 'd', 'a')),
  ];
  assert.match(view('changed', old, fresh), order('x', 'a'));
});

test('a record keeps its id, if a new one only takes over what it held', () => {
  const group = (id, ...items) => `<g id="${id}"><t>Group ${id}</t>${items.join('')}</g>`;
  const [one, two, three] = ['P-50001', 'P-50002', 'P-50003'].map((sku) =>
    item(sku, `${sku}.90`, `<ean>400${sku}</ean>`),
  );
  const old = shop(group(101, one), group(102, two, three));
  const fresh = shop(group(101), group(102, two, three), group(104, one, item('P-50004')));
  assert.match(view('summary', old, fresh), /^g: 1 added, of 3/m);
});

test('the summary says if two changed records have one key', () => {
  const stock = (price) =>
    shop(...Array.from({ length: 200 }, (_, at) => item(`s${at % 100}`, at % 100 === 1 ? at + price : 1)));
  assert.match(view('summary', stock(0), stock(5)), 'known by sku, which is not unique');
});

test('a date is the key only if it comes first, and not after a version', () => {
  const log = (note) =>
    `<r>${[3, 2, 1].map((n) => `<rev><v>0.${n}</v><on>2024-07-0${n}</on><by>${n === 2 ? note : 1}</by></rev>`).join('')}</r>`;
  assert.match(view('summary', log(1), log(2)), 'known by v\n');
});

test('the summary counts the old records under a parent that is renamed', () => {
  assert.match(view('summary', shop(A, B), shop(A, item('b', 2)).replaceAll('shop', 'store')), '1 changed, of 2;');
});

test.run();
