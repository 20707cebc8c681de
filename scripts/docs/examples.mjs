// Compiles a page's examples against dist/, and runs them.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
import { root, scratchFolder } from '../support/project.mjs';
import { APP_OPTIONS, cachingHost, describeDiagnostic } from '../support/typescript.mjs';
import { exportsOf, WELL_KNOWN, withImports } from './imports.mjs';
import { generatePrismaClient } from './prisma.mjs';
import { programOf } from './program-text.mjs';

const TIME_CAP_SECONDS = 120;
const OPTIONS = { ...APP_OPTIONS, inlineSourceMap: true };

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

function specifier(from, to) {
  return `./${relative(dirname(from), to).replaceAll('\\', '/').replace(/ts$/, 'js')}`;
}

function run(script) {
  const { status, error, stdout, stderr } = spawnSync(
    process.execPath,
    ['--enable-source-maps', script],
    {
      cwd: dirname(script),
      encoding: 'utf8',
      timeout: TIME_CAP_SECONDS * 1000,
      killSignal: 'SIGKILL',
    },
  );
  if (error?.code === 'ETIMEDOUT') {
    return [`Still running after ${TIME_CAP_SECONDS} s. Does it leave a server or a timer open?`];
  }
  if (error) return [error.message];
  return status === 0 ? [] : [`${stdout}${stderr}Exited with ${status}.`];
}

export class Examples {
  #folder = scratchFolder('docs');
  #host = cachingHost(OPTIONS);
  /** For each name that needs no import, `{ from }` for a package or `{ path }` for a file. */
  #known = new Map();

  constructor() {
    const support = join(this.#folder, 'support');
    cpSync(join(import.meta.dirname, 'support'), support, { recursive: true });
    const modules = [
      { path: join(support, 'index.ts') },
      ...WELL_KNOWN.map((from, index) => ({
        from,
        path: write(join(support, `known-${index}.ts`), `export * from '${from}';`),
      })),
    ];
    const paths = modules.map(({ path }) => path);
    const program = ts.createProgram(paths, OPTIONS, this.#host);
    for (const module of modules) {
      for (const entry of exportsOf(program.getTypeChecker(), program.getSourceFile(module.path))) {
        const earlier = this.#known.get(entry.name);
        if (!earlier || (earlier.isType && !entry.isType))
          this.#known.set(entry.name, { ...entry, ...module });
      }
    }
    program.emit();
  }

  /** Gives what is wrong with the page's examples. */
  async check(name, page) {
    const { main, files, errors } = programOf(page);
    if (errors.length > 0 || main === undefined) return errors.map((error) => `${name}:${error}`);

    const folder = join(this.#folder, name.replaceAll('/', '-'));
    const sources = this.#writeSources(folder, new Map([...files, ['page.ts', main]]));
    if (files.has('schema.prisma')) generatePrismaClient(join(folder, 'schema.prisma'));
    const failures = await this.#compile(sources, files.get('nest-cli.json'));
    if (failures.length === 0) failures.push(...run(join(folder, 'page.js')));
    return failures.map((failure) =>
      sources
        .flatMap((source) => [source, relative(root, source)])
        .reduce((text, source) => text.replaceAll(source, name), failure),
    );
  }

  #writeSources(folder, files) {
    const known = new Map(this.#known);
    for (const [name, text] of files) {
      for (const [, exported] of text.matchAll(/^export (?:class|const|enum|function) (\w+)/gm))
        known.set(exported, { path: join(folder, name) });
    }
    return [...files].flatMap(([name, text]) => {
      const path = join(folder, name);
      const find = (used) => {
        const entry = known.get(used);
        return entry && { from: specifier(path, entry.path), ...entry };
      };
      write(path, name.endsWith('.ts') ? withImports(text, find) : text);
      return name.endsWith('.ts') ? path : [];
    });
  }

  /** A program for each page, or one page's `declare module` would change the types of the others. */
  async #compile(sources, nestCli) {
    const program = ts.createProgram(sources, OPTIONS, this.#host);
    const errors = sources
      .map((source) => program.getSourceFile(source))
      .flatMap((file) => ts.getPreEmitDiagnostics(program, file));
    if (errors.length > 0) return errors.map(describeDiagnostic);

    const { config } = ts.parseConfigFileTextToJson('nest-cli.json', nestCli ?? '{}');
    const plugins = await Promise.all(
      (config.compilerOptions?.plugins ?? []).map((plugin) => import(`${plugin}/plugin`)),
    );
    const before = plugins.map((plugin) => plugin.before({}, program));
    program.emit(undefined, undefined, undefined, false, { before });
    return [];
  }
}
