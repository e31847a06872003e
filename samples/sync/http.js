// The parts of HTTP that the service needs beyond what Node does: RFC 9110's validators, and bodies.
import { XupdiffError } from 'xupdiff/async';

/** By the library's code. Any other means a patch that is understood, but cannot be used. */
const STATUSES = {
  NOT_XML: 400,
  ILL_FORMED: 400,
  ENCODING: 400,
  BAD_SCRIPT: 400,
  BAD_XPATH: 400,
  WRONG_BASE: 409,
  ALREADY_APPLIED: 409,
  CONFLICT: 409,
};

/** What a client did wrong, with the status and headers that say so. */
export class Refusal extends Error {
  constructor(status, details, headers = {}) {
    super(details.message);
    Object.assign(this, { status, details, headers });
  }
}

/** The answer to any error. A worker that is lost is no fault of the client's. */
export function refusalFor(error) {
  if (error instanceof Refusal) return error;
  if (!(error instanceof XupdiffError) || error.code === 'WORKER')
    return new Refusal(500, { message: 'internal error' });
  const { code, message, misfits } = error;
  return new Refusal(STATUSES[code] ?? 422, { code, message, misfits });
}

/** The entity tags in a header, each without its `W/`. Those that had one are left out if `strong`. */
export function tagsIn(header = '', strong = false) {
  return Array.from(header.matchAll(/(W\/)?("[^"]*")/g)).flatMap(([, weak, tag]) => (weak && strong ? [] : tag));
}

/** The status with which a request's preconditions end it, if they do: section 13.2.2. */
export function failedPrecondition({ method, headers }, etag) {
  const matches = (header, strong) => header.trim() === '*' || tagsIn(header, strong).includes(etag);
  if (headers['if-match'] !== undefined && !matches(headers['if-match'], true)) return 412;
  if (headers['if-none-match'] === undefined || !matches(headers['if-none-match'], false)) return undefined;
  return method === 'PATCH' ? 412 : 304;
}

export async function bodyOf(request, most) {
  const chunks = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= most) chunks.push(chunk);
  }
  if (size > most) throw new Refusal(413, { message: `a patch may have ${most} bytes at most` });
  return Buffer.concat(chunks);
}

/** Whether a list such as `vcdiff, xupdate;q=0.5` has this name, with a quality above 0. */
export function accepts(header, name) {
  return (header ?? '').split(',').some((entry) => {
    const [token, ...parameters] = entry.toLowerCase().replace(/\s/g, '').split(';');
    return token === name && !parameters.some((parameter) => /^q=0(\.0*)?$/.test(parameter));
  });
}

/** RFC 7303: a byte-order mark decides the encoding, then `charset`, and only then the XML declaration. */
export function decoded(body, contentType) {
  const charset = /;\s*charset\s*=\s*"?([^\s";]+)/i.exec(contentType)?.[1];
  if (!charset || /^(efbbbf|fffe|feff)/.test(body.toString('hex', 0, 3))) return body;
  try {
    // Decoded in one call, windows-1252 is read as Latin-1 by some releases of Node, which loses `€`.
    const decoder = new TextDecoder(charset, { fatal: true });
    return decoder.decode(body, { stream: true }) + decoder.decode();
  } catch (error) {
    if (error instanceof RangeError) throw new Refusal(415, { message: `the charset ${charset} is not known` });
    throw new Refusal(400, { code: 'ENCODING', message: `the patch is not in ${charset}` });
  }
}
