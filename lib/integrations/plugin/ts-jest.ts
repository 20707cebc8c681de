import { createHash } from 'node:crypto';
import ts, { type CompilerOptions, type SourceFile, type TransformerFactory } from 'typescript';
import { remember } from '../../core/door/helpers.js';
import { type PluginOptions, suffixesOf } from './options.js';
import { Sources } from './sources.js';
import { addFacts } from './transformer.js';

/** The part of ts-jest's compiler that the plugin reads. */
interface JestCompiler {
  readonly configSet: {
    readonly parsedTsConfig: { readonly fileNames: string[]; readonly options: CompilerOptions };
  };
}

const TEST_FILE = /[.-](?:spec|test)\.[cm]?tsx?$/;
const sourcesByConfig = new WeakMap<object, Sources>();

/** The transformer's name, which ts-jest asks for. */
export const name: string = 'nestjs-mapto';

/**
 * Goes into ts-jest's cache key. That key knows only a file's own text, while its facts depend on
 * other files too, so this changes whenever a source file under the working folder does.
 */
export const version: { toString(): string } = {
  toString() {
    const hash = createHash('sha256');
    const paths = ts.sys.readDirectory(
      ts.sys.getCurrentDirectory(),
      ['.ts', '.mts', '.cts', '.tsx', 'lock.json', 'lock.yaml', '.lock'],
      ['**/node_modules', '**/*.d.ts'],
      ['**/*'],
    );
    for (const path of paths) if (!TEST_FILE.test(path)) hash.update(ts.sys.readFile(path) ?? '');
    return hash.digest('hex');
  },
};

/**
 * The transformer that records types, for ts-jest.
 * @example transform: { '\\.ts$': ['ts-jest', { astTransformers: { before: ['nestjs-mapto/plugin'] } }] }
 */
export function factory(
  { configSet }: JestCompiler,
  options?: PluginOptions,
): TransformerFactory<SourceFile> {
  const suffixes = suffixesOf(options);
  // ts-jest's own program is out of date after its first file, and has one file under `isolatedModules`.
  const sources = remember(sourcesByConfig, configSet, () => {
    const { fileNames, options: settings } = configSet.parsedTsConfig;
    return new Sources(suffixes, fileNames, settings);
  });
  return (context) => (file) => addFacts(file, sources.recordOf(file), context);
}
