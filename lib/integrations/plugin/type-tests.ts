import ts from 'typescript';

const NOTHING = ts.TypeFlags.Null | ts.TypeFlags.Undefined | ts.TypeFlags.Void | ts.TypeFlags.Never;
const SCALARS = [
  ['string', ts.TypeFlags.StringLike],
  ['number', ts.TypeFlags.NumberLike],
  ['boolean', ts.TypeFlags.BooleanLike],
  ['bigint', ts.TypeFlags.BigIntLike],
] as const;

const membersOf = (type: ts.Type): readonly ts.Type[] => (type.isUnion() ? type.types : [type]);

/** The members of a union, or the type itself, without null and undefined. */
export function presentMembers(type: ts.Type): ts.Type[] {
  return membersOf(type).filter(({ flags }) => !(flags & NOTHING));
}

export function allows(type: ts.Type, flags: ts.TypeFlags): boolean {
  return membersOf(type).some(
    (member) => member.flags & (flags | ts.TypeFlags.Any | ts.TypeFlags.Unknown),
  );
}

export function isAny({ flags }: ts.Type): boolean {
  return (flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
}

/** A branded type, such as `string & { brand: 'id' }`, counts as its scalar. */
export function scalarKindOf(type: ts.Type): (typeof SCALARS)[number][0] | undefined {
  const parts = type.isIntersection() ? type.types : [type];
  return SCALARS.find(([, flag]) => parts.some(({ flags }) => flags & flag))?.[0];
}

export function literalOf(type: ts.Type): string | number | undefined {
  return type.isStringLiteral() || type.isNumberLiteral() ? type.value : undefined;
}

export function isFunction(type: ts.Type): boolean {
  const members = presentMembers(type);
  return members.length > 0 && members.every((member) => member.getCallSignatures().length > 0);
}

/** False for a symbol and for a `#private` name, which no key of a source or a response can be. */
export function hasTextName({ escapedName }: ts.Symbol): boolean {
  return !/^__[@#]/.test(escapedName as string);
}

export function classDeclarationOf(type: ts.Type): ts.ClassLikeDeclaration | undefined {
  return type.getSymbol()?.declarations?.find(ts.isClassLike);
}

export function typeArgumentsOf(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  const isReference =
    type.flags & ts.TypeFlags.Object &&
    (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
  if (!isReference) return [];
  const reference = type as ts.TypeReference;
  // The list may end with the type of `this`.
  return checker.getTypeArguments(reference).slice(0, reference.target.typeParameters?.length ?? 0);
}
