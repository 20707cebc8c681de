import { LINES_WIDTH, ROW_HEIGHT } from './render-drawing.js';

export const PAGE_STYLE: string = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --edge: #dfe3e9; --ink: #1b2230; --faint: #667085;
  --line: #8b97ab; --accent: #2557d6; --computed: #7c3aed; --good: #0b7a53;
  --guard: #9a5b00; --guard-fill: #fff1d6; --bad: #c0262d; --bad-fill: #fde7e8; --hit-fill: #e4edff;
  --mono: ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #10141b; --card: #191f2a; --edge: #2b3443; --ink: #e5e9f0; --faint: #94a0b4;
    --line: #66738a; --accent: #82a9ff; --computed: #b99aff; --good: #52d0a0;
    --guard: #f3bd63; --guard-fill: #3a2c12; --bad: #ff9296; --bad-fill: #43191c; --hit-fill: #20325a;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0 auto; max-width: 1440px; padding: 0 24px 48px; background: var(--page); color: var(--ink); font: 14px/1.45 system-ui, sans-serif; }
h1, h2, h3, p, ul, dl, dd { margin: 0; padding: 0; }
ul { list-style: none; }
b, a { font: 12.5px var(--mono); }
a { color: var(--accent); text-decoration: none; }
a:hover { text-decoration: underline; }
i, .note { color: var(--faint); font-size: 12px; font-style: normal; }
.note { margin-bottom: 8px; }
h1 { font-size: 24px; letter-spacing: -0.02em; }
h2 { margin: 14px 0 8px; color: var(--faint); font-size: 13px; }
.top, .top dl { display: flex; flex-wrap: wrap; gap: 8px 32px; align-items: center; justify-content: space-between; }
.top { padding: 22px 0 6px; }
.top dl div { display: flex; flex-direction: column-reverse; }
dt { color: var(--faint); font-size: 12px; }
dd { font-size: 20px; font-weight: 650; }
.search { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: 4px 16px; align-items: center; padding: 10px 0; background: var(--page); }
input { flex: 1 1 320px; padding: 10px 14px; border: 1px solid var(--edge); border-radius: 10px; background: var(--card); color: inherit; font: inherit; font-size: 15px; }
input:focus { outline: 2px solid var(--accent); outline-offset: -1px; }
output { color: var(--faint); }
output:empty { display: none; }
main { display: flex; flex-wrap: wrap; gap: 0 24px; }
.routes { flex: 2 1 400px; min-width: 0; }
#mappings { position: relative; flex: 3 1 600px; min-width: 0; }
.route, .mapping { margin-bottom: 8px; border: 1px solid var(--edge); border-radius: 10px; background: var(--card); content-visibility: auto; }
.route { padding: 9px 12px; contain-intrinsic-size: auto 44px; overflow-wrap: anywhere; }
#bare .route { border-left: 3px solid var(--bad); }
#unsure .route { border-style: dashed; }
.head, .part, .mapping header { display: flex; flex-wrap: wrap; gap: 3px 8px; align-items: baseline; }
.head i { margin-left: auto; }
.address { font-weight: 700; }
.verb, .part i { min-width: 52px; }
.verb { color: var(--accent); font-size: 11px; font-weight: 700; letter-spacing: 0.04em; }
[data-verb='GET'] { color: var(--good); }
[data-verb='DELETE'] { color: var(--bad); }
.part { margin-top: 3px; }
.finding { margin: 5px 0 0 60px; padding: 3px 8px; border-radius: 6px; background: var(--hit-fill); font-size: 12px; }
#unsure .finding { background: var(--page); }
.finding .tag { margin-left: 8px; }
.tag { flex: none; padding: 0 7px; border-radius: 9px; background: var(--page); color: var(--faint); font-size: 11px; line-height: 18px; white-space: nowrap; }
.tag.guard { background: var(--guard-fill); color: var(--guard); }
.tag.bad { background: var(--bad-fill); color: var(--bad); }
.legend { display: flex; flex-wrap: wrap; gap: 0 16px; justify-content: end; margin: -27px 0 9px 80px; color: var(--faint); font-size: 12px; }
.legend span::before { content: ''; display: inline-block; width: 20px; margin-right: 6px; border-top: 2px solid var(--line); vertical-align: middle; }
.legend .computed::before { border-top: 2px dashed var(--computed); }
.legend .group-only::before { border-color: var(--guard); }
.legend .unused::before { width: 7px; height: 7px; border: 1px solid var(--line); border-radius: 50%; }
.mapping { margin-bottom: 12px; contain-intrinsic-size: auto 260px; scroll-margin-top: 72px; }
.mapping:target { border-color: var(--accent); }
.mapping header { padding: 9px 14px; border-bottom: 1px solid var(--edge); }
h3 { font-size: 14px; overflow-wrap: anywhere; }
.drawing { display: grid; grid-template-columns: minmax(0, 2fr) ${LINES_WIDTH}px minmax(0, 3fr); padding: 8px 14px; }
.drawing li { display: flex; gap: 8px; align-items: center; height: ${ROW_HEIGHT}px; white-space: nowrap; overflow: hidden; }
.drawing li > :not(.tag) { overflow: hidden; text-overflow: ellipsis; }
.drawing li b { padding: 2px 4px; border-radius: 4px; }
.fields li i { padding-top: 3px; }
.fields li b { flex: none; max-width: 70%; }
.sources li { justify-content: end; }
.sources li::after, .fields li::before { content: ''; flex: none; box-sizing: border-box; width: 7px; height: 7px; border: 1px solid var(--line); border-radius: 50%; background: var(--line); }
.sources .unused, .fields .ignored, .fields .left-alone { color: var(--faint); }
.fields .ignored b { text-decoration: line-through; }
.sources .unused::after, .fields .ignored::before, .fields .left-alone::before { background: none; }
.fields .group-only::before { border-color: var(--guard); background: var(--guard); }
.fields .unfilled { color: var(--bad); }
.fields .unfilled::before { border-color: var(--bad); background: none; }
#audit { margin: 6px 0 14px; padding-bottom: 14px; border-bottom: 1px solid var(--edge); }
#audit > header { display: flex; flex-wrap: wrap; gap: 0 12px; align-items: baseline; }
#audit > header h2 { color: inherit; font-size: 16px; }
.audited { margin-bottom: 8px; padding: 9px 12px; border: 1px solid var(--edge); border-radius: 10px; background: var(--card); overflow-wrap: anywhere; content-visibility: auto; contain-intrinsic-size: auto 96px; }
.audited.secret { border-left: 3px solid var(--bad); }
.audited li { display: grid; grid-template-columns: 64px minmax(0, 2fr) minmax(0, 5fr) 56px; gap: 2px 12px; align-items: baseline; margin-top: 5px; }
.audited li > .tag { text-align: center; }
.audited li span .tag { margin-left: 8px; display: inline-block; }
.audited li > i:last-child { text-align: right; }
.why span { flex: 1 1 200px; color: var(--faint); font-size: 12px; }
#audit details { margin-top: 6px; }
#audit summary { width: fit-content; cursor: pointer; font-size: 13px; }
#audit details ul { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 380px), 1fr)); gap: 2px 24px; margin: 4px 0 0 14px; overflow-wrap: anywhere; }
#audit details i { margin-left: 8px; }
@media (max-width: 640px) {
  .audited li { grid-template-columns: 64px minmax(0, 1fr); }
  .audited li > i { grid-column: 2; }
  .audited li > i:last-child { text-align: left; }
}
path { fill: none; stroke: var(--line); stroke-width: 1.4; }
path.computed { stroke: var(--computed); stroke-dasharray: 5 3; }
path.group-only { stroke: var(--guard); }
path.hit, path.pointed { stroke: var(--accent); stroke-width: 2.5; }
li.hit b, li.pointed b { background: var(--hit-fill); }
`;
