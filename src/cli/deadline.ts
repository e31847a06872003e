import { runInNewContext } from 'node:vm';
import { XupdiffError } from '../base/error.js';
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
  try {
    return runInNewContext('call()', { call }, { timeout: timeLeft(), displayErrors: false });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? timedOut() : error;
  }
}
