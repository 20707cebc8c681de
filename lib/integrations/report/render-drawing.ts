import type { Drawing, DrawnField } from './drawings.js';
import { type Markup, markup } from './markup.js';

/** Rows have a fixed height, so the lines need no measuring in the browser. */
export const ROW_HEIGHT = 26;
export const LINES_WIDTH = 96;

function sourcesOf({ reads, isComputed, via }: DrawnField): string[] {
  if (reads.length > 0) return reads.map(([path]) => (path === '.' ? '(the source itself)' : path));
  return isComputed ? [`(${via})`] : [];
}

function classesOf({
  unfilled,
  isGroupOnly,
  isComputed,
  isIgnored,
  isLeftAlone,
}: DrawnField): string {
  return [
    unfilled && 'unfilled',
    isGroupOnly && 'group-only',
    isComputed && 'computed',
    isIgnored && 'ignored',
    isLeftAlone && 'left-alone',
  ]
    .filter(Boolean)
    .join(' ');
}

function renderLine(from: number, to: number, field: DrawnField): Markup {
  const [start, end] = [from, to].map((row) => (row + 0.5) * ROW_HEIGHT);
  const middle = LINES_WIDTH / 2;
  return markup`<path class="${classesOf(field)}" data-from="${from}" data-to="${to}" d="M0 ${start}C${middle} ${start} ${middle} ${end} ${LINES_WIDTH} ${end}"/>`;
}

function renderField(field: DrawnField): Markup {
  const { name, key, from, via, conversion, conditions, nested, unfilled, isIgnored } = field;
  const story =
    unfilled ?? [from, `via ${via}`, conversion, ...conditions].filter(Boolean).join(' · ');
  const type = from === undefined ? via : conversion;
  return markup`<li class="${classesOf(field)}" title="${name}: ${story}"><b>${name}</b>${[
    key !== undefined && markup`<span class="tag">as ${key}</span>`,
    unfilled !== undefined && markup`<span class="tag bad">unfilled</span>`,
    conditions.map((condition) => markup`<span class="tag guard">${condition}</span>`),
    nested !== undefined && !isIgnored
      ? markup`<a href="#mapping-${nested}">${conversion}</a>`
      : unfilled === undefined && type !== 'as it is' && markup`<i>${type}</i>`,
  ]}</li>`;
}

export function renderDrawing(drawing: Drawing, number: number): Markup {
  const { source, destination, notes, fields, unused } = drawing;
  const used = [...new Set(fields.flatMap(sourcesOf))];
  const lines = fields.flatMap((field, row) =>
    sourcesOf(field).map((name) => renderLine(used.indexOf(name), row, field)),
  );
  const height = Math.max(used.length, fields.length) * ROW_HEIGHT;
  return markup`<article class="mapping" id="mapping-${number}">
    <header><h3>${source} → ${destination}</h3>${notes.map((note) => markup`<span class="tag">${note}</span>`)}</header>
    <div class="drawing">
    <ul class="sources" aria-label="Source fields">${[
      used.map((name) => markup`<li title="${name}"><b>${name}</b></li>`),
      unused.map(
        (name) =>
          markup`<li class="unused" title="${name}: no field is known to read it"><b>${name}</b></li>`,
      ),
    ]}</ul>
    <svg width="${LINES_WIDTH}" height="${height}" aria-hidden="true">${lines}</svg>
    <ul class="fields" aria-label="Destination fields">${fields.map(renderField)}</ul>
    </div>
    </article>`;
}
