import { posix } from 'node:path';
import ts from 'typescript';
import { remember } from '../../core/door/helpers.js';

interface Package {
  readonly name: string;
  readonly folder: string;
  /** Its manifest names this library, so its classes may have been built with the plugin. */
  readonly usesMapper: boolean;
  readonly dependencies: readonly string[];
}

const DEPENDENCY_LISTS = ['dependencies', 'devDependencies', 'peerDependencies'];

/** The files of one program, and the names by which facts refer to them. */
export class Project {
  readonly checker: ts.TypeChecker;
  /** Without it, a type does not say whether it allows null. */
  readonly knowsNull: boolean;
  readonly #packages = new Map<string, Package>();

  constructor(
    readonly program: ts.Program,
    private readonly suffixes: readonly string[],
    /** The facts go to a file of their own, which can name only the classes that others export. */
    private readonly seesOnlyExports = false,
  ) {
    const { strict, strictNullChecks } = program.getCompilerOptions();
    this.checker = program.getTypeChecker();
    this.knowsNull = strictNullChecks ?? strict ?? Number.parseInt(ts.version, 10) >= 6;
  }

  /** The declarations of a DTO file, from a package of shared DTOs, count as one. */
  isDtoFile({ fileName }: ts.SourceFile): boolean {
    const source = fileName.replace(/\.d(\.[cm]?ts)$/, '$1');
    return this.suffixes.some((suffix) => source.endsWith(suffix));
  }

  isOwn(file: ts.SourceFile): boolean {
    return !file.isDeclarationFile && !file.fileName.includes('/node_modules/');
  }

  /** Whether it declares the classes of a package of DTOs, as opposed to those of any library. */
  isShared(file: ts.SourceFile): boolean {
    if (!file.isDeclarationFile || this.program.isSourceFileDefaultLibrary(file)) return false;
    return this.isDtoFile(file) || this.#packageOf(file).usesMapper;
  }

  /** How a file loads the package that declares another: as it imports it for types, or else by its name. */
  importOf(declared: ts.SourceFile, importer: ts.SourceFile): string | undefined {
    const [wanted, own] = [this.#packageOf(declared), this.#packageOf(importer)];
    // A package that is there for its types alone may be absent where the app runs.
    if (wanted === own || !(wanted.usesMapper || own.dependencies.includes(wanted.name)))
      return undefined;
    const written = importer.statements
      .filter(ts.isImportDeclaration)
      .map(({ moduleSpecifier }) => moduleSpecifier as ts.StringLiteral)
      .find((specifier) => {
        const file = this.symbolAt(specifier)?.valueDeclaration?.getSourceFile();
        return file?.isDeclarationFile && this.#packageOf(file) === wanted;
      });
    if (written !== undefined) return written.text;
    const options = this.program.getCompilerOptions();
    const { fileName, impliedNodeFormat: mode } = importer;
    const found = ts.resolveModuleName(
      wanted.name,
      fileName,
      options,
      ts.sys,
      undefined,
      undefined,
      mode,
    );
    return found.resolvedModule && wanted.name;
  }

  /** Whether facts can be put on the class at run time. */
  canReach(node: ts.ClassLikeDeclaration): boolean {
    if (!this.seesOnlyExports) return true;
    const module = this.checker.getSymbolAtLocation(node.getSourceFile());
    const exported = module ? this.checker.getExportsOfModule(module) : [];
    return exported.some((symbol) => this.resolve(symbol).valueDeclaration === node);
  }

  /** Whether the type is the language's own `Date`, `Set` and so on. */
  isBuiltIn(type: ts.Type, ...names: string[]): boolean {
    const symbol = type.getSymbol();
    if (symbol === undefined || !names.includes(symbol.name)) return false;
    return (symbol.declarations ?? []).some((declaration) =>
      this.program.isSourceFileDefaultLibrary(declaration.getSourceFile()),
    );
  }

  /** What a name stands for, through imports and re-exports. */
  symbolAt(node: ts.Node): ts.Symbol | undefined {
    const symbol = this.checker.getSymbolAtLocation(node);
    return symbol && this.resolve(symbol);
  }

  resolve(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  /** Undefined for a library's class, and for one that a function makes anew in each call. */
  idOf(node: ts.Node): string | undefined {
    if (!ts.isClassDeclaration(node) || node.name === undefined) return undefined;
    const file = node.parent;
    if (!ts.isSourceFile(file) || !(this.isOwn(file) || this.isShared(file))) return undefined;
    // From the nearest package, so that builds hold no path of the machine and packages never clash.
    const { name, folder } = this.#packageOf(file);
    return `${name}/${posix.relative(folder, absolute(file.fileName))}#${node.name.text}`;
  }

  /** File and line, from the folder that the build runs in. */
  locate(node: ts.Node): string {
    const file = node.getSourceFile();
    const { line } = file.getLineAndCharacterOfPosition(node.getStart(file));
    return `${posix.relative(absolute('.'), absolute(file.fileName))}:${line + 1}`;
  }

  #packageOf(file: ts.SourceFile): Package {
    return this.#packageAt(posix.dirname(absolute(file.fileName)));
  }

  #packageAt(folder: string): Package {
    return remember(this.#packages, folder, () => {
      const { config, error } = ts.readConfigFile(`${folder}/package.json`, (path) =>
        ts.sys.readFile(path),
      );
      const manifest = (config ?? {}) as { name?: string } & Record<string, object | undefined>;
      const parent = posix.dirname(folder);
      // A manifest with a `type` and no name only tells Node the format of a build's folder.
      const isMarker = manifest.name === undefined && folder.includes('/node_modules/');
      if ((error !== undefined || isMarker) && parent !== folder && parent !== '.')
        return this.#packageAt(parent);
      const usesMapper = DEPENDENCY_LISTS.some((list) => 'nestjs-mapto' in (manifest[list] ?? {}));
      const dependencies = Object.keys(manifest.dependencies ?? {});
      return { name: manifest.name ?? '', folder, usesMapper, dependencies };
    });
  }
}

/** With forward slashes on every system, as TypeScript writes paths. */
export function absolute(path: string): string {
  return ts.sys.resolvePath(path).replaceAll('\\', '/');
}
