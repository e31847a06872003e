import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge, query } from '../../dist/index.js';
import { scene } from '../support/linked.js';
import { holds } from '../support/property.js';

const OPTIONS = { ids: ['//@id'], refs: ['//@uses'] };
const BASE = '1=cloud 2=tree 3=rock sky:1 oak:2 hill:3';
const merged = (ours, theirs, options, base = BASE) =>
  merge(scene(base), scene(ours), scene(theirs), { ...OPTIONS, ...options });
const gives = (ours, theirs, wanted, base = BASE) =>
  assert.equal(merged(ours, theirs, {}, base), { document: scene(wanted), conflicts: [] });
const kindsOf = ({ conflicts }) => conflicts.map(({ kind }) => kind);

test("a new reference follows the other side's renumbering", () => {
  const [renumbered, longer] = ['1=tree 2=rock oak:1 hill:2', `${BASE} elm:2`];
  gives(renumbered, longer, `${renumbered} elm:1`);
  gives(longer, renumbered, `${renumbered} elm:1`);
});

test('two records that both took the next number each get their own', () =>
  gives('1=a 2=b x:2', '1=a 2=c y:2', '1=a 2=b x:2 3=c y:3', '1=a'));

test('a record that both add is there once, under our name', () =>
  gives('1=a 2=b x:2', '1=a 7=b y:7', '1=a 2=b x:2 y:2', '1=a'));

test('if both sides rename a record, ours wins', () =>
  gives('p=a q=b x:p', 'r=a s=b x:r y:s', 'p=a q=b x:p y:q', 'm=a n=b x:m'));

test('two new records with one name conflict', () => {
  const doc = (left, right) => `<r><a>${left}</a><b>${right}</b></r>`;
  const result = merge(doc('', ''), doc('<i uid="logo" n="1"/>', ''), doc('', '<j uid="logo" m="2"/>'), {
    ids: ['//@uid'],
  });
  assert.is(kindsOf(result)[0], 'key');
});

test('a new reference to a removed record conflicts, and either side leaves no reference dangling', () => {
  const [ours, theirs] = ['1=tree 2=rock oak:1 hill:2', `${BASE} fog:1`];
  assert.equal(kindsOf(merged(ours, theirs)), ['removal']);
  assert.is(merged(ours, theirs, { prefer: 'ours' }).document, scene(ours));
  assert.is(merged(ours, theirs, { prefer: 'theirs' }).document, scene('3=cloud 1=tree 2=rock oak:1 hill:2 fog:3'));
});

test('an old reference goes with its record, although the other side has edited another node', () =>
  gives('1=tree 2=rock oak:1 hill:2', BASE.replace('hill:3', 'hill:2'), '1=tree 2=rock oak:1 hill:1'));

test('an old reference in an element that is edited conflicts with the removal of its record and of that element', () => {
  const doc = (image, user) => `<r>${image}<image id="2" file="tree"/>${user}</r>`;
  const [image, user] = ['<image id="1" file="cloud"/>', (size) => `<g size="${size}"><sky uses="1"/></g>`];
  const result = merge(doc(image, user(1)), doc('', ''), doc(image, user(2)), { ...OPTIONS, prefer: 'theirs' });
  assert.match(result.document, 'file="cloud"');
});

test('a reference that is redirected to a removed record conflicts', () =>
  assert.equal(kindsOf(merged('1=tree 2=rock oak:1 hill:2', BASE.replace('oak:2', 'oak:1'))), ['removal']));

test('a new reference to a number that the other side may have used again conflicts', () =>
  assert.ok(merged('1=cloud 2=tree 3=water sky:1 oak:2 pond:3', `${BASE} cliff:3`).conflicts.length > 0));

test('a record that keeps its name and its references may be edited', () =>
  gives(BASE.replace('rock', 'stone'), `${BASE} cliff:3`, `${BASE.replace('rock', 'stone')} cliff:3`));

