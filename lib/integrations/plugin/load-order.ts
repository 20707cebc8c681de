import ts from 'typescript';
import { remember } from '../../core/door/helpers.js';
import { decoratorNames } from './decorators.js';
import type { Project } from './project.js';

/** For each file that is loaded with another: whether that one uses it while it loads. */
type Loads = ReadonlyMap<ts.SourceFile, boolean>;

/** The names that stay in the compiled file, each with whether it is read while the file loads. */
function namesUsedIn(file: ts.SourceFile): Map<string, boolean> {
  const names = new Map<string, boolean>();
  const visit = (node: ts.Node, atOnce: boolean): void => {
    if (ts.isIdentifier(node)) names.set(node.text, atOnce || names.get(node.text) === true);
    if (ts.isImportDeclaration(node) || ts.isInterfaceDeclaration(node)) return;
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node))
      return isReflected(node) ? visitReflected(node) : undefined;
    const { body } = node as ts.FunctionLikeDeclaration;
    const later = ts.isFunctionLike(node) ? body : undefined;
    ts.forEachChild(node, (child) => visit(child, atOnce && child !== later));
  };
  const visitReflected = (node: ts.TypeNode): void => {
    if (ts.isTypeReferenceNode(node)) visit(node.typeName, true);
    else if (ts.isUnionTypeNode(node)) node.types.forEach(visitReflected);
  };
  visit(file, true);
  return names;
}

/** Whether decorator metadata may name the type. */
function isReflected({ parent }: ts.TypeNode): boolean {
  return ts.isParameter(parent) || decoratorNames(parent).length > 0;
}

function bindingsOf({ name, namedBindings }: ts.ImportClause): ts.Identifier[] {
  const named =
    namedBindings && ts.isNamedImports(namedBindings)
      ? namedBindings.elements.filter(({ isTypeOnly }) => !isTypeOnly).map((entry) => entry.name)
      : [namedBindings?.name];
  return [name, ...named].filter((binding) => binding !== undefined);
}

/**
 * Tells whether an import can be added without harm. One that closes a cycle lets either file load
 * first, which fails if a file on the cycle extends or reflects a class of the next.
 */
export class LoadOrder {
  readonly #loads = new Map<ts.SourceFile, Loads>();
  readonly #spoilt = new Map<ts.SourceFile, ReadonlySet<ts.SourceFile>>();

  constructor(
    private readonly project: Project,
    private readonly wantedBy: (file: ts.SourceFile) => readonly ts.SourceFile[],
  ) {}

  allows(file: ts.SourceFile, imported: ts.SourceFile): boolean {
    return !remember(this.#spoilt, imported, () => this.#neededFirstBy(imported)).has(file);
  }

  /** The files that `start` leads to through at least one import that is used at once. */
  #neededFirstBy(start: ts.SourceFile): Set<ts.SourceFile> {
    const [reached, needed] = [new Set([start]), new Set<ts.SourceFile>()];
    for (const file of reached) {
      for (const [next, atOnce] of this.#loadsOf(file)) (atOnce ? needed : reached).add(next);
    }
    for (const file of needed) for (const next of this.#loadsOf(file).keys()) needed.add(next);
    return needed;
  }

  #loadsOf(file: ts.SourceFile): Loads {
    return remember(this.#loads, file, () => {
      const loads = new Map(this.wantedBy(file).map((wanted) => [wanted, false]));
      const names = namesUsedIn(file);
      for (const statement of file.statements) {
        if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) continue;
        const { moduleSpecifier } = statement;
        const other = moduleSpecifier && this.project.symbolAt(moduleSpecifier)?.valueDeclaration;
        if (!other || !ts.isSourceFile(other) || !this.project.isOwn(other)) continue;
        const clause = ts.isImportDeclaration(statement) ? statement.importClause : undefined;
        if (clause?.isTypeOnly || (ts.isExportDeclaration(statement) && statement.isTypeOnly))
          continue;
        const uses = clause ? bindingsOf(clause).map(({ text }) => names.get(text)) : [false];
        if (uses.some((use) => use !== undefined))
          loads.set(other, uses.includes(true) || loads.get(other) === true);
      }
      return loads;
    });
  }
}
