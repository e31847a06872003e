import { sha256 } from '../platform/index.js';

// Colour is never the only cue: removed words are struck through, added ones underlined, blocks have a bar, and rows a
// sign.
const STYLE = `
:root { color-scheme: light dark; --back: #fff; --ink: #1f2328; --dim: #59636e; --panel: #f3f5f7; --rule: #d1d9e0;
  --del: #ffd7d5; --ins: #c8f2d0; --move: #ddeeff; --link: #0550ae; --name: #1f5186; --attribute: #6a4a8c; }
@media (prefers-color-scheme: dark) {
  :root { --back: #0d1117; --ink: #e6edf3; --dim: #9aa4af; --panel: #171d25; --rule: #30363d;
    --del: #67232a; --ins: #17492a; --move: #152f52; --link: #8cc2ff; --name: #9cc5f0; --attribute: #cdb6ea; }
}
html { scroll-padding-top: 7rem; }
body { margin: 0; background: var(--back); color: var(--ink); font: 14px/1.5 system-ui, sans-serif; }
header { position: sticky; top: 0; z-index: 1; background: var(--panel); border-bottom: 1px solid var(--rule); }
nav { display: flex; flex-wrap: wrap; gap: .5rem; align-items: center; padding: .5rem 1rem; }
h1 { flex: 1; margin: 0; font-size: 1rem; }
h2 { margin: 1.5rem 0 0; padding: .4rem 1rem; border-block: 1px solid var(--rule); background: var(--panel); font-size: 1em; }
li, h2 { overflow-wrap: anywhere; }
li a { color: var(--link); }
button { font: inherit; }
.names { display: grid; grid-template-columns: 1fr 1fr; padding: 0 0 .4rem; overflow-wrap: anywhere; }
.names b { padding-left: 1rem; }
main, pre { font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; }
.row { display: grid; grid-template-columns: 8ch 1fr 8ch 1fr; content-visibility: auto; contain-intrinsic-size: auto 20px; }
.row:focus { outline: 2px solid var(--link); outline-offset: -2px; }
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
`;

const SCRIPT = `
const changes = [...document.querySelectorAll('.change')];
let current = -1;
function go(by) {
  if (changes.length === 0) return;
  current = (Math.max(current, by < 0 ? 0 : -1) + by + changes.length) % changes.length;
  changes[current].focus({ preventScroll: true });
  changes[current].scrollIntoView({ block: changes[current].offsetHeight > innerHeight / 2 ? 'start' : 'center' });
  document.getElementById('count').textContent = current + 1 + ' of ' + changes.length;
}
document.getElementById('previous').addEventListener('click', () => go(-1));
document.getElementById('next').addEventListener('click', () => go(1));
addEventListener('keydown', (event) => {
  const by = { n: 1, j: 1, p: -1, k: -1 }[event.key];
  if (by && !event.ctrlKey && !event.metaKey && !event.altKey) go(by);
});
`;

/** The whole page. All arguments are HTML. Its policy lets it load nothing, and run no script but its own. */
export function page(oldName: string, newName: string, summary: string, rows: string): string {
  const digest = sha256().update(SCRIPT).digest('base64');
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${digest}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${oldName} → ${newName}</title>
<style>${STYLE}</style>
</head>
<body>
<header>
<nav><h1>${summary}</h1><span id="count" aria-live="polite"></span>
<button id="previous" type="button">Previous (p)</button><button id="next" type="button">Next (n)</button></nav>
<div class="names"><b>${oldName}</b><b>${newName}</b></div>
</header>
<main>
${rows}
</main>
<script>${SCRIPT}</script>
</body>
</html>
`;
}
