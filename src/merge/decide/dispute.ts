import type { Conflict } from '../../types/results.js';
import type { Version } from '../versions.js';

/** A question on which the sides differ. It becomes a `Conflict` when it is printed. */
export interface Dispute {
  readonly kind: Conflict['kind'];
  /** The classes that it is about. The first gives the conflict its path. */
  readonly subjects: readonly number[];
  /** The name of an attribute of that class, if it is only about this. */
  readonly attribute?: string;
  readonly valueIn: (version: Version) => string | undefined;
}
