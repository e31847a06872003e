// Runs the library off the server's thread. Each message is a call: the function's name and its arguments.
import { parentPort } from 'node:worker_threads';
import { applyPatch, createPatch, merge, XupdiffError } from 'xupdiff';

const calls = { applyPatch, createPatch, merge };

parentPort.on('message', ({ name, args }) => {
  try {
    parentPort.postMessage({ result: calls[name](...args) });
  } catch (error) {
    if (!(error instanceof XupdiffError)) throw error;
    parentPort.postMessage({ refusal: { code: error.code, message: error.message } });
  }
});
parentPort.postMessage('ready');
