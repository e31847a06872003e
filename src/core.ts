// The entry `xupdiff/core`. Every export is stable public API, so there are few, and none exposes the internal tree.
export { applyPatch, applyWhatFits, verifyPatch } from './api/apply.js';
export { assertXmlEqual } from './api/assert.js';
export { createPatch, diff, pick, render } from './api/diff.js';
export { edit } from './api/edit.js';
export { merge } from './api/merge.js';
export { parse } from './api/parse.js';
export { query } from './api/query.js';
export { optionsFor } from './api/settings.js';
export { tidy } from './api/tidy.js';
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
  ReplayOptions,
  SettingsOptions,
  TidyOptions,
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
  PartialResult,
  QueryItem,
  QueryNode,
  Stats,
  Verdict,
} from './types/results.js';
