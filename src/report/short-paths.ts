import { ReaderAddresses } from '../diff/identity/addresses.js';
import type { Keys } from '../diff/identity/keys.js';

const LONG_PATH = 60;
/** A path is shortened only if that saves this many characters. */
const WORTH_ELIDING = 20;

/** Addresses for the headings of the text view. The nodes are those of the projection. */
export class ShortPaths {
  readonly addresses: ReaderAddresses;
  private readonly telling = new Map<string, boolean>();

  constructor(private readonly keys: Keys) {
    this.addresses = new ReaderAddresses(keys);
  }

  /**
   * A long path is shortened to `//` and its end, from the last step that is unique in the whole document. The last
   * step with a key is always kept, or if there is none the parent's step, since that says where the change is.
   */
  path(node: number): string {
    const { addresses } = this;
    const { tree } = this.keys;
    const nodes: number[] = [];
    for (let at = node; at !== 0; at = tree.parents[at]) nodes.unshift(at);
    const steps = nodes.map((each) => addresses.step(each));
    const keyed = nodes.findLastIndex((each) => addresses.isKeyed(each));
    const candidates =
      steps.join('/').length < LONG_PATH ? [] : nodes.slice(0, keyed < 0 ? steps.length - 1 : keyed + 1);
    const from = Math.max(
      0,
      candidates.findLastIndex((each) => this.isTelling(each)),
    );
    return steps.slice(0, from).join('/').length >= WORTH_ELIDING
      ? `//${steps.slice(from).join('/')}`
      : `/${steps.join('/')}`;
  }

  private isTelling(node: number): boolean {
    const step = this.addresses.step(node);
    const verdict = this.telling.get(step) ?? this.addresses.isTelling(node);
    this.telling.set(step, verdict);
    return verdict;
  }
}
