// Compiles and runs the `ts` blocks of each page against dist/, and follows its relative links.
// Usage: npm run check:docs [-- README docs/fields.md profiles ...]
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';
import { anchorsOf, readPage, relativeLinksOf } from './docs/markdown.mjs';
import { fail, report, requireBuild, root, scratchFolder } from './support/project.mjs';
import { APP_OPTIONS, cachingHost, describeDiagnostic } from './support/typescript.mjs';

const TIME_CAP_SECONDS = 60;
const scratch = scratchFolder('docs');
const options = { ...APP_OPTIONS, inlineSourceMap: true };
const host = cachingHost(options);

function choosePages(names) {
  const docs = existsSync(join(root, 'docs')) ? readdirSync(join(root, 'docs')) : [];
  const pages = ['README.md', ...docs.map((name) => `docs/${name}`)].filter(
    (page) => page.endsWith('.md') && existsSync(join(root, page)),
  );
  if (names.length === 0) return pages;
  return names.map(
    (name) =>
      pages.find((page) => basename(page, '.md') === basename(name, '.md')) ??
      fail(`There is no page "${name}". The pages are: ${pages.join(', ')}.`),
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

function checkCode(page, code) {
  if (code.every((line) => line === '')) return [];
  const source = join(scratch, `${page.replaceAll('/', '-')}.ts`);
  writeFileSync(source, `${code.join('\n')}\nexport {};\n`);

  // A program for each page, or one page's `declare module` would change the types of the others.
  const program = ts.createProgram([source], options, host);
  const errors = ts.getPreEmitDiagnostics(program, program.getSourceFile(source));
  if (errors.length === 0) program.emit();
  const faults =
    errors.length > 0 ? errors.map(describeDiagnostic) : run(source.replace(/ts$/, 'js'));
  return faults.map((fault) =>
    fault.replaceAll(source, page).replaceAll(relative(root, source), page),
  );
}

function run(script) {
  const { status, error, stdout, stderr } = spawnSync(
    process.execPath,
    ['--enable-source-maps', script],
    { cwd: scratch, encoding: 'utf8', timeout: TIME_CAP_SECONDS * 1000, killSignal: 'SIGKILL' },
  );
  if (error?.code === 'ETIMEDOUT') {
    return [`Still running after ${TIME_CAP_SECONDS} s. Does it leave a server or a timer open?`];
  }
  if (error) return [error.message];
  return status === 0 ? [] : [`${stdout}${stderr}Exited with ${status}.`];
}

requireBuild();
for (const page of choosePages(process.argv.slice(2))) {
  const { prose, code, hasOpenBlock } = readPage(join(root, page));
  report(page, [
    ...(hasOpenBlock ? [`${page}: a code block is never closed`] : []),
    ...checkLinks(page, prose),
    ...checkCode(page, code),
  ]);
}
