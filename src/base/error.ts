import type { Conflict, Misfit } from '../types/results.js';

/** Why a call failed. Codes are stable; the wording of messages is not. */
export type ErrorCode =
  | 'NOT_XML'
  | 'ILL_FORMED'
  | 'ENCODING'
  | 'LIMIT'
  | 'BAD_OPTION'
  | 'BAD_SCRIPT'
  | 'BAD_XPATH'
  | 'NO_MATCH'
  | 'BAD_RESULT'
  | 'WRONG_BASE'
  | 'ALREADY_APPLIED'
  | 'CONFLICT'
  | 'VERIFY_FAILED'
  | 'NOT_EQUAL'
  | 'TIMEOUT'
  | 'ABORTED'
  | 'WORKER';

/** What an error can carry besides its place. */
export interface Details {
  readonly cause?: unknown;
  readonly misfits?: readonly Misfit[];
  readonly conflicts?: readonly Conflict[];
  readonly xpath?: string;
  readonly prefix?: string;
  readonly base?: string;
}

const DATA = ['misfits', 'conflicts', 'xpath', 'prefix', 'base'] as const;

/** Where a problem lies. Lines and columns count from 1. */
export interface Place {
  /**
   * The argument at fault: `old`, `new`, `document`, `patch`, `base`, `ours` or `theirs`; `actual` or `expected` in
   * `assertXmlEqual`; and `patch[0]`, `patch[1]`… if several patches are given.
   */
  readonly input?: string;
  readonly line?: number;
  readonly column?: number;
}

/**
 * The one error that the library throws on bad input. A message names an option in backticks, as `maxSize` or
 * `xpath: '3.1'`, and the command line replaces that with the option's flag.
 */
export class XupdiffError extends Error implements Place {
  override readonly name = 'XupdiffError';
  readonly code: ErrorCode;
  /** The message without the place in front. */
  readonly reason: string;
  readonly input?: string;
  readonly line?: number;
  readonly column?: number;
  /** With `CONFLICT` from an anchored patch: the edits that do not fit. */
  declare readonly misfits?: readonly Misfit[];
  /** With `CONFLICT` from the option `base`: the conflicts of the merge. */
  declare readonly conflicts?: readonly Conflict[];
  /** With `BAD_XPATH`, and with `NO_MATCH` from the option `only`: the XPath. */
  declare readonly xpath?: string;
  /** With `BAD_XPATH`: the prefix that is not bound, if that is the cause. */
  declare readonly prefix?: string;
  /** With `WRONG_BASE`: the fingerprint of the document that the patch was made for. A DASH patch has none. */
  declare readonly base?: string;

  constructor(code: ErrorCode, reason: string, place: Place = {}, details?: Details) {
    const where = [place.input, place.line, place.column].filter((part) => part !== undefined).join(':');
    super(where ? `${where}: ${reason}` : reason, details);
    for (const name of DATA) if (details?.[name]) Object.assign(this, { [name]: details[name] });
    this.code = code;
    this.reason = reason;
    this.input = place.input;
    this.line = place.line;
    this.column = place.column;
  }
}

/** Shortens users' text for a message. @internal */
export function excerpt(text: string, most = 60): string {
  return text.length > most ? `${text.slice(0, most).toWellFormed()}…` : text;
}

/** Shortens two values for a message. If they start alike for long, both are cut just before they differ. @internal */
export function excerpts(one: string, other: string, most = 60): [string, string] {
  let same = 0;
  while (same < one.length && one[same] === other[same]) same++;
  const context = Math.floor(most / 4);
  if (Math.max(one.length, other.length) <= most || same < 2 * context || one === other)
    return [excerpt(one, most), excerpt(other, most)];
  const space = one.indexOf(' ', same - context);
  const start = space >= 0 && space < same ? space + 1 : same - context;
  const cut = (text: string): string => `…${excerpt(text.slice(start), most).toWellFormed()}`;
  return [cut(one), cut(other)];
}

/** A conflict's base, ours and theirs for people. A long value is shown by its start, and by where it differs. @internal */
export function excerptsOfConflict(conflict: Conflict, most = 60): (string | null)[] {
  const { base, ours, theirs } = conflict.labels ?? conflict;
  const shown = (value: string | null, other: string | null): string | null => {
    if (value === null) return null;
    const [whole, otherWhole] = [oneLine(value), oneLine(other ?? '')];
    const [part] = excerpts(whole, otherWhole, most);
    const isCut = !whole.startsWith(part.slice(0, -1));
    return isCut ? `${whole.slice(0, most / 4).toWellFormed()} ${part}` : part;
  };
  return [shown(base, ours ?? theirs), shown(ours, theirs ?? base), shown(theirs, ours ?? base)];
}

function oneLine(value: string): string {
  return value.replace(/\s+/g, (space) => (space.includes('\n') ? ' ' : space));
}

/**
 * What is wrong with a piece of text, and how many characters into it. A caller that knows where the piece is turns
 * this into an `XupdiffError`.
 * @internal
 */
export class Fault extends Error {
  constructor(
    reason: string,
    readonly index = 0,
  ) {
    super(reason);
  }
}
