import type { Conflict } from '../../types/results.js';
import { readable } from '../../xml/characters.js';
import type { Dispute } from '../decide/dispute.js';
import { type Classes, TOP } from '../match/classes.js';
import { BASE, OURS, THEIRS, three, VERSIONS, type Version } from '../versions.js';

/** A dispute as the caller sees it. */
export function described(classes: Classes, dispute: Dispute): Conflict {
  const { kind, subjects, attribute, valueIn } = dispute;
  const [id] = subjects;
  const version = VERSIONS.find((each) => classes.has(id, each)) as Version;
  let old = id;
  while (classes.isNew(old)) old = classes.parentIn(old, classes.first(old)[0]);
  const { hasBase } = classes;
  const path = hasBase || id === TOP ? classes.pathIn(old, BASE) : classes.pathIn(id, version);
  const step = attribute === undefined ? '' : `/@${attribute}`;
  const values = three((each) => {
    const value = valueIn(each);
    return value === undefined ? null : readable(value);
  });
  return {
    kind,
    path: old === id || !hasBase ? path + step : path,
    base: values[BASE],
    ours: values[OURS],
    theirs: values[THEIRS],
    address: classes.addresses()[version].of(classes.member(id, version)) + step,
  };
}
