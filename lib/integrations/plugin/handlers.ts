import ts from 'typescript';
import type { ClassFacts, HandlerFact } from '../../core/door/declarations.js';
import { decoratorNames, type Project } from './project.js';
import { ReturnShapes } from './return-shapes.js';
import type { Widenings } from './widenings.js';

/** `@MapTo` under any name, or a decorator of the app's own that applies it. */
function hasMapTo(project: Project, node: ts.Node): boolean {
  return decoratorNames(node).some((name) => {
    if (name.text === 'MapTo') return true;
    const symbol = project.symbolAt(name);
    const declaration = symbol?.valueDeclaration;
    if (symbol?.name === 'MapTo') return true;
    return (
      declaration !== undefined &&
      project.isOwn(declaration.getSourceFile()) &&
      /\bMapTo\b/.test(declaration.getText())
    );
  });
}

/** Undefined for a class that has no handler with `@MapTo`. */
export function handlerFacts(
  project: Project,
  widenings: Widenings,
  declaration: ts.ClassLikeDeclaration,
): Pick<ClassFacts, 'handlers' | 'shapes'> | undefined {
  const decorated = declaration.members
    .filter(ts.isMethodDeclaration)
    .filter((method) => method.body !== undefined && ts.getDecorators(method) !== undefined);
  const methods =
    decorated.length > 0 && hasMapTo(project, declaration)
      ? decorated
      : decorated.filter((method) => hasMapTo(project, method));
  if (methods.length === 0) return undefined;
  const shapes = new ReturnShapes(project);
  const named = methods.filter(({ name }) => ts.isIdentifier(name) || ts.isStringLiteral(name));
  const { checker } = project;
  const returns = named.map((method) =>
    shapes.add(
      checker.getSignatureFromDeclaration(method)?.getReturnType() ?? checker.getAnyType(),
    ),
  );
  const handlers = named.map((method, index): HandlerFact => {
    const wider = shapes.widen(widenings.behind(method));
    return {
      name: (method.name as ts.Identifier).text,
      location: project.locate(method.name),
      returns: returns[index],
      wider: wider.length > 0 ? wider : undefined,
    };
  });
  return { handlers, shapes: shapes.finish() };
}
