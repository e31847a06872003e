import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { merge } from '../../dist/index.js';

for (const [base, ours, theirs, wanted] of [
  ['a=0;html=1;fill=#fff;', 'a=1;html=1;fill=#fff;', 'a=0;html=1;fill=#f00;dashed;', 'a=1;html=1;fill=#f00;dashed;'],
  ['top: 0; font: a, b', 'top: 1px; font: a, b', 'left: 0; top: 0; font: c', 'left: 0; top: 1px; font: c'],
  ['linux, mac, bsd', 'mac, bsd', 'linux, mac, bsd, dos', 'mac, bsd, dos'],
  ['One.&#10;Two.&#10;Three.', '1.&#10;Two.&#10;Three.', 'One.&#10;Two.&#10;3.', '1.&#10;Two.&#10;3.'],
  ['card wide hidden', 'hidden card wide', 'card wide'],
  ['unsigned int', 'unsigned long int', 'unsigned short int'],
  ['a,b,c,d,e,f', 'b,a,c,d,e,f', 'a,b,c,d,f,e', 'b,a,c,d,f,e'],
  ['margin:0;color:red', 'margin:0;color:red;margin-top:4px', 'color:red;margin:0'],
  ['Yes, delete', 'No, delete', 'Yes, keep'],
  ['a=0;b=0', 'a=1;b=0', 'a=2;b=1'],
  ['a=0;b=0', 'b=0', 'a=2;b=0'],
  ['red,big', 'blue,big', 'green,big'],
  ['red', 'blue', 'green'],
  ['1,2,3', '7,2,3', '1,2,9'],
  ['a,b,c', 'b,a,c', 'a,c,b'],
  ['a', 'a or b', 'a and c'],
  ['Save all files', 'Close all files', 'Save all tabs'],
  ['http://a/x?k=1&amp;n=2', 'http://b/x?k=1&amp;n=2', 'http://a/x?k=1&amp;n=3'],
]) {
  test(`from "${base}", "${ours}" and "${theirs}" ${wanted ? 'merge' : 'conflict'}`, () => {
    const { document, conflicts } = merge(...[base, ours, theirs].map((value) => `<r v="${value}"/>`));
    assert.is(conflicts.length === 0 ? document : undefined, wanted && `<r v="${wanted}"/>`);
  });
}

for (const [base, ours, theirs, wanted] of [
  ['btn wide', 'btn wide dark', 'btn btn-lg wide', 'btn btn-lg wide dark'],
  ['run build', 'run build prod', 'run test', 'run test prod'],
  ['run build', 'run test', 'run build prod', 'run test prod'],
  ['run build', 'run test', 'run fast build', 'run fast test'],
  ['card wide hidden', 'hidden card wide', 'card wide', 'card wide'],
  ['md:flex', 'md:flex w-1/2', 'Top md:flex', 'Top md:flex w-1/2'],
]) {
  test(`from "${base}", "${ours}" and "${theirs}" merge in a class, and wherever the user splits`, () => {
    for (const [form, split] of [['<r class="$"/>'], ['<r v="$"/>', ['//@v']], ['<r>$</r>', ['/r']]]) {
      const [document, ...versions] = [wanted, base, ours, theirs].map((value) => form.replace('$', value));
      assert.equal(merge(...versions, { split }), { document, conflicts: [] });
    }
  });
}

test('a repeated line that both sides add to a comment is added once', () => {
  const comment = (lines) => `<r><!--${[...lines].join('\n')}\n--></r>`;
  assert.is(merge(...['xkaa', 'ykaaa', 'xkaaa'].map(comment)).document, comment('ykaaa'));
});

test('a list in a text merges too, but not the words of a short sentence', () => {
  const merged = (...texts) => merge(...texts.map((text) => `<r>${text}</r>`));
  assert.is(merged('DEBUG;TRACE', 'DEBUG;TRACE;A', 'TRACE;B').document, '<r>TRACE;A;B</r>');
  assert.is(merged('save all files', 'close all files', 'save all tabs').conflicts.length, 1);
});

test('a conflict in a sentence whose children are reordered has each side as it was written', () => {
  const text = (first, second) =>
    `<p>Press <b>${first}</b> to go on and then after a while press <b>${second}</b>.</p>`;
  const versions = [text('OK', 'Cancel'), text('Cancel', 'OK'), text('Yes', 'Cancel')];
  const settled = ['ours', 'theirs'].map((prefer) => merge(...versions, { prefer }).document);
  assert.equal(settled, versions.slice(1));
});

test.run();
