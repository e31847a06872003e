import * as host from './host';
import { allocate, doubled, reset, sameLength } from './memory';
import { forgetNames, nameAt, Spelling } from './names';
import { addLeaf, closeElement, depth, open, openDocument, openElement } from './nodes';
import {
  APOSTROPHE,
  ATTRIBUTE,
  BANG,
  BLANK,
  CDATA_END_IN_TEXT,
  CLOSE_BRACKET,
  COMMENT,
  DASHES_IN_COMMENT,
  DECLARES,
  DEFAULTED,
  EMPTY_SOURCE,
  ENTITY,
  EQUALS,
  ESCAPED,
  FROM_DOCTYPE,
  GREATER,
  HAS_PREFIX,
  HASH_SEED,
  INSTRUCTION,
  IS_NAME,
  LESS,
  NO_ATTRIBUTE_NAME,
  NO_CDATA,
  NO_COMMENT,
  NO_ELEMENT_NAME,
  NO_EQUALS,
  NO_QUOTE,
  NO_SPACE_AFTER_TARGET,
  NO_SPACE_IN_TAG,
  NO_TARGET,
  NO_VALUE,
  OPEN_BRACKET,
  OPEN_CDATA,
  OPEN_COMMENT,
  OPEN_ELEMENT,
  OPEN_INSTRUCTION,
  QUESTION,
  QUOTE,
  REPEATED_ATTRIBUTE,
  SLACK,
  SLASH,
  TEXT,
  TOO_DEEP,
  WRONG_END_TAG,
} from './shared';
import {
  byteAt,
  classOf,
  decode,
  decodedHash,
  endsCdata,
  hashed,
  MAY_START_FORBIDDEN,
  STOPS_ATTRIBUTE,
  STOPS_TEXT,
  sees,
  WHITE,
} from './values';

// Reads XML from a *window*: a part of the source that the host has copied here, followed by zeros, which stop every loop.
// Only what starts before the window's last `<` is read. No tag has a `<` inside, so such a tag is wholly in the window. A
// comment, a processing instruction or a text with CDATA may not be: it is then read again from the next window.
//
// Each function takes the address of its item, and returns the address after it, or `CUT`.

const CUT: usize = 0;
/** The hash of the name of a text or a comment, which is empty. */
const NO_NAME = HASH_SEED;

let windowStop: usize = 0;
/** Nothing that starts at or after this address is read. */
let limit: usize = 0;
let isLastWindow = false;
/** An address plus this is an offset in the source. */
let shift = 0;

let maxDepth = 0;
let watchesEntities = false;
let hasDefaultedPrefixes = false;
let hasModel = false;
/** Whether two prefixes have been found for one namespace, so that `a:x` and `b:x` may be one attribute. */
let hasAliases = false;

/** The hash and the flags of the last value. */
let valueHash = 0;
let valueFlags = 0;

/** An attribute that waits for the end of its tag, since a declaration after it may bind its prefix. */
@unmanaged
class Pending {
  name!: Spelling;
  start!: i32;
  stop!: i32;
  hash!: i32;
  flags!: i32;
}

let pending: usize = 0;
let pendingBytes: usize = 0;
let tagsRead = 0;

export function startDocument(
  mostLevels: i32,
  mayHaveEntities: bool,
  doctypeHasPrefixes: bool,
  knowsNodes: bool,
): void {
  reset();
  forgetNames();
  openDocument();
  maxDepth = mostLevels;
  watchesEntities = mayHaveEntities;
  hasDefaultedPrefixes = doctypeHasPrefixes;
  hasModel = knowsNodes;
  hasAliases = false;
  pendingBytes = 32 * offsetof<Pending>();
  pending = allocate(pendingBytes);
  tagsRead = 0;
}

export function noteAliases(): void {
  hasAliases = true;
}

/** `offset` is where the window starts in the source. */
export function setWindow(start: usize, length: usize, offset: i32, isLast: bool): void {
  windowStop = start + length;
  memory.fill(windowStop, 0, SLACK);
  shift = offset - i32(start);
  isLastWindow = isLast;
  // What follows a text must be in sight too, since `<![CDATA[` would continue that text.
  limit = isLast ? windowStop + 1 : max(start + '<![CDATA['.length, windowStop) - '<![CDATA['.length;
  while (!isLast && limit > start && byteAt(limit) !== LESS) limit--;
}

/** Reads items from an offset, until no element is open or the window is used up. Returns the offset after them. */
export function read(offset: i32): i32 {
  let at = usize(offset - shift);
  while (at < limit) {
    const stop = item(at);
    if (stop === CUT) break;
    at = stop;
    if (depth === 0) break;
  }
  return offsetOf(at);
}

function item(at: usize): usize {
  if (byteAt(at) !== LESS) return text(at);
  const next = byteAt(at + 1);
  if (next === SLASH && depth > 0) return endTag(at);
  if (next === QUESTION) return instruction(at);
  if (next !== BANG) {
    const stop = hasModel && depth > 0 ? host.addKnown(offsetOf(at), open.scope, depth) : 0;
    return stop === 0 ? startTag(at) : usize(stop - shift);
  }
  if (byteAt(at + 2) === OPEN_BRACKET) return text(at);
  return depth > 0 || sees(at, '<!--') ? comment(at) : startTag(at);
}

