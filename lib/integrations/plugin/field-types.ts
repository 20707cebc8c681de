import ts from 'typescript';
import type {
  FieldFact,
  ObjectFact,
  TypeFact,
  UnsupportedReason,
} from '../../core/door/declarations.js';
import { dataProperties, fieldsOfClass, isClassMember } from './class-members.js';
import { enumMembersOf, findTag } from './literals.js';
import type { Project } from './project.js';
import {
  allows,
  classDeclarationOf,
  isAny,
  presentMembers,
  scalarKindOf,
  typeArgumentsOf,
} from './type-tests.js';

// A generic type can expand without end, and a generated one can have thousands of parts.
const DEEPEST = 16;
const MOST_OBJECTS = 200;
const LONGEST_TEXT = 80;

/** Where in a field a type was found. */
interface Place {
  /** What to call an object type that has no name of its own. */
  readonly name: string;
  readonly depth: number;
  readonly field: { mayFail?: true };
}

const capitalize = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** Describes the fields of one class. */
export class FieldTypes {
  readonly objects = new Map<string, ObjectFact>();
  /** The project's classes that the fields name. */
  readonly referred = new Set<ts.ClassLikeDeclaration>();
  readonly #keys = new Map<ts.Type, string>();
  readonly #checker: ts.TypeChecker;

  constructor(private readonly project: Project) {
    this.#checker = project.checker;
  }

  fields(properties: readonly ts.Symbol[], owner: string, depth = 0): FieldFact[] {
    return properties.map((property) => {
      const { name, flags, declarations: [declaration] = [] } = property;
      const type = this.#checker.getTypeOfSymbol(property);
      // By the class that declares it, so that a subclass shares its base's inline types.
      const holder = declaration?.parent;
      const prefix = (holder && ts.isClassLike(holder) && holder.name?.text) || owner;
      const place: Place = { name: prefix + capitalize(name), depth, field: {} };
      const isNeverSet =
        presentMembers(type).length === 0 &&
        !allows(type, ts.TypeFlags.Null) &&
        (this.project.knowsNull || type.flags & ts.TypeFlags.Never);
      const fact: TypeFact = isNeverSet ? { kind: 'never' } : this.#describe(type, place);
      return {
        name,
        type: fact,
        optional: (flags & ts.SymbolFlags.Optional) !== 0 || allows(type, ts.TypeFlags.Undefined),
        nullable: this.project.knowsNull ? allows(type, ts.TypeFlags.Null) : undefined,
        accessor: (declaration && ts.isAccessor(declaration)) || undefined,
        location: place.field.mayFail && (declaration ? this.project.locate(declaration) : owner),
      };
    });
  }

