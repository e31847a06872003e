import type { Diff } from '../../index.js';

/** The result for one of several files. */
export type Outcome = {
  readonly path: string;
  /** Set if the file was renamed. */
  readonly oldPath?: string | undefined;
  /** Set if the settings hide a change in it. */
  readonly note?: string | undefined;
  /** Whatever else the reader should know, such as that its mode changed. */
  readonly remarks?: readonly string[];
  /** The hunks of a unified diff, for a file that is not compared as a tree. */
  readonly lines?: readonly string[] | undefined;
} & (
  | { readonly status: 'added' | 'deleted'; readonly read: () => Buffer }
  | { readonly status: 'changed'; readonly diff: Diff }
  | { readonly status: 'error'; readonly message: string; readonly isOfSyntax?: boolean }
  /** An `equal` file is reported only for its note or its remarks. */
  | { readonly status: 'bytes differ' | 'lines differ' | 'renamed' | 'mode changed' | 'equal' }
);

/** The exit status that a file calls for. */
export function statusOf({ status }: Outcome): number {
  return status === 'error' ? 2 : Number(status !== 'equal');
}
