import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { diff, render } from '../../dist/index.js';

test('views show markup and direction marks as text', () => {
  const result = diff('<r><!--a--></r>', '<r><!--<img\u202E--></r>');
  assert.not.match(render(result, 'html'), /<img|\u202E/);
  assert.match(render(result, 'text'), /<img\\u202E/i);
});

test.run();
