import ts from 'typescript';

const NOTHING = ts.TypeFlags.Null | ts.TypeFlags.Undefined | ts.TypeFlags.Void | ts.TypeFlags.Never;
// A generic list type can expand without end.
const MOST_WRAPPERS = 20;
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

export function hasSymbol(type: ts.Type, name: 'iterator' | 'asyncIterator'): boolean {
  return type
    .getProperties()
    .some(({ escapedName }) => (escapedName as string).startsWith(`__@${name}@`));
}

/** An Observable or an async iterable. */
export function isStream(type: ts.Type): boolean {
  return (
    ['subscribe', 'pipe'].every((name) => type.getProperty(name)) ||
    hasSymbol(type, 'asyncIterator')
  );
}

/** The object types with known keys in a type, through promises, streams, lists and unions. */
export function objectsIn(checker: ts.TypeChecker, type: ts.Type): ts.Type[] {
  const found: ts.Type[] = [];
  const pending = new Set([type]);
  for (const next of pending) {
    for (const member of presentMembers(checker.getAwaitedType(next) ?? next)) {
      if (scalarKindOf(member) || member.flags & ts.TypeFlags.Instantiable) continue;
      const item = isStream(member)
        ? typeArgumentsOf(checker, member).at(0)
        : member.getNumberIndexType();
      if (item === undefined && member.getProperties().length > 0) found.push(member);
      else if (item !== undefined && pending.size < MOST_WRAPPERS) pending.add(item);
    }
  }
  return found;
}

/** The compiler makes several types of one object literal, as it widens or returns it. */
export function identityOf(type: ts.Type): object {
  const symbol = type.getSymbol();
  return symbol && symbol.flags & ts.SymbolFlags.ObjectLiteral ? symbol : type;
}
