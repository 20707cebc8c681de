import { createHash } from 'node:crypto';
import type { RouteAudit } from '../../nest/audit/audits.js';
import type { Report, RoutePart, RouteRow } from './gather-report.js';
import { markup, Markup } from './markup.js';
import { PAGE_SCRIPT } from './page-script.js';
import { PAGE_STYLE } from './page-style.js';
import { renderAudit } from './render-audit.js';
import { renderDrawing } from './render-drawing.js';

/** The browser itself then refuses any other script or style, and every request. */
function contentPolicy(): string {
  const hash = (text: string): string =>
    `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  return `default-src 'none'; style-src ${hash(PAGE_STYLE)}; script-src ${hash(PAGE_SCRIPT)}`;
}

function renderPart({ part, label, drawing, notes }: RoutePart): Markup {
  const name =
    drawing === undefined
      ? markup`<b>${label}</b>`
      : markup`<a href="#mapping-${drawing}">${label}</a>`;
  return markup`<p class="part"><i>${part}</i>${name}${notes.map((note) => markup`<span class="tag">${note}</span>`)}</p>`;
}

function renderRoute({ verb, address, handler, parts, why, exposure }: RouteRow): Markup {
  return markup`<li class="route"${exposure !== undefined && markup` data-exposure="${exposure}"`}>
    <p class="head"><span class="verb" data-verb="${verb}">${verb}</span><b class="address">${address}</b><i>${handler}</i></p>
    ${parts.map(renderPart)}${why !== undefined && markup`<p class="part why"><i>no target</i><span>${why}</span></p>`}<div class="findings"></div></li>`;
}

function renderRoutes(mapped: readonly RouteRow[], bare: readonly RouteRow[]): Markup {
  return markup`<div class="routes">
    <section id="mapped"><h2>Routes with @MapTo</h2><ul>${mapped.map(renderRoute)}</ul></section>
    <section id="unsure" hidden><h2>Routes that cannot be ruled out</h2><ul></ul></section>
    ${
      bare.length > 0 &&
      markup`<section id="bare"><h2>Routes with no @MapTo</h2>
      <p class="note">These send whatever their handlers return, so a search cannot rule them out.</p>
      <ul>${bare.map(renderRoute)}</ul></section>`
    }</div>`;
}

function searchData({ exposures, drawings }: Report): Markup {
  const mappings = drawings.map(({ fields }) => fields.map(({ reads }) => reads));
  return new Markup(JSON.stringify({ exposures, mappings }).replaceAll('<', String.raw`\u003c`));
}

export function renderPage(report: Report, audits: readonly RouteAudit[]): string {
  const { routes, drawings } = report;
  const mapped = routes.filter(({ exposure }) => exposure !== undefined);
  const bare = routes.filter(({ exposure }) => exposure === undefined);
  const fields = drawings.flatMap((drawing) => drawing.fields);
  const figures = [
    ...(routes.length > 0
      ? [
          ['Routes with @MapTo', mapped.length],
          ['Without', bare.length],
        ]
      : []),
    ['Mappings', drawings.length],
    ['Group-only fields', fields.filter(({ isGroupOnly }) => isGroupOnly).length],
    ['Unfilled fields', fields.filter(({ unfilled }) => unfilled !== undefined).length],
  ];
  return markup`<!doctype html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="${contentPolicy()}">
    <title>Mapping report</title>
    <style>${new Markup(PAGE_STYLE)}</style>
    </head>
    <body>
    <header class="top"><h1>Mapping report</h1>
    <dl>${figures.map(([label, count]) => markup`<div><dt>${label}</dt><dd>${count}</dd></div>`)}</dl></header>
    ${renderAudit(audits)}<div class="search" role="search">
    <input id="search" type="search" aria-label="Source field" placeholder="Where does a source field go? Try email or Customer.email" autocomplete="off" spellcheck="false">
    <output id="status" for="search"></output></div>
    <main>${routes.length > 0 && renderRoutes(mapped, bare)}
    <section id="mappings"><h2>Mappings</h2>
    <p class="legend"><span>read</span><span class="computed">computed</span><span class="group-only">group-only</span><span class="unused">unused source field</span></p>
    ${drawings.length === 0 && markup`<p class="note">No mapping is declared.</p>`}
    ${drawings.map(renderDrawing)}</section></main>
    <script id="data" type="application/json">${searchData(report)}</script>
    <script>${new Markup(PAGE_SCRIPT)}</script>
    </body>
    </html>
    `.text;
}
