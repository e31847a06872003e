import type { Conflict } from '../../types/results.js';
import type { Style } from '../../xml/serialize/spelling.js';
import type { Version } from '../versions.js';

/** A question on which the sides differ. It becomes a `Conflict` when it is printed. */
export interface Dispute {
  readonly kind: Conflict['kind'];
  /** The classes in dispute. The first gives the conflict its path. */
  readonly subjects: readonly number[];
  /** Set if the dispute is only about this attribute of the first subject. */
  readonly attribute?: string;
  readonly valueIn: (version: Version) => string | undefined;
  /** Set if a person could not choose by the values, as by two paths. Says the same in words. */
  readonly labelIn?: (version: Version) => string | undefined;
  /** Set if the values are those of an attribute or of a whole text. Gives the markup for a third one. */
  readonly markupOf?: (value: string, style: Style) => string;
}