  #describe(type: ts.Type, place: Place): TypeFact {
    if (isAny(type)) return this.#unsupported(type, 'any', place);
    if (place.depth > DEEPEST) return this.#unsupported(type, 'too large', place);
    const members = presentMembers(type);
    if (members.length === 0) return this.#unsupported(type, 'other', place);
    const literals = enumMembersOf(members);
    if (literals !== undefined) return { kind: 'enum', members: literals };
    const kind = scalarKindOf(members[0]);
    if (kind !== undefined && members.every((member) => scalarKindOf(member) === kind))
      return { kind };
    return members.length === 1 ? this.#single(members[0], place) : this.#union(type, place);
  }

  #single(type: ts.Type, place: Place): TypeFact {
    const { project } = this;
    const [first, second] = typeArgumentsOf(this.#checker, type);
    if (type.flags & ts.TypeFlags.Instantiable)
      return this.#unsupported(type, 'type parameter', place);
    if (project.isBuiltIn(type, 'Date')) return { kind: 'date' };
    if (project.isBuiltIn(type, 'Array', 'ReadonlyArray')) return this.#many('list', first, place);
    if (project.isBuiltIn(type, 'Set', 'ReadonlySet')) return this.#many('set', first, place);
    if (project.isBuiltIn(type, 'Map', 'ReadonlyMap')) {
      return presentMembers(first).every((key) => scalarKindOf(key) === 'string')
        ? this.#many('map', second, place)
        : this.#unsupported(type, 'other', place);
    }
    const declaration = classDeclarationOf(type);
    if (declaration !== undefined) return this.#class(type, declaration, place);
    const [index, otherIndex] = this.#checker.getIndexInfosOfType(type);
    if (index === undefined) return this.#objectType(type, place);
    // A pattern such as `x-${string}` admits only some keys, and a dictionary would send them all.
    const takesAnyKey = index.keyType.flags & (ts.TypeFlags.String | ts.TypeFlags.Number);
    return takesAnyKey && otherIndex === undefined && type.getProperties().length === 0
      ? this.#many('record', index.type, place)
      : this.#unsupported(
          type,
          type.getSymbol()?.valueDeclaration ? 'library class' : 'other',
          place,
        );
  }

  #many(kind: 'list' | 'set' | 'map' | 'record', item: ts.Type, place: Place): TypeFact {
    const holdsNull = allows(item, ts.TypeFlags.Null | ts.TypeFlags.Undefined) || undefined;
    return { kind, item: this.#describe(item, { ...place, depth: place.depth + 1 }), holdsNull };
  }

  #class(type: ts.Type, declaration: ts.ClassLikeDeclaration, place: Place): TypeFact {
    const id = this.project.idOf(declaration);
    if (id === undefined) return this.#unsupported(type, 'library class', place);
    this.referred.add(declaration);
    place.field.mayFail = true;
    const inDtoFile = this.project.isDtoFile(declaration.getSourceFile());
    const base = { kind: 'class', id, inDtoFile } as const;
    return declaration.typeParameters === undefined
      ? base
      : this.#object(type, fieldsOfClass(this.project, type), place, base);
  }

  /** Like a class, an object type must show that it is meant to be sent: a row's type is not. */
  #objectType(type: ts.Type, place: Place): TypeFact {
    const properties = dataProperties(this.project, type);
    const declarations = properties.flatMap((property) => property.declarations ?? []);
    if (properties.length === 0) return this.#unsupported(type, 'any', place);
    if (properties.length < type.getProperties().length)
      return this.#unsupported(type, 'other', place);
    if (declarations.some(isClassMember)) return this.#unsupported(type, 'part of a class', place);
    const isMeant = (node: ts.Node): boolean =>
      this.project.isDtoFile(node.getSourceFile()) ||
      ts.findAncestor(node, ts.isPropertyDeclaration) !== undefined;
    return type.aliasSymbol?.name === 'Pick' || declarations.every(isMeant)
      ? this.#object(type, properties, place)
      : this.#unsupported(type, 'outside DTO files', place);
  }

  #object(
    type: ts.Type,
    properties: readonly ts.Symbol[],
    place: Place,
    base?: ObjectFact['base'],
  ): TypeFact {
    let key = this.#keys.get(type);
    if (key !== undefined) return { kind: 'object', key };
    if (this.#keys.size >= MOST_OBJECTS) return this.#unsupported(type, 'too large', place);
    const name = (this.#nameOf(type) ?? place.name).replace(/[^\p{L}\p{N}_$]/gu, '');
    key = this.objects.has(name) ? `${name} ${this.#keys.size}` : name;
    // Entered before its fields are, so that a type which holds itself finds its own key.
    this.#keys.set(type, key);
    this.objects.set(key, { name, fields: [] });
    this.objects.set(key, { name, base, fields: this.fields(properties, name, place.depth + 1) });
    return { kind: 'object', key };
  }

  /** Such as `Address` or `PageDtoOfUserDto`. */
  #nameOf(type: ts.Type, withArguments = true): string | undefined {
    const symbol = type.aliasSymbol ?? type.getSymbol();
    const file = symbol?.declarations?.[0]?.getSourceFile();
    if (!symbol || symbol.name.startsWith('__') || !file || !this.project.isOwn(file))
      return undefined;
    const given = type.aliasTypeArguments ?? typeArgumentsOf(this.#checker, type);
    if (given.length === 0 || !withArguments) return symbol.name;
    const names = given.map((part) => this.#nameOf(part, false) ?? capitalize(this.#textOf(part)));
    return `${symbol.name}Of${names.join('And')}`;
  }

  #union(type: ts.Type, place: Place): TypeFact {
    const members = presentMembers(type);
    if (members.every((member) => scalarKindOf(member) || this.project.isBuiltIn(member, 'Date')))
      return this.#unsupported(type, 'mixed scalars', place);
    const found = findTag(this.#checker, members);
    if (found === undefined) return this.#unsupported(type, 'mixed union', place);
    const options: [string, TypeFact][] = [];
    for (const [position, member] of members.entries()) {
      const tags = found.values[position];
      const option = this.#single(member, { ...place, name: place.name + capitalize(tags[0]) });
      if (option.kind === 'unsupported') return option;
      if (option.kind !== 'class' && option.kind !== 'object')
        return this.#unsupported(type, 'mixed union', place);
      for (const tag of tags) options.push([tag, option]);
    }
    return { kind: 'union', tag: found.tag, options };
  }

  #unsupported(type: ts.Type, reason: UnsupportedReason, { field }: Place): TypeFact {
    field.mayFail = true;
    return { kind: 'unsupported', text: this.#textOf(type), reason };
  }

  #textOf(type: ts.Type): string {
    const text = this.#checker.typeToString(type);
    return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
  }
}
