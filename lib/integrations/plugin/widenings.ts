// A signature may admit less than its value has: a service that says `Promise<Order>` may well
// include the customer. So wherever the code behind a handler lets a value pass for another type,
// that type counts as having the value's properties too.
import ts from 'typescript';
import { remember } from '../../core/door/helpers.js';
import type { Project } from './project.js';

/** A value that is typed as the first may really be the second, or anything if that is left out. */
export type Widening = readonly [stated: ts.Type, actual?: ts.Type];

interface Findings {
  readonly widenings: Widening[];
  readonly callees: Set<ts.SignatureDeclaration>;
}

const MOST_FUNCTIONS = 50;
const ASSIGNMENTS = new Set([
  ts.SyntaxKind.EqualsToken,
  ts.SyntaxKind.QuestionQuestionEqualsToken,
  ts.SyntaxKind.BarBarEqualsToken,
]);

function withoutCasts(node: ts.Expression): ts.Expression {
  return ts.isParenthesizedExpression(node) || ts.isAssertionExpression(node)
    ? withoutCasts(node.expression)
    : node;
}

function methodCalledBy({ expression }: ts.CallExpression): [ts.Expression, string] | [] {
  return ts.isPropertyAccessExpression(expression)
    ? [expression.expression, expression.name.text]
    : [];
}

/** Finds the widenings in a handler and in the project's functions that it calls. */
export class Widenings {
  readonly #found = new Map<ts.Node, Findings>();
  readonly #checker: ts.TypeChecker;
  #subclassMethods: ts.MethodDeclaration[] | undefined;

  constructor(private readonly project: Project) {
    this.#checker = project.checker;
  }

  behind(handler: ts.MethodDeclaration): Widening[] {
    const functions = new Set<ts.SignatureDeclaration>([handler]);
    const widenings: Widening[] = [];
    for (const node of functions) {
      const found = remember(this.#found, node, () => this.#search(node));
      widenings.push(...found.widenings);
      for (const callee of found.callees)
        if (functions.size < MOST_FUNCTIONS) functions.add(callee);
    }
    return widenings;
  }

  #search(root: ts.SignatureDeclaration): Findings {
    const found: Findings = { widenings: [], callees: new Set() };
    const { body } = root as ts.FunctionLikeDeclaration;
    for (const other of body === undefined ? this.#implementationsOf(root) : []) {
      found.widenings.push([this.#resultOf(root), this.#resultOf(other)]);
      found.callees.add(other);
    }
    const visit = (node: ts.Node, within: ts.SignatureDeclaration): void => {
      const returned = ts.isReturnStatement(node) ? node.expression : node;
      const isResult = returned !== node || (ts.isArrowFunction(within) && within.body === node);
      if (isResult && returned && !ts.isBlock(returned) && within.type !== undefined)
        found.widenings.push([this.#resultOf(within), this.#typeOf(returned)]);
      const widening = this.#wideningAt(node);
      if (widening !== undefined) found.widenings.push(widening);
      const callee = ts.isCallExpression(node) ? this.#ownCallee(node) : undefined;
      if (callee !== undefined) found.callees.add(callee);
      ts.forEachChild(node, (child) => visit(child, ts.isFunctionLike(node) ? node : within));
    };
    if (body !== undefined) visit(body, root);
    return found;
  }

  #wideningAt(node: ts.Node): Widening | undefined {
    const between = (stated: ts.Node, actual: ts.Node): Widening => [
      this.#typeOf(stated),
      this.#typeOf(actual),
    ];
    if (ts.isVariableDeclaration(node) && node.type && node.initializer)
      return between(node.type, node.initializer);
    if (ts.isAssertionExpression(node)) return between(node, node.expression);
    if (ts.isSpreadAssignment(node)) return between(node.parent, node.expression);
    if (ts.isBinaryExpression(node) && ASSIGNMENTS.has(node.operatorToken.kind)) {
      const { left, right } = node;
      if (ts.isIdentifier(left)) return between(left, right);
      if (!ts.isPropertyAccessExpression(left) && !ts.isElementAccessExpression(left))
        return undefined;
      // As in `(row as any).total = 1` or `row['total'] = 1`, after which the row may have anything.
      const holder = withoutCasts(left.expression);
      return holder !== left.expression || ts.isElementAccessExpression(left)
        ? [this.#typeOf(holder)]
        : between(left, right);
    }
    if (!ts.isCallExpression(node) || node.arguments.length === 0) return undefined;
    const [receiver, name] = methodCalledBy(node);
    const [first, last] = [node.arguments[0], node.arguments.at(-1) as ts.Expression];
    if (this.#isProjected(first)) return [this.#typeOf(node)];
    if (name === 'assign') return between(withoutCasts(first), last);
    return receiver && (name === 'push' || name === 'unshift')
      ? between(receiver, first)
      : undefined;
  }

  /** Whether a query's `select` comes from `toPrismaSelect`, and so loads more than its type says. */
  #isProjected(query: ts.Expression): boolean {
    const isOurs = (node: ts.Node): boolean => {
      if (ts.isObjectLiteralExpression(node))
        return node.properties.some(
          (part) => ts.isSpreadAssignment(part) && isOurs(part.expression),
        );
      const { aliasSymbol, flags } = this.#typeOf(node);
      return aliasSymbol?.name === 'PrismaProjection' || (flags & ts.TypeFlags.NonPrimitive) !== 0;
    };
    const select = ts.isObjectLiteralExpression(query)
      ? query.properties.find(({ name }) => name && ts.isIdentifier(name) && name.text === 'select')
      : undefined;
    return (
      select !== undefined && isOurs(ts.isPropertyAssignment(select) ? select.initializer : select)
    );
  }

  #ownCallee(call: ts.CallExpression): ts.SignatureDeclaration | undefined {
    const callee = this.#checker.getResolvedSignature(call)?.declaration;
    return callee && !ts.isJSDocSignature(callee) && this.project.isOwn(callee.getSourceFile())
      ? callee
      : undefined;
  }

  /** Of an abstract method or one of an interface. Found by name, as too many only report less. */
  #implementationsOf({ name }: ts.SignatureDeclaration): ts.MethodDeclaration[] {
    if (name === undefined || !ts.isIdentifier(name)) return [];
    this.#subclassMethods ??= this.project.program
      .getSourceFiles()
      .filter((file) => this.project.isOwn(file))
      .flatMap(({ statements }) => statements.filter(ts.isClassDeclaration))
      .filter(({ heritageClauses }) => heritageClauses !== undefined)
      .flatMap(({ members }) => members.filter(ts.isMethodDeclaration));
    return this.#subclassMethods.filter(
      (method) => method.body && ts.isIdentifier(method.name) && method.name.text === name.text,
    );
  }

  #resultOf(node: ts.SignatureDeclaration): ts.Type {
    const signature = this.#checker.getSignatureFromDeclaration(node);
    return signature?.getReturnType() ?? this.#checker.getAnyType();
  }

  #typeOf(node: ts.Node): ts.Type {
    return this.#checker.getTypeAtLocation(node);
  }
}
