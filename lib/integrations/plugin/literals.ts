import ts from 'typescript';
import { literalOf, presentMembers, scalarKindOf } from './type-tests.js';

/** The names and values of an enum or a union of literals. Undefined for any other type. */
export function enumMembersOf(types: readonly ts.Type[]): [string, string | number][] | undefined {
  const members = new Map<string, string | number>();
  for (const type of types) {
    const value = literalOf(type);
    if (value === undefined) return undefined;
    const member = type.getSymbol()?.name;
    // A number's name ends in a space: digits alone would pass for an enum's reverse entry, and
    // any other name would be accepted as input.
    let name = member ?? (typeof value === 'number' ? `${value} ` : value);
    // Two enums in one union may share a name.
    while (members.has(name)) name += ' ';
    members.set(name, value);
  }
  return [...members];
}

/** The first property whose literal values tell the members of a union apart. */
export function findTag(
  checker: ts.TypeChecker,
  members: readonly ts.Type[],
): { tag: string; values: string[][] } | undefined {
  if (members.some(scalarKindOf)) return undefined;
  const tagsOf = (member: ts.Type, name: string): string[] => {
    const property = member.getProperty(name);
    if (property === undefined || property.flags & ts.SymbolFlags.Optional) return [];
    const values = presentMembers(checker.getTypeOfSymbol(property)).map((type) =>
      type.flags & ts.TypeFlags.BooleanLiteral ? checker.typeToString(type) : literalOf(type),
    );
    return values.includes(undefined) ? [] : values.map(String);
  };
  for (const { name } of members[0].getProperties()) {
    const values = members.map((member) => tagsOf(member, name));
    const all = values.flat();
    // A tag is read as a path, so its name must not look like a longer one.
    if (/[.[\]]/.test(name) || new Set(all).size < all.length) continue;
    if (values.every((tags) => tags.length > 0)) return { tag: name, values };
  }
  return undefined;
}