function offsetOf(address: usize): i32 {
  return i32(address) + shift;
}

function fail(fault: i32, at: usize, name: i32 = -1): usize {
  host.fail(fault, offsetOf(at), name, open.start);
  return CUT;
}

function pastSpace(start: usize): usize {
  let at = start;
  while (classOf(byteAt(at)) & WHITE) at++;
  return at;
}

function validName(at: usize, fault: i32): Spelling {
  const name = nameAt(at, offsetOf(at));
  if (!(name.traits & IS_NAME)) fail(fault, at);
  return name;
}

/** For a value that is not simply its bytes. */
function readValue(kind: i32, start: usize, stop: usize): void {
  valueFlags = stop === windowStop && kind === ATTRIBUTE ? -1 : decode(kind, start, stop, 0, watchesEntities);
  valueHash = decodedHash;
  if (valueFlags >= 0) return;
  valueFlags = host.resolve(kind, offsetOf(start), offsetOf(stop));
  valueHash = host.hashOfResolved();
}

/** Most texts are their own value, and are hashed as they are scanned. */
function text(start: usize): usize {
  let hash = HASH_SEED;
  let common = WHITE;
  let at = start;
  for (; ; at++) {
    const byte = byteAt(at);
    const classes = classOf(byte);
    if (classes & STOPS_TEXT) {
      if (byte === LESS && !startsSection(at)) break;
      const isPlain = byte === CLOSE_BRACKET ? !endsCdata(at) : byte === MAY_START_FORBIDDEN && byteAt(at + 1) !== 0xbf;
      if (at === windowStop && at > start && isLastWindow) break;
      if (!isPlain) return escapedText(start, at);
    }
    common &= classes;
    hash = hashed(hash, byte);
  }
  addLeaf(TEXT, 0, NO_NAME, offsetOf(start), offsetOf(at), hash, common ? BLANK : 0);
  return at;
}

function startsSection(at: usize): bool {
  return byteAt(at + 1) === BANG && byteAt(at + 2) === OPEN_BRACKET;
}

function escapedText(start: usize, plainStop: usize): usize {
  if (start === windowStop) return fail(OPEN_ELEMENT, start, open.name.number);
  let at = plainStop;
  while (at < windowStop && (byteAt(at) !== LESS || startsSection(at))) {
    if (at > limit) return CUT;
    if (endsCdata(at)) return fail(CDATA_END_IN_TEXT, at);
    if (byteAt(at) !== LESS) at++;
    else if (!sees(at, '<![CDATA[')) return fail(NO_CDATA, at);
    else {
      const closer = find(at, ']]>');
      if (closer === windowStop) return isLastWindow ? fail(OPEN_CDATA, at) : CUT;
      at = closer + ']]>'.length;
    }
  }
  if (at > limit) return CUT;
  readValue(TEXT, start, at);
  if (!(valueFlags & NO_VALUE)) addLeaf(TEXT, 0, NO_NAME, offsetOf(start), offsetOf(at), valueHash, valueFlags);
  else if (depth > 0) open.flags |= EMPTY_SOURCE | (valueFlags & ENTITY);
  return at;
}

/** The first address of a text, or the end of the window. */
function find(start: usize, wanted: string): usize {
  let at = findByte(start, wanted.charCodeAt(0));
  while (at < windowStop && !sees(at, wanted)) at = findByte(at + 1, wanted.charCodeAt(0));
  return at;
}

function findByte(start: usize, byte: i32): usize {
  let at = start;
  while (at < windowStop && byteAt(at) !== byte) at++;
  return at;
}

function startTag(start: usize): usize {
  const name = validName(start + 1, NO_ELEMENT_NAME);
  let at = start + 1 + name.length;
  let count = 0;
  let flags = 0;
  let hasScope = hasDefaultedPrefixes;
  tagsRead++;
  for (;;) {
    const attributeStart = pastSpace(at);
    const byte = byteAt(attributeStart);
    if (byte === GREATER || (byte === SLASH && byteAt(attributeStart + 1) === GREATER)) {
      at = attributeStart;
      break;
    }
    if (attributeStart === at) return fail(NO_SPACE_IN_TAG, at, name.number);
    const attribute = pendingAt(count);
    at = readAttribute(attributeStart, attribute);
    flags |= attribute.flags & ENTITY;
    if (attribute.name.traits & DECLARES) {
      host.declaration(attribute.name.number, attribute.start, attribute.stop);
      hasScope = true;
    } else count++;
  }
  if (depth >= maxDepth) return fail(TOO_DEEP, start);
  for (let slot = 0; hasDefaultedPrefixes && slot < count; slot++) host.attributeName(pendingAt(slot).name.number);
  const given = hasScope ? host.scopeIn(open.scope, name.number, depth, offsetOf(start)) : open.scope;
  const scope = given & ~FROM_DOCTYPE;
  if (given !== scope) flags |= DEFAULTED | ENTITY;
  name.useIn(scope, offsetOf(start));
  openElement(name, scope, scope === open.scope ? 0 : host.hashOfScope(scope), offsetOf(start), flags);
  if (count > 0) addAttributes(count);
  if (byteAt(at) === GREATER) return at + 1;
  closeElement(offsetOf(at + '/>'.length));
  return at + '/>'.length;
}

