import { posix } from 'node:path';
import ts from 'typescript';
import { remember } from '../../core/door/helpers.js';

/** The files of one program, and the names by which facts refer to them. */
export class Project {
  readonly checker: ts.TypeChecker;
  /** Without it, a type does not say whether it allows null. */
  readonly knowsNull: boolean;
  readonly #folderIds = new Map<string, string>();

  constructor(
    readonly program: ts.Program,
    private readonly suffixes: readonly string[],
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

  /** Undefined for a class that is not compiled here, or that a function makes anew in each call. */
  idOf(node: ts.Node): string | undefined {
    if (!ts.isClassDeclaration(node) || node.name === undefined) return undefined;
    const file = node.parent;
    if (!ts.isSourceFile(file) || !this.isOwn(file)) return undefined;
    const path = absolute(file.fileName);
    return `${this.#folderId(posix.dirname(path))}/${posix.basename(path)}#${node.name.text}`;
  }

  /** File and line, from the folder that the build runs in. */
  locate(node: ts.Node): string {
    const file = node.getSourceFile();
    const { line } = file.getLineAndCharacterOfPosition(node.getStart(file));
    return `${posix.relative(absolute('.'), absolute(file.fileName))}:${line + 1}`;
  }

  /** From the nearest package, so that builds hold no path of the machine and packages never clash. */
  #folderId(folder: string): string {
    return remember(this.#folderIds, folder, () => {
      const manifest = ts.readConfigFile(`${folder}/package.json`, (path) => ts.sys.readFile(path));
      const { name = '' } = (manifest.config ?? {}) as { name?: string };
      const parent = posix.dirname(folder);
      if (manifest.error === undefined || parent === folder || parent === '.') return name;
      return `${this.#folderId(parent)}/${posix.basename(folder)}`;
    });
  }
}

/** With forward slashes on every system, as TypeScript writes paths. */
export function absolute(path: string): string {
  return ts.sys.resolvePath(path).replaceAll('\\', '/');
}

/** The name in `@Name`, `@Name()` or `@space.Name()`. */
export function decoratorNames(node: ts.Node): ts.MemberName[] {
  const decorators = (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
  return decorators.flatMap(
    ({ expression }) =>
      lastName(ts.isCallExpression(expression) ? expression.expression : expression) ?? [],
  );
}

export function lastName(expression: ts.Expression): ts.MemberName | undefined {
  if (ts.isPropertyAccessExpression(expression)) return expression.name;
  return ts.isIdentifier(expression) ? expression : undefined;
}
