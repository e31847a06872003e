import { Client } from './client.js';
import { Editor } from './editor.js';

const POLL_TIME = 1000;
const OFFLINE = 'The server cannot be reached. Trying again…';

const client = new Client('/document');
const editor = new Editor(document.querySelector('textarea'));
const [status, questions] = [document.querySelector('output'), document.getElementById('conflicts')];
/** By conflict, the side that the user has chosen. To the server, the user's side is theirs. */
const choices = new Map();
let queue = Promise.resolve();

const nameOf = ({ address, ours, theirs }) => JSON.stringify([address, ours, theirs]);

/** The client takes one step at a time. */
function inTurn(step) {
  queue = queue.then(step);
  return queue;
}

function show(message) {
  editor.show(client.document.toString());
  choices.clear();
  questions.replaceChildren();
  status.value = message;
}

function ask(conflicts) {
  const groups = new Map(conflicts.map((conflict) => [nameOf(conflict), conflict]));
  questions.replaceChildren();
  for (const [name, conflict] of groups) {
    const group = document.getElementById('question').content.cloneNode(true);
    if (conflict.kind === 'move') group.querySelector('legend').append(', in two different places or orders');
    group.querySelector('legend code').textContent = conflict.address;
    for (const input of group.querySelectorAll('input')) {
      input.name = name;
      input.parentNode.querySelector('code').textContent = conflict[input.value] ?? '(removed)';
    }
    questions.append(group);
  }
  status.value = 'Not saved yet: someone else has changed the same thing. Choose what to keep, and save again.';
  questions.querySelector('input').focus();
  questions.firstElementChild.scrollIntoView({ block: 'nearest' });
}

function whyNot({ code, input, line, reason, status: answer }) {
  if (input === 'new' && line) {
    editor.goTo(line);
    return `Line ${line} has a mistake: ${reason.replace(/; `lenient`.*/, '')}.`;
  }
  if (answer === 413 || code === 'LIMIT') return 'The document would be too large.';
  if (code === 'ENCODING') return 'The text has a character that the document’s encoding lacks.';
  if (input === 'new') return 'The text is not an XML document.';
  return `The server ${answer ? 'could not do it' : 'cannot be reached'}. Your text is still here, so try again.`;
}

/** The text cannot be edited meanwhile, since what is typed then would be overwritten. */
function onClick(id, busy, failed, step) {
  document.getElementById(id).addEventListener('click', () =>
    inTurn(async () => {
      editor.area.readOnly = true;
      status.value = busy;
      await step().catch((error) => {
        status.value = `${failed(error)} ${whyNot(error)}`;
      });
      editor.area.readOnly = false;
    }),
  );
}

/** Without a refusal, the save may have arrived and only its reply be lost. */
const notSaved = ({ input, status: answer }) => (input || answer < 500 ? 'Not saved.' : 'Perhaps not saved.');
const notDiscarded = () => 'Not discarded.';

onClick('save', 'Saving…', notSaved, async () => {
  const conflicts = await client.push(editor.text, (conflict) => choices.get(nameOf(conflict)));
  if (conflicts.length === 0) show('Saved.');
  else ask(conflicts);
});

onClick('discard', 'Loading…', notDiscarded, async () => {
  await client.pull();
  show('Up to date.');
});

questions.addEventListener('change', ({ target }) => choices.set(target.name, target.value));
editor.area.addEventListener('input', () => {
  status.value = editor.isEdited ? 'You have changes that are not saved.' : '';
});
addEventListener('beforeunload', (event) => editor.isEdited && event.preventDefault());

/** Unsaved text belongs to the version that it was typed over, so a newer one is taken only while there is none. */
async function poll() {
  if (editor.isEdited) return;
  const next = client.copy();
  const answer = await next.pull().catch(() => undefined);
  if (editor.isEdited) return;
  if (answer === undefined) status.value = OFFLINE;
  else if (answer !== 304 || status.value === OFFLINE) {
    Object.assign(client, next);
    show('Up to date.');
  }
}

for (;;) {
  await inTurn(poll);
  await new Promise((resolve) => setTimeout(resolve, POLL_TIME));
}
