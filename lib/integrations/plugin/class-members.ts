import ts from 'typescript';
import { decoratorNames } from './decorators.js';
import type { Project } from './project.js';
import { classDeclarationOf, hasTextName, isFunction } from './type-tests.js';

const NOT_PUBLIC = ts.ModifierFlags.Private | ts.ModifierFlags.Protected;

export function isClassMember({ parent }: ts.Node): boolean {
  return ts.isClassLike(parent) || ts.isConstructorDeclaration(parent);
}

/** The public properties that hold data, or give it through a getter. */
export function dataProperties(project: Project, type: ts.Type): ts.Symbol[] {
  return type
    .getProperties()
    .filter(
      (property) =>
        hasTextName(property) &&
        !(property.flags & ts.SymbolFlags.Method) &&
        !property.declarations?.some((node) => ts.getCombinedModifierFlags(node) & NOT_PUBLIC) &&
        !isFunction(project.checker.getTypeOfSymbol(property)),
    );
}

/** The names of a type's properties, those of its bases first, as an instance has them. */
function namesInOrder(checker: ts.TypeChecker, type: ts.Type): string[] {
  const declared = classDeclarationOf(type) && checker.getDeclaredTypeOfSymbol(type.symbol);
  const bases = declared?.isClassOrInterface() ? checker.getBaseTypes(declared) : [];
  return [
    ...bases.flatMap((base) => namesInOrder(checker, base)),
    ...type.getProperties().map(({ name }) => name),
  ];
}

/**
 * The fields of a class, with those that it inherits or takes through a mapped type. What a schema
 * or a library's base class adds is left out: the first describes itself, the second is machinery.
 */
export function fieldsOfClass(project: Project, type: ts.Type): ts.Symbol[] {
  const isDeclaredByApp = (node: ts.Declaration): boolean => {
    const file = node.getSourceFile();
    return isClassMember(node) && (project.isOwn(file) || project.isShared(file));
  };
  const fields = new Map(
    dataProperties(project, type)
      .filter(({ declarations }) => declarations?.some(isDeclaredByApp))
      .map((field) => [field.name, field]),
  );
  return [...new Set(namesInOrder(project.checker, type))].flatMap(
    (name) => fields.get(name) ?? [],
  );
}

/** The class of a type and that class's bases, nearest first. */
export function classesOf(checker: ts.TypeChecker, type: ts.Type): ts.ClassLikeDeclaration[] {
  if (type.isIntersection()) return type.types.flatMap((part) => classesOf(checker, part));
  const declaration = classDeclarationOf(type);
  if (declaration === undefined) return [];
  const declared = checker.getDeclaredTypeOfSymbol(type.symbol);
  const bases = declared.isClassOrInterface() ? checker.getBaseTypes(declared) : [];
  return [declaration, ...bases.flatMap((base) => classesOf(checker, base))];
}

/** For a type such as `Omit<User, 'pin'>`: the one class that has all the members of classes in it. */
export function originOfParts(
  project: Project,
  type: ts.Type,
): ts.ClassLikeDeclaration | undefined {
  const members = type
    .getProperties()
    .flatMap(({ declarations = [] }) => declarations.filter(isClassMember));
  const holders = members.map((member) => ts.findAncestor(member, ts.isClassLike)!);
  // The class that was named may override none of the members, and still have rules for them.
  const named = [...(type.aliasTypeArguments ?? []), type].flatMap(
    (part) => classesOf(project.checker, part).at(0) ?? [],
  );
  return [...new Set(members.length > 0 ? [...named, ...holders] : [])].find((node) => {
    const own = project.checker.getTypeAtLocation(node).getProperties();
    return members.every((member) =>
      own.some(({ declarations }) => declarations?.includes(member)),
    );
  });
}

/** Whether the class has no decorator and extends nothing, so that its type says all about it. */
export function isBare(node: ts.ClassLikeDeclaration): boolean {
  return (
    !node.getSourceFile().isDeclarationFile &&
    !node.heritageClauses?.some(({ token }) => token === ts.SyntaxKind.ExtendsKeyword) &&
    [node, ...node.members].every((part) => decoratorNames(part).length === 0)
  );
}
