import ts, {
  type CallExpression,
  type ObjectLiteralExpression,
  type Program,
  type SourceFile,
} from 'typescript';
import { type PluginOptions, suffixesOf } from './options.js';
import { Project } from './project.js';
import { Recorder } from './recorder.js';
import { needsExtensions, specifierOf } from './specifiers.js';

const { factory } = ts;

/** A file's `import()`, and what was recorded for each class that it exports. */
type FileEntry = [CallExpression, Record<string, ObjectLiteralExpression>];

/**
 * Collects the types for `metadata.ts`, since SWC runs no transformer. Nest's CLI uses it when it
 * builds with SWC and `typeCheck`; the app then hands that file to `loadPluginMetadata`.
 */
export class ReadonlyVisitor {
  /** The plugin's key in `metadata.ts`. */
  key: string = 'nestjs-mapto';
  /** Nest's generator asks for it. It stays empty, as each file is imported where it is listed. */
  readonly typeImports: Record<string, string> = {};
  readonly #suffixes: readonly string[];
  readonly #folder: string;
  #recorder: Recorder | undefined;

  /** `pathToSource` is the folder that `metadata.ts` is written to. */
  constructor(options: PluginOptions & { readonly pathToSource: string }) {
    if (typeof options?.pathToSource !== 'string')
      throw new Error('nestjs-mapto: ReadonlyVisitor needs `pathToSource`, such as __dirname.');
    this.#suffixes = suffixesOf(options);
    this.#folder = options.pathToSource;
  }

  /** Nest's generator calls it for each file of the program. */
  visit(program: Program, _file: SourceFile): void {
    if (this.#recorder?.project.program !== program)
      this.#recorder = new Recorder(new Project(program, this.#suffixes, true));
  }

  /** Gives what is written to `metadata.ts`. */
  collect(): { files: FileEntry[] } {
    const recorder = this.#recorder;
    if (recorder === undefined) return { files: [] };
    // Sorted, so that the file changes only when a type does.
    const files = recorder.files.toSorted((a, b) => (a.fileName < b.fileName ? -1 : 1));
    const withExtensions = files.some(needsExtensions);
    const returned = recorder.returnedClasses();
    const entry = (specifier: string, classes: [string, ObjectLiteralExpression][]): FileEntry => [
      factory.createCallExpression(
        factory.createToken(ts.SyntaxKind.ImportKeyword) as ts.Expression,
        undefined,
        [
          specifier.startsWith('.') && !withExtensions
            ? unchecked(specifier)
            : factory.createStringLiteral(specifier),
        ],
      ),
      Object.fromEntries(classes),
    ];
    const packages = files
      .flatMap((file) => recorder.recordOf(file).imports)
      .filter((other) => typeof other === 'string')
      .filter((name) => !name.startsWith('.'));
    return {
      files: [
        ...[...new Set(packages)].map((name) => entry(name, [])),
        ...files.flatMap((file): FileEntry[] => {
          const classes = exportedRecordings(recorder, file, returned);
          const specifier = specifierOf(this.#folder, file, withExtensions);
          return classes.length > 0 ? [entry(specifier, classes)] : [];
        }),
      ],
    };
  }
}

/**
 * Under `nodenext`, TypeScript wants an extension in `import()` and Nest's CLI adds one, which rspack
 * then cannot resolve in a CommonJS project. A cast hides the path from both, and not from a bundler.
 */
function unchecked(specifier: string): ts.Expression {
  const string = factory.createKeywordTypeNode(ts.SyntaxKind.StringKeyword);
  return factory.createAsExpression(factory.createStringLiteral(specifier), string);
}

/** By the names under which the file exports them. No other class can be reached from outside it. */
function exportedRecordings(
  recorder: Recorder,
  file: SourceFile,
  returned: ReadonlySet<ts.Node>,
): [string, ObjectLiteralExpression][] {
  const { project } = recorder;
  // Each file that is listed is loaded at start-up, which a script or a migration must not be.
  const recordings = recorder
    .recordOf(file)
    .recordings.filter(({ node, facts }) => facts !== undefined || returned.has(node));
  const module = recordings.length > 0 ? project.checker.getSymbolAtLocation(file) : undefined;
  return (module ? project.checker.getExportsOfModule(module) : []).flatMap((exported) => {
    const declaration = project.resolve(exported).valueDeclaration;
    const found = recordings.find(({ node }) =>
      ts.isCallExpression(node) ? node.parent === declaration : node === declaration,
    );
    if (found === undefined) return [];
    const texts = Object.entries({ id: found.id, name: found.name, facts: found.facts }).flatMap(
      ([key, text]) =>
        text === undefined
          ? []
          : factory.createPropertyAssignment(key, factory.createStringLiteral(text, true)),
    );
    return [[exported.name, factory.createObjectLiteralExpression(texts)]];
  });
}
