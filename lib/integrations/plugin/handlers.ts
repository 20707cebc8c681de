import ts from 'typescript';
import type { ClassFacts, HandlerFact } from '../../core/door/declarations.js';
import { decoratorNames, type Project } from './project.js';
import { ReturnShapes } from './return-shapes.js';
import { isAny } from './type-tests.js';

const MOST_STEPS = 50;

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

function returnedBy(body: ts.Node): ts.Expression[] {
  if (!ts.isBlock(body)) return [body as ts.Expression];
  const found: ts.Expression[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isReturnStatement(node) && node.expression) found.push(node.expression);
    else if (!ts.isFunctionLike(node)) ts.forEachChild(node, visit);
  };
  visit(body);
  return found;
}

/** The expressions that hand their value on to this one. */
function originsOf(project: Project, node: ts.Expression): ts.Expression[] {
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (
    ts.isAwaitExpression(node) ||
    ts.isParenthesizedExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isAsExpression(node)
  )
    return [node.expression];
  if (ts.isIdentifier(node)) {
    const variable = project.symbolAt(node)?.valueDeclaration;
    return variable && ts.isVariableDeclaration(variable) && variable.initializer
      ? [variable.initializer]
      : [];
  }
  if (!ts.isCallExpression(node)) return [];
  const callee = project.checker.getResolvedSignature(node)?.declaration;
  const { body } = (callee ?? {}) as ts.FunctionLikeDeclaration;
  return body === undefined ? [] : returnedBy(body);
}

/**
 * A signature may admit less than the value has: a service that says `Promise<Order>` may well
 * include the customer. So the types of the expressions that the result comes from count too.
 */
function resultTypes(project: Project, method: ts.MethodDeclaration): ts.Type[] {
  const { checker } = project;
  const declared = checker.getSignatureFromDeclaration(method)?.getReturnType();
  const types = new Set([declared ?? checker.getAnyType()]);
  const expressions = new Set(returnedBy(method.body as ts.Block));
  for (const expression of expressions) {
    const type = checker.getTypeAtLocation(expression);
    const value = checker.getAwaitedType(type) ?? type;
    const item = value.getNumberIndexType() ?? value;
    // These say less than the signature does.
    const isVague =
      isAny(item) || item.flags & ts.TypeFlags.Instantiable || item.getProperties().length === 0;
    if (!isVague || item.isUnion()) types.add(type);
    if (expressions.size < MOST_STEPS)
      for (const origin of originsOf(project, expression)) expressions.add(origin);
  }
  return [...types];
}

/** Undefined for a class that has no handler with `@MapTo`. */
export function handlerFacts(
  project: Project,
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
  const handlers = methods.flatMap((method): HandlerFact | [] => {
    const { name } = method;
    if (!ts.isIdentifier(name) && !ts.isStringLiteral(name)) return [];
    const returns = new Set(resultTypes(project, method).map((type) => shapes.add(type)));
    return { name: name.text, location: project.locate(name), returns: [...returns] };
  });
  return { handlers, shapes: shapes.finish() };
}