function pendingAt(slot: i32): Pending {
  if (usize(slot) * offsetof<Pending>() === pendingBytes) {
    pending = doubled(pending, pendingBytes);
    pendingBytes *= 2;
  }
  return changetype<Pending>(pending + slot * offsetof<Pending>());
}

function readAttribute(start: usize, attribute: Pending): usize {
  const name = validName(start, NO_ATTRIBUTE_NAME);
  if (name.seenIn === tagsRead) return fail(REPEATED_ATTRIBUTE, start, name.number);
  name.seenIn = tagsRead;
  const equals = pastSpace(start + name.length);
  if (byteAt(equals) !== EQUALS) return fail(NO_EQUALS, equals, name.number);
  const opener = pastSpace(equals + 1);
  const quote = byteAt(opener);
  if (quote !== QUOTE && quote !== APOSTROPHE) return fail(NO_QUOTE, opener);
  let hash = HASH_SEED;
  let flags = 0;
  let at = opener + 1;
  for (let byte = byteAt(at); byte !== quote; byte = byteAt(at)) {
    if (classOf(byte) & STOPS_ATTRIBUTE && byte !== QUOTE && byte !== APOSTROPHE) {
      at = findByte(at, quote);
      readValue(ATTRIBUTE, opener + 1, at);
      hash = valueHash;
      flags = valueFlags;
      break;
    }
    hash = hashed(hash, byte);
    at++;
  }
  attribute.name = name;
  attribute.start = offsetOf(start);
  attribute.stop = offsetOf(at + 1);
  attribute.hash = hash;
  attribute.flags = flags;
  return at + 1;
}

function addAttributes(count: i32): void {
  let checked = 0;
  for (let slot = 0; slot < count; slot++) {
    const attribute = pendingAt(slot);
    const name = attribute.name;
    const isPrefixed = (name.traits & HAS_PREFIX) !== 0;
    if (isPrefixed) name.useIn(open.scope, attribute.start);
    else name.usePlain(attribute.start);
    for (; hasAliases && count > 1 && checked <= slot; checked++) {
      const each = pendingAt(checked);
      if (each.name.traits & HAS_PREFIX) host.checkUnique(each.name.tag, each.start, tagsRead);
    }
    const tag = isPrefixed ? name.tag : name.plainTag;
    const nameHash = isPrefixed ? name.tagHash : name.plainHash;
    addLeaf(ATTRIBUTE, tag, nameHash, attribute.start, attribute.stop, attribute.hash, attribute.flags);
  }
}

function endTag(start: usize): usize {
  const name = open.name;
  const same = sameLength(start + '</'.length, name.bytes, name.length);
  const closer = pastSpace(start + '</'.length + same);
  if (same < name.length || byteAt(closer) !== GREATER) return fail(WRONG_END_TAG, start, name.number);
  closeElement(offsetOf(closer + 1));
  return closer + 1;
}

function comment(start: usize): usize {
  if (!sees(start, '<!--')) return fail(NO_COMMENT, start);
  const valueStart = start + '<!--'.length;
  const dashes = find(valueStart, '--');
  if (dashes + '--'.length >= windowStop && !isLastWindow) return CUT;
  if (dashes === windowStop) return fail(OPEN_COMMENT, valueStart);
  readValue(COMMENT, valueStart, dashes);
  if (!sees(dashes, '-->')) return fail(DASHES_IN_COMMENT, dashes);
  const stop = dashes + '-->'.length;
  addLeaf(COMMENT, 0, NO_NAME, offsetOf(start), offsetOf(stop), valueHash, ESCAPED);
  return stop;
}

function instruction(start: usize): usize {
  const target = validName(start + '<?'.length, NO_TARGET);
  const tag = host.tagOfTarget(target.number, offsetOf(start));
  const nameStop = start + '<?'.length + target.length;
  const valueStart = pastSpace(nameStop);
  if (valueStart === nameStop && !sees(nameStop, '?>')) return fail(NO_SPACE_AFTER_TARGET, nameStop);
  const closer = find(valueStart, '?>');
  if (closer === windowStop) return isLastWindow ? fail(OPEN_INSTRUCTION, valueStart) : CUT;
  readValue(INSTRUCTION, valueStart, closer);
  const stop = closer + '?>'.length;
  addLeaf(INSTRUCTION, tag, host.hashOfTag(tag), offsetOf(start), offsetOf(stop), valueHash, ESCAPED);
  return stop;
}
