/** Runs in the browser. It is text, so that no bundler or coverage tool can rewrite it. */
export const PAGE_SCRIPT: string = String.raw`
'use strict';
const byId = (id) => document.getElementById(id);
const { exposures, mappings } = JSON.parse(byId('data').textContent);
const routes = [...document.querySelectorAll('[data-exposure]')];
const cards = [...document.querySelectorAll('.mapping')];
const input = byId('search');
const MOST_FINDINGS = 8;

// Case, accents, list indexes and the separators of snake and kebab case do not count.
const folded = new Map();
function fold(text) {
  if (!folded.has(text))
    folded.set(text, text.normalize('NFD').toLowerCase().replace(/(?<=.)\[\d*\]|[\s_\-\p{Mn}]/gu, ''));
  return folded.get(text);
}

function matcherFor(query) {
  const parts = query.split('.');
  const anyClass = '*.' + parts.at(-1);
  return ([path, ...qualified]) =>
    fold(path).includes(query) ||
    (parts.length > 1 &&
      qualified.map(fold).some((name) => name.startsWith(anyClass) || name.startsWith(parts.slice(-2).join('.'))));
}

const holders = exposures.map(() => []);
exposures.forEach((fields, object) => {
  for (const field of fields) for (const inner of field.inner) holders[inner].push({ object, field });
});

// For each object that leads to a hit, the step to take. Unguarded ways are found first, so that a
// field is never shown as guarded while a public way to it exists.
function waysTo(isHit) {
  const steps = new Map();
  for (const allows of [(field) => field.conditions.length === 0, () => true]) {
    exposures.forEach((fields, object) => {
      const field = steps.has(object) ? undefined : fields.find((one) => allows(one) && isHit(one));
      if (field) steps.set(object, { field });
    });
    for (const inner of steps.keys())
      for (const { object, field } of holders[inner])
        if (!steps.has(object) && allows(field)) steps.set(object, { field, inner });
  }
  return steps;
}

// One way for each of the response's own fields, as the fields along it.
function findingsOf(route, steps, isHit) {
  const [response] = exposures[route.dataset.exposure];
  if (isHit(response)) return [[response]];
  const follow = (object) => {
    const way = [];
    for (let step = steps.get(object); step; step = steps.get(step.inner)) way.push(step.field);
    return way;
  };
  const fields = response.inner.flatMap((object) => (steps.has(object) ? exposures[object] : []));
  return fields.flatMap((field) => {
    if (isHit(field)) return [[response, field]];
    return field.inner.filter((inner) => steps.has(inner)).map((inner) => [response, field, ...follow(inner)]);
  });
}

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function showFindings(route, ways, describe) {
  const lines = new Map();
  for (const way of ways) {
    const names = way.map(({ name }) => name).filter(Boolean);
    const path = (names.length > 8 ? [...names.slice(0, 3), '…', ...names.slice(-3)] : names).join('.');
    const line = [path || 'the response', describe(way.at(-1)), ...new Set(way.flatMap(({ conditions }) => conditions))];
    lines.set(line.join(), line);
  }
  const shown = [...lines.values()].slice(0, MOST_FINDINGS).map(([path, source, ...conditions]) =>
    element('p', 'finding', element('b', '', path), ' ← ' + source, ...conditions.map((text) => element('span', 'tag guard', text))));
  if (lines.size > MOST_FINDINGS) shown.push(element('p', 'note', 'and ' + (lines.size - MOST_FINDINGS) + ' more'));
  route.querySelector('.findings').replaceChildren(...shown);
}

const isOpaque = (field) => field.opaque !== undefined;
const opaqueSteps = waysTo(isOpaque);

function searchRoutes(query, matches) {
  const isHit = (field) => field.reads.some(matches);
  const steps = query ? waysTo(isHit) : new Map();
  const [reached, unsure] = [[], []];
  for (const route of routes) {
    const ways = query ? findingsOf(route, steps, isHit) : [];
    if (!query || ways.length > 0) {
      showFindings(route, ways, ({ reads }) => reads.filter(matches).map(([path]) => path).join(', '));
      reached.push(route);
    } else if (opaqueSteps.has(Number(route.dataset.exposure))) {
      showFindings(route, findingsOf(route, opaqueSteps, isOpaque), ({ opaque }) => opaque);
      unsure.push(route);
    }
  }
  document.querySelector('#mapped ul').replaceChildren(...reached);
  document.querySelector('#unsure ul').replaceChildren(...unsure);
  document.querySelector('#mapped h2').textContent = query ? 'Routes that it reaches' : 'Routes with @MapTo';
  byId('unsure').hidden = unsure.length === 0;
  return reached.length + ' of ' + routes.length + ' routes' + (unsure.length > 0 ? ', ' + unsure.length + ' not ruled out' : '');
}

function markRows(card, rows, className) {
  const [sources, lines, fields] = [...card.lastElementChild.children].map(({ children }) => children);
  for (const row of rows) fields[row].classList.add(className);
  for (const line of lines) {
    if (!rows.includes(Number(line.getAttribute('data-to')))) continue;
    line.classList.add(className);
    sources[line.getAttribute('data-from')].classList.add(className);
  }
}

function unmark(className) {
  for (const marked of document.querySelectorAll('.' + className)) marked.classList.remove(className);
}

function searchMappings(query, matches) {
  unmark('hit');
  cards.forEach((card, number) => {
    const rows = query ? mappings[number].flatMap((reads, row) => (reads.some(matches) ? [row] : [])) : [];
    if (rows.length > 0) markRows(card, rows, 'hit');
    card.hidden = rows.length === 0 && !fold(card.querySelector('h3').textContent).includes(query);
  });
  return cards.filter((card) => !card.hidden).length + ' of ' + cards.length + ' mappings';
}

function search() {
  const query = fold(input.value);
  const matches = matcherFor(query);
  const counts = [byId('mapped') && searchRoutes(query, matches), searchMappings(query, matches)];
  byId('status').textContent = query ? counts.filter(Boolean).join(' · ') : '';
}

input.addEventListener('input', search);
document.addEventListener('click', ({ target }) => {
  const link = target.closest('a');
  if (link) byId(link.hash.slice(1)).hidden = false;
});
document.addEventListener('mouseover', ({ target }) => {
  unmark('pointed');
  const row = target.closest('.fields li');
  if (row) markRows(row.closest('.mapping'), [[...row.parentNode.children].indexOf(row)], 'pointed');
});
`;
