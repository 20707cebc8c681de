import type { Program, SourceFile, TransformerFactory } from 'typescript';
import { type PluginOptions, suffixesOf } from './options.js';
import { Sources } from './sources.js';
import { addFacts } from './transformer.js';
import { emitOutdatedFiles, servesABundler, touchOutdatedFiles } from './outdated-files.js';

/**
 * The transformer that records types. Nest's CLI calls it when nest-cli.json has
 * `"compilerOptions": { "plugins": ["nestjs-mapto"] }`.
 */
export function before(
  options: PluginOptions | undefined,
  program: Program,
): TransformerFactory<SourceFile> {
  if (program === undefined) {
    throw new Error(
      "nestjs-mapto: the plugin needs the compiler's program. Turn `transpileOnly` off, or under Jest name 'nestjs-mapto/plugin' itself in `astTransformers`.",
    );
  }
  const [rootNames, settings] = [program.getRootFileNames(), program.getCompilerOptions()];
  const sources = new Sources(suffixesOf(options), rootNames, settings, program);
  if (servesABundler(program)) touchOutdatedFiles(sources);
  else emitOutdatedFiles(program, sources);
  return (context) => (file) => addFacts(file, sources.recordOf(file), context);
}
