// Colour is never the only cue: removed words are struck through, added ones underlined, blocks have a bar, and rows a
// sign.
const FRAME = `
:root { color-scheme: light dark; --back: #fff; --ink: #1f2328; --dim: #59636e; --panel: #f3f5f7; --rule: #d1d9e0;
  --del: #ffd7d5; --ins: #c8f2d0; --move: #ddeeff; --link: #0550ae; --name: #1f5186; --attribute: #6a4a8c; }
@media screen and (prefers-color-scheme: dark) {
  :root { --back: #0d1117; --ink: #e6edf3; --dim: #9aa4af; --panel: #171d25; --rule: #30363d;
    --del: #67232a; --ins: #17492a; --move: #152f52; --link: #8cc2ff; --name: #9cc5f0; --attribute: #cdb6ea; }
}
main :is(.change, a, .table) { scroll-margin-top: calc(var(--top, 5rem) + 3.5rem); }
#index, .file { scroll-margin-top: var(--top, 5rem); }
[hidden] { display: none !important; }
body { margin: 0; background: var(--back); color: var(--ink); font: 14px/1.5 system-ui, sans-serif; }
header { position: sticky; top: 0; z-index: 5; background: var(--panel); border-bottom: 1px solid var(--rule); }
.bar { display: flex; gap: .5rem .75rem; align-items: center; padding: .5rem 1rem; }
.title { flex: 1; overflow: hidden; font-weight: 600; text-overflow: ellipsis; white-space: nowrap; }
h1 { margin: .75rem 1rem; font: 600 1rem/1.4 system-ui, sans-serif; }
#count { color: var(--dim); font-variant-numeric: tabular-nums; text-align: right; white-space: nowrap; }
.controls { display: flex; gap: .5rem; }
.controls > * { box-sizing: border-box; height: 2rem; padding: 0 .75rem; border: 1px solid var(--rule); border-radius: 6px;
  background: var(--back); color: inherit; font: inherit; font-weight: 500; white-space: nowrap; cursor: pointer; }
.controls > a { display: flex; align-items: center; text-decoration: none; }
.controls > :hover { border-color: var(--dim); }
#kind { min-width: 0; max-width: 17rem; padding: 0 .4rem; text-overflow: ellipsis; }
:focus-visible, .current { outline: 2px solid var(--link); outline-offset: -2px; }
kbd { margin-left: .2em; padding: 0 .35em; border: 1px solid var(--rule); border-radius: 4px; color: var(--dim); font-size: .8em; }
li, h2, p { overflow-wrap: anywhere; }
.remark { margin: .5rem 1rem; font: italic 14px/1.5 system-ui, sans-serif; }
.names { display: grid; grid-template-columns: 1fr 1fr; padding: 0 0 .3rem; color: var(--dim); font-size: 12px; overflow-wrap: anywhere; }
.names b { padding-left: 1rem; }
summary { cursor: pointer; }
del { background: var(--del); }
ins { background: var(--ins); text-underline-offset: 3px; }
del, ins { text-decoration-color: color-mix(in srgb, currentColor 55%, transparent); }
.filtered .file :is(.row, .gap):not(.change), .filtered .file > details { display: none; }
`;

const FILES = `
#index { padding: 0 1rem 1rem; font: 14px/1.5 system-ui, sans-serif; }
#index h2 { margin: .75rem 0 .25rem; color: var(--dim); font: 600 13px/1.5 ui-monospace, Menlo, Consolas, monospace; }
#index ul { margin: 0; padding: 0; border: 1px solid var(--rule); border-radius: 6px; list-style: none; }
#index li { position: relative; display: flex; flex-wrap: wrap; column-gap: .6rem; align-items: baseline; padding: .35rem .75rem .35rem 2.5rem; }
#index li + li { border-top: 1px solid var(--rule); }
#index li:has(a):hover { background: var(--panel); }
#index .badge { position: absolute; left: .75rem; margin-top: .1rem; }
#index a { color: var(--link); }
#index a::after { content: ''; position: absolute; inset: 0; }
#index b { font-weight: inherit; }
#index small, .file > summary small { color: var(--dim); font-size: 13px; }
.badge { display: inline-block; width: 1.5em; border-radius: 4px; background: var(--move); font: 600 12px/1.5 ui-monospace, monospace; text-align: center; }
.badge.added { background: var(--ins); }
.badge:is(.deleted, .error) { background: var(--del); }
details.file { margin-bottom: 1rem; border-bottom: 1px solid var(--rule); }
.file > summary { position: sticky; top: var(--top, 0); z-index: 4; padding: .5rem 1rem; border-block: 1px solid var(--rule); background: var(--panel); font: 14px/1.5 system-ui, sans-serif; }
.file > summary h2 { display: inline; margin: 0 .5rem; font-size: 1em; }
details.file:not([open]) { border-bottom: 0; }
`;

