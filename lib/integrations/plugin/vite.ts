import { dirname, resolve } from 'node:path';
import ts from 'typescript';
import { addFactsToText } from './add-to-text.js';
import { type PluginOptions, suffixesOf } from './options.js';
import { Sources } from './sources.js';

/** The options of `vitePlugin`. */
export interface VitePluginOptions extends PluginOptions {
  /** The path of the app's tsconfig, from Vite's root. Default: `tsconfig.json`. */
  readonly tsconfig?: string;
}

/** The hooks that Vite calls. Declared here, so that the package needs none of Vite's types. */
export interface VitePlugin {
  /** For Vite's messages. */
  readonly name: string;
  /** It needs the source with its types, so it runs before any compiler. */
  readonly enforce: 'pre';
  /** Learns the root. */
  configResolved(config: { readonly root: string }): void;
  /** Learns of the cache that a changed type makes stale. */
  configureServer(server: { readonly moduleGraph: { invalidateAll(): void } }): void;
  /** Drops what was recorded. */
  watchChange(path: string): void;
  /** Adds the facts to a file. */
  readonly transform: {
    readonly order: 'pre';
    handler(text: string, path: string): { code: string; map: null } | undefined;
  };
}

const SOURCE_FILE = /\.[cm]?tsx?$/;

function readProject(path: string, suffixes: readonly string[]): Sources {
  const { config, error } = ts.readConfigFile(path, (name) => ts.sys.readFile(name));
  if (error !== undefined) {
    const reason = ts.flattenDiagnosticMessageText(error.messageText, ' ');
    throw new Error(`nestjs-mapto: ${reason} Name the app's tsconfig in the option \`tsconfig\`.`);
  }
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, dirname(path));
  return new Sources(suffixes, fileNames, options);
}

/**
 * Records types under Vitest, which compiles without TypeScript.
 * @example export default defineConfig({ plugins: [vitePlugin()] });
 */
export function vitePlugin({
  tsconfig = 'tsconfig.json',
  ...options
}: VitePluginOptions = {}): VitePlugin {
  const suffixes = suffixesOf(options);
  let root = '.';
  let sources: Sources | undefined;
  let forgetCompiled: (() => void) | undefined;
  return {
    name: 'nestjs-mapto',
    enforce: 'pre',
    configResolved(config) {
      root = config.root;
    },
    configureServer(server) {
      forgetCompiled = () => server.moduleGraph.invalidateAll();
    },
    // A file's facts also depend on others, which it may import only for their types.
    watchChange(path) {
      if (!SOURCE_FILE.test(path)) return;
      sources = undefined;
      forgetCompiled?.();
    },
    transform: {
      order: 'pre',
      handler(text, fileName) {
        if (!SOURCE_FILE.test(fileName) || /\0|\/node_modules\//.test(fileName)) return undefined;
        sources ??= readProject(resolve(root, tsconfig), suffixes);
        const record = sources.recordOf({ fileName, text });
        // Every line stays where it was, so the source map still holds.
        return record.recordings.length > 0
          ? { code: addFactsToText(record), map: null }
          : undefined;
      },
    },
  };
}
