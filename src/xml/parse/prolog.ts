import { Fault } from '../../base/error.js';
import { limitError, limitOf } from '../../base/limits.js';
import { Bytes } from '../../platform/index.js';
import type { Limits } from '../../types/options.js';
import { isSpace } from '../bytes.js';
import type { Decoded } from '../encoding/decode.js';
import { Source } from '../tree/source.js';
import type { Prolog } from '../tree/tree.js';
import { type Doctype, doctypeStop, readDoctype } from './doctype.js';
import { Entities } from './entities.js';
import { expandMarkup } from './expand.js';
import type { Scanner } from './scanner.js';

const pseudoAttribute = (name: string, value: string): string =>
  `[ \\t\\r\\n]+${name}[ \\t\\r\\n]*=[ \\t\\r\\n]*(?:"(${value})"|'(${value})')`;

const DECLARATION = new RegExp(
  `^<\\?xml${pseudoAttribute('version', '1\\.[0-9]+')}(?:${pseudoAttribute('encoding', '[A-Za-z][\\w.-]*')})?` +
    `(?:${pseudoAttribute('standalone', 'yes|no')})?[ \\t\\r\\n]*\\?>$`,
);

/** Reads the XML declaration and the DOCTYPE, and sets the scanner up for the entities that they define. */
export function readProlog(scanner: Scanner, decoded: Decoded, limits: Limits, keepReferences = false): Prolog {
  const { standalone, xml11 } = readDeclaration(scanner);
  const declarationStop = scanner.at;
  scanner.entities = new Entities(undefined, false, scanner.entities.isLenient, xml11);
  // This only looks for the DOCTYPE: the parser reads the comments and processing instructions afterwards.
  scanner.at = scanner.miscellanyStop(scanner.at);
  if (!scanner.sees('<!DOCTYPE')) {
    return { declarationStop, doctypeStart: 0, doctypeStop: 0, standalone, xml11, entities: scanner.entities };
  }
  const start = scanner.at;
  const stop = doctypeStop(scanner.bytes, start);
  if (stop < 0) scanner.fail('the DOCTYPE is never closed');
  const doctype = scanner.within(start, stop, readDoctype);
  const entities = new Entities(
    keepReferences ? withoutMarkup(doctype) : doctype,
    standalone,
    scanner.entities.isLenient,
    xml11,
  );
  const most = limitOf(limits, 'maxExpansion');
  let expanded = 0;
  entities.onExpansion = (size) => {
    expanded += size;
    if (expanded <= most) return;
    throw limitError('maxExpansion', `entities expand to more than ${most} characters`, scanner.place(scanner.at));
  };
  try {
    scanner.source = new Source(scanner.source.input, decoded, expandMarkup(scanner.bytes, stop, entities));
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    scanner.fail(error.message, stop + Bytes.byteLength(scanner.bytes.toString('utf8', stop).slice(0, error.index)));
  }
  scanner.bytes = scanner.source.bytes;
  scanner.entities = entities;
  return { declarationStop, doctypeStart: start, doctypeStop: stop, standalone, xml11, entities };
}

function withoutMarkup(doctype: Doctype): Doctype {
  const entities = new Map([...doctype.entities].map(([name, text]) => [name, text?.includes('<') ? undefined : text]));
  return { ...doctype, entities };
}

/** Moves past the declaration, if there is one, and returns what it says. */
function readDeclaration(scanner: Scanner): Pick<Prolog, 'standalone' | 'xml11'> {
  // XML allows nothing before the declaration, but templates leave blank lines there and the meaning is plain.
  scanner.skipSpace();
  if (!scanner.sees('<?xml') || !isSpace(scanner.peek('<?xml'.length))) {
    scanner.at = 0;
    return { standalone: false, xml11: false };
  }
  const stop = scanner.bytes.indexOf('>', scanner.at) + 1;
  const found = DECLARATION.exec(scanner.bytes.toString('latin1', scanner.at, stop));
  if (!found) scanner.fail('malformed XML declaration; it should read like <?xml version="1.0" encoding="UTF-8"?>');
  scanner.at = stop;
  return { standalone: (found[5] ?? found[6]) === 'yes', xml11: (found[1] ?? found[2]) === '1.1' };
}
