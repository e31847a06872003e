// Two clients edit the same version of a document: node samples/sync/demo.js
// With --serve, the server then stays up, for browsers to edit it too.
import { readFileSync } from 'node:fs';
import { Client } from './client.js';
import { serve } from './server.js';

const server = await serve(readFileSync(new URL('../old.xml', import.meta.url)));
const [shop, office] = [new Client(server.url), new Client(server.url)];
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
if (process.argv.includes('--serve')) console.log(`Open ${new URL('/', server.url)} in two tabs`);
else server.close();
