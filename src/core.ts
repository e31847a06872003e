// The entry `xupdiff/core`. Everything here is promised for good, so there is little of it, and nothing of the tree.
export { applyPatch, verifyPatch } from './api/apply.js';
export { assertXmlEqual, createPatch, diff, pick, render } from './api/diff.js';
export { edit } from './api/edit.js';
export { merge } from './api/merge.js';
export { parse } from './api/parse.js';
export { query } from './api/query.js';
export { type ErrorCode, XupdiffError } from './base/error.js';
export type {
  ApplyOptions,
  DiffOptions,
  DomDocument,
  Edit,
  EditOptions,
  Format,
  MergeOptions,
  ParsedDocument,
  PatchOptions,
  QueryOptions,
  ReadOptions,
  RenderOptions,
  ValuePlace,
  VerifyOptions,
  Warning,
  Xml,
  XmlInput,
} from './types/options.js';
export type {
  Change,
  Conflict,
  Diff,
  MergeResult,
  Misfit,
  QueryItem,
  QueryNode,
  Stats,
  Verdict,
} from './types/results.js';
