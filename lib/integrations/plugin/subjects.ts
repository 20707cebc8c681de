import ts from 'typescript';
import { decoratorNames, lastName } from './decorators.js';
import type { Project } from './project.js';

/** A class, or a call of a mapped type that no class extends. */
export type Subject = ts.ClassDeclaration | ts.CallExpression;

const MAPPED_TYPE = /\b(?:Pick|Omit|Partial|Intersection)Type\b/;

/** A quick test that spares most files a closer look. */
export function mayHaveSubjects(text: string): boolean {
  return /\bclass\b/.test(text) || MAPPED_TYPE.test(text);
}

function isMappedTypeCall(node: ts.Node): node is ts.CallExpression {
  return ts.isCallExpression(node) && MAPPED_TYPE.test(lastName(node.expression)?.text ?? '');
}

export function subjectsIn(file: ts.SourceFile): Subject[] {
  const subjects: Subject[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isHeritageClause(node) || ts.isTypeNode(node)) return;
    if (isMappedTypeCall(node)) return void subjects.push(node);
    if (ts.canHaveModifiers(node) && isAmbient(node)) return;
    if (ts.isClassDeclaration(node) && node.name !== undefined) subjects.push(node);
    ts.forEachChild(node, visit);
  };
  if (mayHaveSubjects(file.text)) visit(file);
  return subjects;
}

/** Undefined where the app's own code may give the class another: a decorator, or a static member. */
export function fixedNameOf(project: Project, node: Subject): string | undefined {
  if (!ts.isClassDeclaration(node) || !ts.isSourceFile(node.parent)) return undefined;
  const hasOwnDecorator = decoratorNames(node).some((name) => {
    const declaration = project.symbolAt(name)?.valueDeclaration;
    return declaration !== undefined && project.isOwn(declaration.getSourceFile());
  });
  const setsName = node.members.some(
    (member) =>
      ts.isClassStaticBlockDeclaration(member) ||
      (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static &&
        member.name?.getText() === 'name'),
  );
  return hasOwnDecorator || setsName ? undefined : node.name?.text;
}

function isAmbient({ modifiers }: ts.HasModifiers): boolean {
  return modifiers?.some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword) === true;
}

/** The classes that a mapped type, or a class that extends one, takes its fields from. */
export function originsOf(project: Project, node: ts.Node): ts.Declaration[] {
  if (ts.isClassLike(node)) {
    const bases = (node.heritageClauses ?? []).flatMap(({ types }) => types);
    return bases.flatMap(({ expression }) => originsOf(project, expression));
  }
  if (!isMappedTypeCall(node)) return [];
  return node.arguments.flatMap((argument) => {
    const declaration = project.symbolAt(argument)?.valueDeclaration;
    if (declaration === undefined) return originsOf(project, argument);
    const { initializer } = declaration as ts.VariableDeclaration;
    if (ts.isClassLike(declaration)) return declaration;
    return initializer === undefined ? [] : originsOf(project, initializer);
  });
}
