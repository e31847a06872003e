import { isQName } from '../xml/names.js';

/** What an option takes. */
export interface Takes {
  /** For the error: "`context` takes a whole number from 0 up". */
  readonly wanted: string;
  accepts(value: unknown): boolean;
  /** For xupdiff.schema.json, if a setting can take it. */
  readonly schema?: object;
  /** How a flag writes it, if one can. A `scope` is a list of XPaths, or the bare flag for everywhere. */
  readonly flag?: 'switch' | 'text' | 'count' | 'amount' | 'xpaths' | 'scope' | `${string}=${string}`;
  readonly choices?: readonly string[];
}

const isString = (value: unknown): value is string => typeof value === 'string';
const isFunction = (value: unknown): boolean => typeof value === 'function';
const isStrings = (value: unknown): boolean => Array.isArray(value) && value.every(isString);

export function isAtom(value: unknown): boolean {
  return isString(value) || typeof value === 'number' || typeof value === 'boolean';
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !(Symbol.iterator in value);
}

export function whole(least: number, most = Number.MAX_SAFE_INTEGER): Takes {
  return {
    wanted: `a whole number from ${least} ${most === Number.MAX_SAFE_INTEGER ? 'up' : `to ${most}`}`,
    accepts: (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most,
    schema: { type: 'integer', minimum: least, maximum: most },
  };
}

export function oneOf(...choices: string[]): Takes {
  return {
    wanted: choices.map((choice) => `'${choice}'`).join(' or '),
    accepts: (value) => isString(value) && choices.includes(value),
    schema: { enum: choices },
    flag: 'text',
    choices,
  };
}

function recordOf(what: string, accepts: (value: unknown, key: string) => boolean, flag?: Takes['flag']): Takes {
  return {
    wanted: `an object with ${what}`,
    accepts: (record) => isRecord(record) && Object.entries(record).every(([key, value]) => accepts(value, key)),
    schema: { type: 'object', additionalProperties: { type: 'string' } },
    flag,
  };
}

/** `a && b` often gives 0, 1 or '' where a boolean is meant. The string 'false' is refused. */
export const SWITCH: Takes = {
  wanted: 'true or false',
  accepts: (value) => [true, false, 0, 1, ''].includes(value as boolean),
  schema: { type: 'boolean' },
  flag: 'switch',
};

export const STRING: Takes = { wanted: 'a string', accepts: isString, schema: { type: 'string' }, flag: 'text' };

export const XPATH: Takes = { ...STRING, wanted: 'an XPath' };

export const XPATHS: Takes = {
  wanted: 'an array of XPaths',
  accepts: isStrings,
  schema: { type: 'array', items: STRING.schema },
  flag: 'xpaths',
};

/** Everywhere, or in the elements that some XPaths select. */
export const SCOPE: Takes = {
  wanted: 'true, false or an array of XPaths',
  accepts: (value) => typeof value === 'boolean' || isStrings(value),
  schema: { anyOf: [SWITCH.schema, XPATHS.schema] },
  flag: 'scope',
};

export const LIMIT: Takes = {
  wanted: 'a number above 0',
  accepts: (value) => typeof value === 'number' && value > 0,
  flag: 'count',
};

export const AMOUNT: Takes = {
  wanted: 'a number from 0 up',
  accepts: (value) => Number.isFinite(value) && Number(value) >= 0,
  schema: { type: 'number', minimum: 0 },
  flag: 'amount',
};

const [SPACES, BLANKS] = [whole(0, 16), /^[ \t]{0,16}$/];

export const INDENTATION: Takes = {
  wanted: 'true, false, a number of spaces up to 16, or a string of spaces or tabs',
  accepts: (value) => typeof value === 'boolean' || (isString(value) ? BLANKS.test(value) : SPACES.accepts(value)),
  schema: { anyOf: [SPACES.schema, { type: 'string', pattern: BLANKS.source }] },
  flag: 'switch',
};

export const KEYS = recordOf(
  'an XPath for each element name',
  (xpath, name) => isString(xpath) && isQName(name),
  'NAME=XPATH',
);
export const NAMESPACES = recordOf('a URI for each prefix', isString, 'PREFIX=URI');
export const VARIABLES = recordOf('a string, number or boolean for each name', isAtom, 'NAME=VALUE');
export const FUNCTIONS = recordOf('a function for each name', isFunction);

export const FUNCTION: Takes = { wanted: 'a function', accepts: isFunction };

export const DOCUMENT: Takes = {
  wanted: 'a document',
  accepts: (value) => isString(value) || typeof value === 'object',
};

export const SIGNAL: Takes = {
  wanted: 'an AbortSignal',
  accepts: (value) => isRecord(value) && 'aborted' in value && isFunction(value.addEventListener),
};