// On a page of one file, the browser lays out only the rows in sight. It guesses the heights of the others, so a link
// to a far place can miss: on a page of many files, closed files save that work instead.
const SIDES = `
pre, .row, .gap, .fold { font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; }
.row { display: grid; grid-template-columns: 8ch 1fr 8ch 1fr; }
section > .row { content-visibility: auto; contain-intrinsic-size: auto 20px; }
.row.current > * { position: relative; z-index: -1; }
.row.current { isolation: isolate; }
.where { grid-column: 1 / -1; margin: 0; padding: .15rem 1ch; border-top: 1px solid var(--rule); color: var(--dim); font-size: 12px; }
i { padding-right: 1ch; background: var(--panel); color: var(--dim); font-style: normal; text-align: right; user-select: none; }
i::after { content: '\\a0\\a0'; }
i:has(+ pre del)::after { content: '\\a0\\2212'; }
i:has(+ pre ins)::after { content: '\\a0+'; }
pre { position: relative; min-width: 0; margin: 0; white-space: pre-wrap; overflow-wrap: anywhere; tab-size: 4; }
pre, details.fold > summary { padding-left: min(1ch + var(--depth) * 2ch, 30ch); }
.row:not(.change) pre, details.fold, .gap { color: var(--dim); }
.none, details.fold, .gap { background: var(--panel); }
pre b { color: var(--name); font-weight: inherit; }
pre var { color: var(--attribute); font-style: normal; }
pre em { color: var(--dim); }
.block { display: inline-block; padding: 0 .5ch; border-left: 3px solid currentColor; text-decoration: none; vertical-align: top; }
del.block { border-left-style: dashed; }
.moved { display: inline-block; background: var(--move); border-left: 3px dotted var(--link); padding: 0 .5ch; vertical-align: top; }
.moved > a { display: block; color: var(--link); font: italic 12px/1.6 system-ui, sans-serif; }
.moved > a[inert] { color: var(--dim); text-decoration: none; }
.moved:has(> a:target) { outline: 2px solid var(--link); }
.gap { padding: .15rem 0 .15rem 9ch; }
.file > details.fold { padding-left: 8ch; }
pre details.fold > summary { padding-left: 0; }
u { position: absolute; left: -8ch; width: 5ch; color: var(--dim); font-style: normal; text-align: right; text-decoration: none; white-space: pre; counter-increment: old new; }
u::before { content: counter(new); }
@media (min-width: 701px) {
  .paired > pre { margin-left: 6ch; }
  .paired u { left: -14ch; width: 11ch; display: inline-grid; grid-template-columns: 5ch 6ch; }
  .paired u::before { content: counter(old); }
  .paired u::after { content: counter(new); }
}
`;

