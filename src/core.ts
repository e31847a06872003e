// The entry `xupdiff/core`. Every export is stable public API, so there are few, and none exposes the internal tree.
export { applyPatch, applyWhatFits, describePatch, verifyPatch } from './api/apply.js';
export { assertXmlEqual } from './api/assert.js';
export { createPatch, diff, pick, render } from './api/diff.js';
export { patchDom } from './api/dom.js';
export { edit } from './api/edit.js';
export { merge } from './api/merge.js';
export { parse } from './api/parse.js';
export { query } from './api/query.js';
export { optionsFor } from './api/settings.js';
export { tidy } from './api/tidy.js';
export { type ErrorCode, type Place, XupdiffError } from './base/error.js';
export type {
  ApplyOptions,
  Atom,
  DiffOptions,
  DomDocument,
  DomElement,
  Edit,
  EditOptions,
  EqualityOptions,
  Format,
  Limits,
  MarkerOptions,
  MatchOptions,
  MergeOptions,
  ParsedDocument,
  PatchOptions,
  QueryOptions,
  ReadOptions,
  RenderOptions,
  ReplayOptions,
  RunOptions,
  SettingsOptions,
  SettleOptions,
  TidyOptions,
  ValuePlace,
  VerifyOptions,
  ViewOptions,
  Warning,
  WriteOptions,
  Xml,
  XmlInput,
  XPathFunction,
  XPathOptions,
} from './types/options.js';
export type {
  Change,
  ChangeKind,
  Conflict,
  Counts,
  Diff,
  Location,
  MergeResult,
  Misfit,
  NodeKind,
  PartialResult,
  PatchDescription,
  QueryItem,
  QueryNode,
  RecordPlace,
  SameKind,
  Stats,
  Structure,
  Verdict,
} from './types/results.js';
