import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { before, type PluginOptions } from 'nestjs-mapto/plugin';
import type TypeScript from 'typescript';

export const ts: typeof TypeScript = createRequire(import.meta.url)('typescript');

const made: string[] = [];
afterAll(() => made.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A folder that lasts as long as the spec. Code in it can import the packages of the checkout. */
export function scratchFolder(): string {
  mkdirSync('build', { recursive: true });
  made.push(mkdtempSync(resolve('build', 'plugin-')));
  return made.at(-1)!;
}

export interface Build {
  plugin?: PluginOptions;
  compilerOptions?: TypeScript.CompilerOptions;
  /** Another plugin, which runs first. */
  beside?: (options: {}, program: TypeScript.Program) => unknown;
}

export const COMPILER_OPTIONS: TypeScript.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  lib: ['lib.es2023.d.ts'],
  types: [],
  strict: true,
  strictPropertyInitialization: false,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  isolatedModules: true,
};

const LIBRARY = resolve('lib');
const parsed = new Map<string, TypeScript.SourceFile | undefined>();
const resolutions = ts.createModuleResolutionCache(resolve(), (name) => name);
const PATHS = { 'nestjs-mapto': [join(LIBRARY, 'index.ts')] };

/** Resolves, parses and binds each file of the library and the packages once for all builds. */
function sharingHost(options: TypeScript.CompilerOptions): TypeScript.CompilerHost {
  const host = ts.createCompilerHost(options);
  const parse = host.getSourceFile.bind(host);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseNone;
  host.getSourceFile = (name, ...rest) => {
    if (!name.includes('/node_modules/') && !name.startsWith(LIBRARY)) return parse(name, ...rest);
    if (!parsed.has(name)) parsed.set(name, parse(name, ...rest));
    return parsed.get(name);
  };
  host.getModuleResolutionCache = () => resolutions;
  host.resolveModuleNameLiterals = (literals, from, _reference, _options, file) =>
    literals.map((literal) => {
      const mode = ts.getModeForUsageLocation(file, literal, options);
      return ts.resolveModuleName(literal.text, from, options, host, resolutions, undefined, mode);
    });
  return host;
}

/**
 * Compiles a folder with the plugin, as `nest build` does, and gives the folder to import it from.
 * Types are not checked here: the type check of the tests and the sample does that.
 */
export function compileWithPlugin(path: string, build: Build = {}): string {
  const { plugin, compilerOptions, beside } = build;
  const [rootDir, outDir] = [resolve(path), scratchFolder()];
  const options = { ...COMPILER_OPTIONS, paths: PATHS, ...compilerOptions };
  const files = ts.sys.readDirectory(rootDir, ['.ts']);
  const program = ts.createProgram(files, { ...options, noCheck: true }, sharingHost(options));
  const ours = before(plugin, program);
  const transformers = { before: beside ? [beside({}, program) as typeof ours, ours] : [ours] };
  cpSync(rootDir, outDir, { recursive: true, filter: (name) => !/\.ts$|tsconfig/.test(name) });
  const write = (name: string, text: string) =>
    ts.sys.writeFile(join(outDir, name.slice(rootDir.length)), text);
  for (const name of files)
    program.emit(program.getSourceFile(name), write, undefined, false, transformers);
  return outDir;
}

let sample: string | undefined;

export function compiledSample(): string {
  return (sample ??= compileWithPlugin('sample-app'));
}
