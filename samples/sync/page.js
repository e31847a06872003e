import { Client } from './client.js';

const POLL_TIME = 1000;

const client = new Client('/document');
const [text, status] = [document.querySelector('textarea'), document.querySelector('output')];
let shown = '';
let queue = Promise.resolve();

/** The client takes one step at a time. */
function inTurn(step) {
  queue = queue.then(step).catch((error) => {
    status.value = error.message;
  });
  return queue;
}

function show(message) {
  text.value = client.document.toString();
  // A textarea changes the line ends, so this is read back.
  shown = text.value;
  status.value = message;
}

/** The text cannot be edited meanwhile, since what is typed then would be overwritten. */
function onClick(id, step) {
  document.getElementById(id).addEventListener('click', async () => {
    text.readOnly = true;
    await inTurn(step);
    text.readOnly = false;
  });
}

onClick('save', async () => {
  const conflicts = await client.push(text.value, {});
  if (conflicts.length === 0) show('Saved.');
  else
    status.value = conflicts
      .map(({ path, ours, theirs }) => `Conflict at ${path}: it is now ${ours}, and you have ${theirs}.`)
      .join('\n');
});

onClick('discard', async () => {
  await client.pull();
  show('Up to date.');
});

/** Unsaved text belongs to the version that it was typed over, so a newer one is taken only while there is none. */
async function poll() {
  if (text.value !== shown) return;
  const next = Object.assign(new Client(client.url), client);
  if ((await next.pull()) === 304 || text.value !== shown) return;
  Object.assign(client, next);
  show('Up to date.');
  text.disabled = false;
}

for (;;) {
  await inTurn(poll);
  await new Promise((resolve) => setTimeout(resolve, POLL_TIME));
}