const REDLINE = `
.redline main { max-width: 46rem; margin: 0 auto 4rem; font: 17px/1.6 Georgia, serif; }
.redline .file p { margin: .6rem 0; padding: 0 1rem 0 calc(1rem + var(--depth, 0) * 1.5rem); border-left: 3px solid transparent; white-space: pre-wrap; }
.redline .file p.change { border-left-color: var(--link); }
.redline .file .heading { margin-top: 1.4rem; font: bold 1.05em/1.3 system-ui, sans-serif; }
.redline .file .heading[aria-level="3"] { font-size: 1.45em; }
.redline .file .heading[aria-level="4"] { font-size: 1.22em; }
.caption { font-weight: bold; }
.listing { font: 14px/1.5 ui-monospace, monospace; }
.bold { font-weight: bold; }
.italic { font-style: italic; }
.raised, .lowered { font-size: 75%; line-height: 0; vertical-align: super; }
.lowered { vertical-align: sub; }
.struck { color: var(--dim); text-decoration: line-through double; }
[data-marker]::before { content: attr(data-marker) '\\a0'; display: inline-block; min-width: 1.5rem; }
[data-marker]:not(.heading)::before { margin-inline-start: -1.5rem; }
.redline .file p[data-aside] { margin-left: 2rem; font-size: 85%; }
[data-aside]:not([data-marker])::before { content: attr(data-aside); display: block; color: var(--dim); font: 12px/1.5 system-ui, sans-serif; }
.redline .file :is(p, td, th) > small { display: block; color: var(--link); font: 13px/1.5 system-ui, sans-serif; }
.redline .file details > summary { padding-left: 1rem; color: var(--dim); font: 14px/2 system-ui, sans-serif; }
.table { max-height: calc(100vh - var(--top, 5rem) - 5rem); margin: .8rem 1rem; overflow: auto; }
table { border-spacing: 0; border: solid var(--rule); border-width: 1px 0 0 1px; font-size: 15px; }
td, th { padding: .15rem .6rem; border: solid var(--rule); border-width: 0 1px 1px 0; background: var(--back); text-align: start; vertical-align: top; }
th { background: var(--panel); }
.repeated { color: var(--dim); }
.repeated:empty::before, .repeated > p:first-child:not([data-marker])::before { content: '↑\\a0'; }
.redline .file :is(td, th) p { margin: .15rem 0; padding: 0 0 0 calc(var(--depth, 0) * 1.5rem); border: 0; overflow-wrap: break-word; }
td .table { max-height: none; margin: .3rem 0; }
.file > .table > table > thead { position: sticky; top: 0; z-index: 2; }
tr > :first-child:not([colspan]) { position: sticky; left: 0; z-index: 1; max-width: 45vw; }
tr.change > :first-child { box-shadow: inset 3px 0 var(--link); }
main tr.change { scroll-margin-top: 3rem; outline: 0; }
tr.current > * { background: var(--move); }
tbody.fold:not(:has([open])) + tbody, .filtered .file > .table > table > tbody > tr:not(.change) { display: none; }
.filtered .file > p:not(.change, .heading) { display: none; }
.redline .names { display: none; }
.redline del + ins { margin-left: .2em; }
`;

const PHONE_AND_PRINT = `
@media screen and (max-width: 700px) {
  .bar { flex-wrap: wrap; padding: .4rem .5rem; }
  .controls { flex-basis: 100%; min-width: 0; gap: .35rem; }
  .controls > * { height: 44px; padding: 0 .6rem; }
  #kind { flex: 1; max-width: none; }
  #index { padding: .5rem; }
  #index li, .file > summary { padding-block: .75rem; }
  .file details > summary { padding-block: .5rem; }
  .row { grid-template-columns: 7ch minmax(0, 1fr); }
  .row:not(.change) > :nth-child(-n + 2), .none, i:has(+ .none), kbd, .names { display: none; }
  pre, details.fold > summary { padding-left: min(1ch + var(--depth) * 1ch, 5ch); tab-size: 2; }
  .file > details.fold { padding-left: 7ch; }
  u { left: -7ch; }
}
@media print {
  header, .file > summary, thead, td, th { position: static !important; }
  .controls, #count { display: none; }
  .title { white-space: normal; }
  section > .row { content-visibility: visible; }
  .current { outline: none; }
  .table { max-height: none; overflow: visible; }
  del, ins, .badge { print-color-adjust: exact; }
  .file > summary, .heading, .caption { break-after: avoid; }
  tr { break-inside: avoid; }
}
`;

/** Not joined here, since a bundler would then keep them in a program that only patches. */
export const STYLES = [FRAME, FILES, SIDES, REDLINE, PHONE_AND_PRINT];
