import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { entries, manifest } from './project.mjs';

/** The source of an app that adds a field to the context type, through the given entry point. */
const augmenting = (specifier) => `
import { createMapper, type MappingContext } from '${specifier}';

declare module '${specifier}' {
  interface MappingContext { user: { id: number } }
}

class Dto { id = 0; }
export const idOf = (context: MappingContext): number => context.user.id;
createMapper({
  profiles: [
    (maps) => {
      maps.from(Dto).to(Dto).field('id', (_, context) => context.user.id);
      // @ts-expect-error The field has its declared type, and is not any.
      maps.from(Dto).to(Dto).field('id', (_, context) => context.user.name);
    },
  ],
});
`;

const SOURCES = {
  entries: entries.map(({ name, specifier }) => `export * as ${name} from '${specifier}';\n`),
  'augment-main': [augmenting(manifest.name)],
  'augment-core': [augmenting(`${manifest.name}/core`)],
};

export const CONSUMERS = {
  esm: { extension: 'mts', module: 'nodenext' },
  commonjs: { extension: 'cts', module: 'nodenext' },
  node10: { extension: 'ts', module: 'commonjs', moduleResolution: 'node10' },
};

/**
 * Compiles every entry's declarations with `skipLibCheck` off, as the given kinds of consumer in
 * `folder` see them, and gives the errors. Those inside other packages are not ours to mend.
 */
export function checkDeclarations(ts, folder, consumers) {
  return consumers.flatMap(({ extension, ...modules }) => {
    const json = { ...modules, target: 'es2022', strict: true, types: ['node'], noEmit: true };
    const { options } = ts.convertCompilerOptionsFromJson(json, folder);
    const host = { ...ts.createCompilerHost(options), getCurrentDirectory: () => folder };

    // A program for each, so that one augmentation cannot stand in for the other.
    return Object.entries(SOURCES).flatMap(([name, lines]) => {
      const path = join(folder, `${name}.${extension}`);
      writeFileSync(path, lines.join(''));
      const program = ts.createProgram([path], options, host);
      return program
        .getSourceFiles()
        .filter(({ fileName }) => !/node_modules\/(?!nestjs-mapto\/)/.test(fileName))
        .flatMap((file) => [
          ...program.getSyntacticDiagnostics(file),
          ...program.getSemanticDiagnostics(file),
        ])
        .concat(program.getOptionsDiagnostics())
        .map((diagnostic) => ts.formatDiagnostic(diagnostic, host));
    });
  });
}
