// Colour is never the only cue: removed words are struck through, added ones underlined, blocks have a bar, and rows a
// sign.
export const STYLE = `
:root { color-scheme: light dark; --back: #fff; --ink: #1f2328; --dim: #59636e; --panel: #f3f5f7; --rule: #d1d9e0;
  --del: #ffd7d5; --ins: #c8f2d0; --move: #ddeeff; --link: #0550ae; --name: #1f5186; --attribute: #6a4a8c; }
@media screen and (prefers-color-scheme: dark) {
  :root { --back: #0d1117; --ink: #e6edf3; --dim: #9aa4af; --panel: #171d25; --rule: #30363d;
    --del: #67232a; --ins: #17492a; --move: #152f52; --link: #8cc2ff; --name: #9cc5f0; --attribute: #cdb6ea; }
}
main :is(section, .change, a, summary) { scroll-margin-top: calc(var(--top, 5rem) + 3rem); }
[hidden] { display: none !important; }
body { margin: 0; background: var(--back); color: var(--ink); font: 14px/1.5 system-ui, sans-serif; }
header { position: sticky; top: 0; z-index: 2; background: var(--panel); border-bottom: 1px solid var(--rule); }
nav { display: flex; flex-wrap: wrap; gap: .5rem; align-items: center; padding: .5rem 1rem; }
h1 { flex: 1 1 16rem; margin: 0; font-size: 1rem; }
h2 { position: sticky; top: var(--top, 0); z-index: 1; margin: 1.5rem 0 0; padding: .4rem 1rem; border-block: 1px solid var(--rule); background: var(--panel); font-size: 1em; }
li, h2, p { overflow-wrap: anywhere; }
li a { color: var(--link); }
button, select { font: inherit; }
kbd { padding: 0 .3em; border: 1px solid var(--dim); border-radius: 3px; font-size: .8em; }
.remark { margin: .5rem 1rem; font: italic 14px/1.5 system-ui, sans-serif; }
.names { display: grid; grid-template-columns: 1fr 1fr; padding: 0 0 .4rem; overflow-wrap: anywhere; }
.names b { padding-left: 1rem; }
pre, .row, summary { font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; }
.row { display: grid; grid-template-columns: 8ch 1fr 8ch 1fr; content-visibility: auto; contain-intrinsic-size: auto 20px; }
.change:focus { outline: 3px solid var(--link); outline-offset: -3px; }
.where { grid-column: 1 / -1; margin: 0; padding: .15rem 1ch; border-top: 1px solid var(--rule); color: var(--dim); font-size: 12px; }
.filtered :is(.row, .redline p):not(.change), .filtered section > details { display: none; }
i { padding-right: 1ch; background: var(--panel); color: var(--dim); font-style: normal; text-align: right; user-select: none; }
i::after { content: '\\a0\\a0'; }
i:has(+ pre del)::after { content: '\\a0\\2212'; }
i:has(+ pre ins)::after { content: '\\a0+'; }
pre { min-width: 0; margin: 0; padding-left: min(1ch + var(--depth) * 2ch, 30ch); white-space: pre-wrap; overflow-wrap: anywhere; tab-size: 4; }
.row:not(.change) pre, details { color: var(--dim); }
.none { background: var(--panel); }
del { background: var(--del); }
ins { background: var(--ins); text-underline-offset: 3px; }
del, ins { text-decoration-color: color-mix(in srgb, currentColor 55%, transparent); }
pre b { color: var(--name); font-weight: inherit; }
pre var { color: var(--attribute); font-style: normal; }
pre em { color: var(--dim); }
.block { display: inline-block; padding: 0 .5ch; border-left: 3px solid currentColor; text-decoration: none; vertical-align: top; }
del.block { border-left-style: dashed; }
.moved { display: inline-block; background: var(--move); border-left: 3px dotted var(--link); padding: 0 .5ch; vertical-align: top; }
.moved > a { display: block; color: var(--link); font: italic 12px/1.6 system-ui, sans-serif; }
.moved:has(> a:target) { outline: 2px solid var(--link); }
details { padding-left: 8ch; background: var(--panel); }
pre details, pre summary { padding-left: 0; }
summary { padding-left: min(1ch + var(--depth) * 2ch, 30ch); cursor: pointer; }
.redline main { max-width: 46rem; margin: 0 auto 4rem; font: 17px/1.6 Georgia, serif; }
.redline section p { margin: .6rem 0; padding: 0 1rem; border-left: 3px solid transparent; }
.redline section .change { border-left-color: var(--link); }
.redline .heading { font-weight: bold; }
.redline .listing { font: 14px/1.5 ui-monospace, monospace; white-space: pre-wrap; }
.redline section .aside { margin-left: 2rem; font-size: 85%; }
.redline small { color: var(--dim); font: italic 12px system-ui, sans-serif; white-space: nowrap; }
.redline details { padding: 0; background: none; color: inherit; }
.redline summary { padding-left: 1rem; color: var(--dim); font: 14px/2 system-ui, sans-serif; }
.redline .names { display: block; }
.redline .names b + b::before { content: '\\2192\\a0\\a0'; }
@media (max-width: 700px) {
  .row { grid-template-columns: 7ch minmax(0, 1fr); }
  .row:not(.change) > :nth-child(-n + 2), .none, i:has(+ .none), kbd { display: none; }
  pre, summary { padding-left: min(1ch + var(--depth) * 1ch, 5ch); tab-size: 2; }
  details { padding-left: 7ch; }
  .names { display: none; }
  nav { padding: .4rem .5rem; }
  h1 { flex-basis: 100%; font-size: .9rem; }
}
@media print {
  header, h2 { position: static; }
  nav > :not(h1) { display: none; }
  .row { content-visibility: visible; }
  .change:focus { outline: none; }
  del, ins { print-color-adjust: exact; }
  h2, .heading { break-after: avoid; }
}
`;
