// Compiles and runs the examples of each page against dist/, and follows its relative links. Then
// checks that the reference is complete, and that every export has a doc comment.
// Usage: npm run check:docs [-- README docs/fields.md pagination api ...]
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Examples } from './docs/examples.mjs';
import { anchorsOf, readPage, relativeLinksOf } from './docs/markdown.mjs';
import { PublicApi } from './docs/public-api.mjs';
import { fail, report, requireBuild, root } from './support/project.mjs';

const API = 'api';
/** Its blocks are sketches of generated code. */
const WITHOUT_EXAMPLES = 'docs/architecture.md';

const PAGES = [
  ...readdirSync(root),
  ...readdirSync(join(root, 'docs'), { recursive: true, encoding: 'utf8' }).map(
    (name) => `docs/${name}`,
  ),
].filter((page) => page.endsWith('.md'));

const MANUAL = PAGES.filter((page) => page.startsWith('docs/'));

function choose(names) {
  const all = [...PAGES, API];
  if (names.length === 0) return all;
  return names.map(
    (name) =>
      all.find((page) => basename(page, '.md') === basename(name, '.md')) ??
      fail(`There is no page "${name}". Choose from: ${all.join(', ')}.`),
  );
}

function checkLinks(page, prose) {
  return relativeLinksOf(prose).flatMap(({ href, line }) => {
    const [path, anchor] = href.split('#').map(decodeURIComponent);
    const target = path ? resolve(root, dirname(page), path) : join(root, page);
    if (!existsSync(target)) return `${page}:${line}: ${href} leads to no file`;
    if (anchor && target.endsWith('.md') && !anchorsOf(readPage(target).prose).has(anchor)) {
      return `${page}:${line}: ${href} leads to no heading`;
    }
    return [];
  });
}

requireBuild();
const chosen = choose(process.argv.slice(2));
let examples;
for (const name of chosen.filter((page) => page !== API)) {
  const page = readPage(join(root, name));
  examples ??= new Examples();
  report(name, [
    ...(page.hasOpenBlock ? [`${name}: a code block is never closed`] : []),
    ...checkLinks(name, page.prose),
    ...(name === WITHOUT_EXAMPLES ? [] : await examples.check(name, page)),
  ]);
}
if (chosen.includes(API)) {
  const api = new PublicApi();
  report('every option is in the reference', api.unlistedOptions());
  report('every error and warning code is in the reference', api.unlistedCodes());
  report('every export is in the manual', api.unmentioned(MANUAL));
  report('every export has a doc comment', api.undescribed());
}
