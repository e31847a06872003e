import { Client } from './client.js';
import { Editor } from './editor.js';

const POLL_TIME = 1000;
const OFFLINE = 'The server cannot be reached. Trying again…';

const client = new Client('/document');
const editor = new Editor(document.querySelector('textarea'));
const [status, questions] = [document.querySelector('output'), document.getElementById('conflicts')];
/** By conflict, the side that the user has chosen. To the server, the user's side is theirs. */
const choices = new Map();
/** Counts the presses of the buttons. What a poll brings is dropped if there was one meanwhile. */
let presses = 0;

const nameOf = ({ address, ours, theirs }) => JSON.stringify([address, ours, theirs]);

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
      input.parentNode.querySelector('code').textContent = (conflict.labels ?? conflict)[input.value] ?? '(removed)';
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
  if (code === 'ENCODING') return 'The text does not fit the document’s encoding, or declares another.';
  if (input === 'new') return 'The text is not an XML document.';
  return `The server ${answer ? 'could not do it' : 'cannot be reached'}. Your text is still here, so try again.`;
}

/** The text cannot be edited during a save, since the reply would overwrite what is typed. */
function setBusy(isBusy) {
  editor.area.readOnly = isBusy;
  for (const button of document.querySelectorAll('button')) button.setAttribute('aria-disabled', isBusy);
}

function onPress(id, step) {
  document.getElementById(id).addEventListener('click', () => {
    if (editor.area.readOnly || !client.document) return;
    presses++;
    step();
  });
}

onPress('save', async () => {
  const typedOver = client.document;
  setBusy(true);
  status.value = 'Saving…';
  editor.markEdited();
  try {
    const conflicts = await client.push(editor.text, (conflict) => choices.get(nameOf(conflict)));
    if (conflicts.length === 0) show('Saved.');
    else ask(conflicts);
  } catch (error) {
    status.value = `${client.unsure || client.document !== typedOver ? 'Perhaps not saved.' : 'Not saved.'} ${whyNot(error)}`;
  }
  setBusy(false);
});

// It needs no server, so it cannot come late. The next poll brings what others have done.
onPress('discard', () => show(client.unsure ? 'Discarded. Your last save may still arrive.' : 'Discarded.'));

questions.addEventListener('change', ({ target }) => choices.set(target.name, target.value));
editor.area.addEventListener('input', () => {
  status.value = editor.isEdited ? 'You have changes that are not saved.' : '';
});
addEventListener('beforeunload', (event) => editor.isEdited && event.preventDefault());

/** Unsaved text belongs to the version that it was typed over, so a newer one is taken only while there is none. */
async function poll() {
  if (editor.isEdited) return;
  const [next, pressesBefore] = [client.copy(), presses];
  const answer = await next.pull().catch(() => undefined);
  if (editor.isEdited || presses !== pressesBefore) return;
  if (answer === undefined) status.value = OFFLINE;
  else if (answer !== 304 || client.unsure || status.value === OFFLINE) {
    Object.assign(client, next);
    show('Up to date.');
  }
}

for (;;) {
  await poll();
  await new Promise((resolve) => setTimeout(resolve, POLL_TIME));
}
