// Two clients edit the same version of a document: node samples/sync/demo.js
// To edit it in browsers, and keep its history in a folder: node samples/sync/demo.js --serve [--port N] [FOLDER]
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { Client } from './client.js';
import { serve } from './server.js';

async function showTwoClients(url) {
  const [shop, office] = [new Client(url), new Client(url)];
  const edit = (client, from, to) => client.push(client.document.toString().replace(from, to));
  await Promise.all([shop.pull(), office.pull()]);

  await edit(shop, '6.90', '7.40');
  await edit(office, 'Front lamp', 'Headlamp');
  await shop.pull();
  console.log(
    'Two edits of one version were merged; the copies are',
    String(shop.document) === String(office.document) ? 'equal' : 'not equal',
  );

  await edit(shop, '27.00', '25.00');
  console.log('Two prices for one lamp conflict:', await edit(office, '27.00', '29.00'));
}

try {
  const options = { serve: { type: 'boolean' }, port: { type: 'string', default: '0' } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const [folder] = positionals;
  const server = await serve(readFileSync(new URL('../old.xml', import.meta.url)), {
    port: Number(values.port),
    folder,
  });
  if (values.serve || folder) console.log(`Open ${new URL('/', server.url)} in two tabs`);
  else await showTwoClients(server.url).finally(server.close);
} catch (error) {
  console.error(error.message);
  process.exit(2);
}
