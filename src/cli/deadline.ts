import { runInNewContext } from 'node:vm';
import { excerpt, XupdiffError } from '../base/error.js';
import { type Flags, Trouble } from './command.js';

let deadline: { readonly seconds: number; readonly at: number } | undefined;

export function setDeadline(flags: Flags): void {
  const text = flags.text('timeout');
  if (text === undefined) return;
  const seconds = Number(text);
  if (!(seconds > 0)) throw new Trouble(`--timeout takes a number of seconds above 0, not "${text}"`);
  deadline = { seconds, at: performance.now() + seconds * 1000 };
}

/** In milliseconds; undefined without a limit. */
export function timeLeft(): number | undefined {
  return deadline && Math.min(2 ** 31 - 1, Math.max(1, Math.ceil(deadline.at - performance.now())));
}

export function timedOut(): XupdiffError {
  return new XupdiffError('TIMEOUT', `this takes more than ${deadline?.seconds} s; \`timeout\` allows more`);
}

/** Aborts the call when the time is up. That can happen at any point, so the call must not write anything. */
export function inTime<Result>(call: () => Result): Result {
  if (!deadline) return call();
  if (performance.now() > deadline.at)
    throw new XupdiffError('TIMEOUT', `the ${deadline.seconds} s were used up before this; \`timeout\` allows more`);
  return within(timeLeft() as number, call, timedOut);
}

function within<Result>(milliseconds: number, call: () => Result, failure: () => Error): Result {
  try {
    return runInNewContext('call()', { call }, { timeout: Math.ceil(milliseconds), displayErrors: false });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? failure() : error;
  }
}

/** In milliseconds: what the XPaths of settings may take in all, and what each adds to that for a byte of a document. */
const XPATH_TIME = { start: 5000, perByte: 0.01 };

let xpathTime = XPATH_TIME.start;
const tooSlow = new Set<string>();

/** Bounds an XPath of settings that were found, and may be a stranger's. `--timeout` replaces this bound. */
export function inProportion<Result>(xpath: string, bytes: number, work: () => Result): Result {
  if (deadline) return work();
  const failure = (): XupdiffError => {
    tooSlow.add(xpath);
    xpathTime = XPATH_TIME.start;
    const reason = `the XPath "${excerpt(xpath, 200)}" takes too long for a document of this size; \`timeout\` allows more`;
    return new XupdiffError('LIMIT', reason, {}, { xpath });
  };
  if (tooSlow.has(xpath)) throw failure();
  const started = performance.now();
  const allowed = xpathTime + bytes * XPATH_TIME.perByte;
  const result = within(allowed, work, failure);
  xpathTime = Math.max(1, allowed - (performance.now() - started));
  return result;
}