test('in a clean merge of renumbered scenes, each reference leads to the record that its author meant', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom('add', 'remove', 'use', 'redirect'), fc.nat(), fc.nat()), {
    maxLength: 3,
  });
  const start = { images: ['ash', 'birch', 'cedar', 'elm'], nodes: { p: 'ash', q: 'birch', r: 'elm' } };
  const played = (history, tag) => {
    const { images, nodes } = structuredClone(start);
    for (const [turn, [kind, at, other]] of history.entries()) {
      const image = images[at % images.length];
      if (kind === 'add') images.splice(at % (images.length + 1), 0, `${tag}image${turn}`);
      if (kind === 'use') nodes[`${tag}${turn}`] = image;
      // A new image with the number and the users of a removed one could not be told from an edit.
      if (kind === 'redirect' && start.images.includes(image) && 'pqr'[other % 3] in nodes)
        nodes['pqr'[other % 3]] = image;
      if (kind !== 'remove') continue;
      images.splice(images.indexOf(image), 1);
      for (const name of Object.keys(nodes)) if (nodes[name] === image) delete nodes[name];
    }
    return { images, nodes };
  };
  const xmlOf = ({ images, nodes }) =>
    scene(
      [
        ...images.map((image, at) => `${at + 1}=${image}`),
        ...Object.entries(nodes).map(([name, image]) => `${name}:${images.indexOf(image) + 1}`),
      ].join(' '),
    );
  let clean = 0;
  holds(fc.tuple(steps, steps), ([ourSteps, theirSteps]) => {
    const [ours, theirs] = [played(ourSteps, 'o'), played(theirSteps, 't')];
    const { document, conflicts } = merge(xmlOf(start), xmlOf(ours), xmlOf(theirs), OPTIONS);
    if (conflicts.length > 0) return;
    clean++;
    for (const { value: name } of query(document, '//node/@name')) {
      const meant = [ours, theirs].map(({ nodes }) => nodes[name]).find((each) => each && each !== start.nodes[name]);
      const found = query(document, `//image[@id = //node[@name = '${name}']/@uses]/@path`).map(({ value }) => value);
      assert.equal(found, [`${meant ?? start.nodes[name]}.png`]);
    }
  });
  assert.ok(clean > 150, `only ${clean} are clean`);
});

test("a record that one side renames, and a new one of the other's with that name, keep apart", () => {
  const { document, conflicts } = merged('n2=a x:n2', 'n1=a n2=b x:n1 y:n2', {}, 'n1=a x:n1');
  const pathOf = (node) =>
    query(document, `//image[@id = //node[@name='${node}']/@uses]/@path`).map(({ value }) => value);
  assert.equal([conflicts, pathOf('x'), pathOf('y')], [[], ['a.png'], ['b.png']]);
});

test('a list of references that one side edits conflicts if the other removes a record in it', () => {
  const doc = (records, uses) =>
    `<r>${[...records].map((id) => `<i id="${id}" n="${id}${id}"/>`).join('')}<g uses="${uses}"/></r>`;
  const { conflicts } = merge(doc('abc', 'a'), doc('bc', 'a'), doc('abc', 'a b'), OPTIONS);
  assert.equal(kindsOf({ conflicts }), ['removal']);
});

test('a merge warns when it rewrites a plain word in a field that held no reference before', () => {
  const doc = (name, more = '') => `<r><i id="${name}" n="1"/><u to="${name}"/><end/>${more}</r>`;
  const reasons = [];
  const onWarning = ({ reason }) => reasons.push(reason);
  merge(doc('logo'), doc('mark'), doc('logo', '<u to="logo"/><t>logo</t>'), { ids: ['//@id'], onWarning });
  assert.match(reasons.join('\n'), /^t was taken for a reference[^\n]*$/);
});

test('a name that one side frees and uses again is two records, so no new reference gets the old one', () => {
  const doc = (font, references) =>
    `<d><font id="f1" ${font}/><font id="f2" file="mono.ttf" size="9"/><t name="a" ref="f2"/>${references}</d>`;
  const versions = [
    doc('file="serif.ttf" size="11"', '<t name="b" ref="f2"/><t name="old" ref="f1"/>'),
    doc('file="script.ttf" size="30"', '<t name="new" ref="f1"/><t name="b" ref="f2"/>'),
    doc('file="serif.ttf" size="12"', '<t name="b" ref="f2"/><t name="old" ref="f1"/>'),
  ];
  const settled = (options) => merge(...versions, { prefer: 'theirs', ...options }).document;
  const found = query(settled({ ids: ['//@id'] }), '//font[@id=//t[@name="new"]/@ref]/@file');
  assert.equal(
    found.map(({ value }) => value),
    ['script.ttf'],
  );
  assert.equal(query(settled(), 'count(//font[@id="f1"])'), [1]);
});

test('a reference to a removed record takes only its own new record along', () => {
  const doc = (...parts) => `<d><font id="a" file="serif.ttf"/>${parts.join('')}</d>`;
  const [mono, page] = ['<font id="b" file="mono.ttf"/>', (ts) => `<page name="new"><t name="x" ref="a"/>${ts}</page>`];
  const { document } = merge(doc(mono, '<hr/>'), doc('<hr/>'), doc(mono, '<hr/>', page('<t name="y" ref="b"/>')), {
    ids: ['//@id'],
    prefer: 'ours',
  });
  assert.is(document, doc('<hr/>', page('')));
});

test('where both sides give one name to a new record, the references to the loser go with it', () => {
  const doc = (record, us, vs) => `<r><p id="a"/>${record}<u>${us}</u><v>${vs}</v></r>`;
  const [ours, theirs] = [
    doc('<p id="n" who="Dan"/>', '<l uses="n"/>', ''),
    doc('<p id="n" who="Eve"/>', '', '<k uses="n"/>'),
  ];
  const { document, conflicts } = merge(doc('', '', ''), ours, theirs, { ...OPTIONS, prefer: 'ours' });
  assert.equal([document, conflicts[0].alsoRemoves.ours], [ours, ['/r/v/k']]);
});

test.run();
