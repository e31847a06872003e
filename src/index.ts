// Everything here is promised for good, so there is little of it, and nothing of the tree.
export { applyPatch, verifyPatch } from './api/apply.js';
export type { Diff, DiffOptions, Format, PatchOptions, RenderOptions } from './api/diff.js';
export { createPatch, diff, render } from './api/diff.js';
export { type MergeOptions, type MergeResult, merge } from './api/merge.js';
export { type QueryOptions, query } from './api/query.js';
export type { Change, Stats } from './diff/changes.js';
export type { Conflict } from './merge/conflicts.js';
export { type ErrorCode, XupdiffError } from './xml/error.js';
export type { Xml } from './xml/read.js';
export type { QueryItem, QueryNode } from './xpath-eval/query.js';
export type { ApplyOptions } from './xupdate/apply.js';
export type { Verdict, VerifyOptions } from './xupdate/verify.js';
