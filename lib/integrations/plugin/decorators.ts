import ts from 'typescript';
import type { Project } from './project.js';

export function lastName(expression: ts.Expression): ts.MemberName | undefined {
  if (ts.isPropertyAccessExpression(expression)) return expression.name;
  return ts.isIdentifier(expression) ? expression : undefined;
}

/** The name in `@Name`, `@Name()` or `@space.Name()`. */
export function decoratorNames(node: ts.Node): ts.MemberName[] {
  const decorators = (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
  return decorators.flatMap(
    ({ expression }) =>
      lastName(ts.isCallExpression(expression) ? expression.expression : expression) ?? [],
  );
}

/** One of these decorators under any name, or a decorator of the app's own that mentions one. */
export function hasDecorator(project: Project, node: ts.Node, names: readonly string[]): boolean {
  return decoratorNames(node).some((name) => {
    if (names.includes(name.text)) return true;
    const symbol = project.symbolAt(name);
    if (symbol !== undefined && names.includes(symbol.name)) return true;
    const declaration = symbol?.valueDeclaration;
    return (
      declaration !== undefined &&
      project.isOwn(declaration.getSourceFile()) &&
      new RegExp(`\\b(?:${names.join('|')})\\b`).test(declaration.getText())
    );
  });
}
