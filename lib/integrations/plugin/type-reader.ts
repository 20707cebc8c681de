import ts from 'typescript';
import type {
  ClassFact,
  FieldFact,
  ObjectFact,
  TypeFact,
  UnsupportedReason,
} from '../../core/door/declarations.js';
import { capitalize } from '../../core/door/helpers.js';
import { dataProperties, fieldsOfClass, isBare, isClassMember } from './class-members.js';
import { enumMembersOf, findTag } from './literals.js';
import type { Project } from './project.js';
import { nameOfType, textOfType } from './type-names.js';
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

/** Where in a field or a result a type was found. */
export interface TypeSite {
  /** What to call an object type that has no name of its own. */
  readonly name: string;
  readonly depth: number;
  /** The types around it, up to the nearest object. */
  readonly outer: readonly ts.Type[];
  readonly field: { mayFail?: true };
}

export function siteNamed(name: string, depth = 0): TypeSite {
  return { name, depth, outer: [], field: {} };
}

/** Describes types as facts, and gathers the object types that they lead to in one table. */
export class TypeReader {
  /** The classes that the types name. */
  readonly referred = new Set<ts.ClassLikeDeclaration>();
  protected readonly mostObjects: number = 200;
  protected readonly entered = new Map<ts.Type, { key: string; depth: number }>();
  protected readonly checker: ts.TypeChecker;
  readonly #objects = new Map<string, () => ObjectFact>();
  readonly #described: Record<string, ObjectFact> = Object.create(null);

  constructor(protected readonly project: Project) {
    this.checker = project.checker;
  }

  /** Level by level, so that the limits cut off what is furthest away. */
  finish(): Record<string, ObjectFact> {
    for (const [key, describe] of this.#objects) this.#described[key] ??= describe();
    return this.#described;
  }

  field(property: ts.Symbol, owner: string, depth = 0): FieldFact {
    const { name, flags, declarations: [declaration] = [] } = property;
    const type = this.checker.getTypeOfSymbol(property);
    // By the class that declares it, so that a subclass shares its base's inline types.
    const holder = declaration?.parent;
    const prefix = (holder && ts.isClassLike(holder) && holder.name?.text) || owner;
    const site = siteNamed(prefix + capitalize(name), depth);
    const fact = this.describe(type, site);
    // Without `strictNullChecks`, a field that starts as undefined may be given anything.
    const isUnsure = !this.project.knowsNull && !(type.flags & ts.TypeFlags.Never);
    return {
      name,
      type: fact.kind === 'never' && isUnsure ? this.refuse(type, 'other', site) : fact,
      optional: (flags & ts.SymbolFlags.Optional) !== 0 || allows(type, ts.TypeFlags.Undefined),
      nullable: this.project.knowsNull ? allows(type, ts.TypeFlags.Null) : undefined,
      accessor: (declaration && ts.isAccessor(declaration)) || undefined,
      location: site.field.mayFail && (declaration ? this.project.locate(declaration) : owner),
    };
  }

  describe(type: ts.Type, site: TypeSite): TypeFact {
    if (isAny(type)) return this.refuse(type, 'any', site);
    const members = presentMembers(type);
    if (members.length === 0) return { kind: allows(type, ts.TypeFlags.Null) ? 'null' : 'never' };
    if (site.depth > DEEPEST) return this.refuse(type, 'too large', site);
    // A type such as `JsonValue` holds itself with no object between, which no target can.
    if (site.outer.includes(type))
      return this.refuse(type, this.#isFreeForm(members) ? 'any' : 'too large', site);
    if (members.length > 1 && this.#isFreeForm(members)) return this.refuse(type, 'any', site);
    return this.#anyOf(members, { ...site, outer: [...site.outer, type] });
  }

  /** Whether it is scalars, and lists and dictionaries of itself. */
  #isFreeForm(members: readonly ts.Type[]): boolean {
    const containers = members.filter((member) => scalarKindOf(member) === undefined);
    const holdsItself = (container: ts.Type): boolean => {
      const item = container.getNumberIndexType() ?? container.getStringIndexType();
      return item !== undefined && presentMembers(item).includes(container);
    };
    return containers.some((part) => part.getStringIndexType()) && containers.every(holdsItself);
  }

  /** In `T[] | []` or `T[] | never[]`, the empty list is a value of the other. */
  #withoutEmptyLists(members: ts.Type[]): ts.Type[] {
    const { checker } = this;
    const isEmpty = (list: ts.Type): boolean =>
      typeArgumentsOf(checker, list).every(({ flags }) => flags & ts.TypeFlags.Never);
    const lists = members.filter((type) => checker.isArrayType(type) || checker.isTupleType(type));
    const empty = lists.filter(isEmpty);
    return empty.length < lists.length ? members.filter((type) => !empty.includes(type)) : members;
  }

  /** Literals make one enum, and tagged objects one union, beside the other members. */
  #anyOf(members: readonly ts.Type[], site: TypeSite): TypeFact {
    const kinds = new Set(members.flatMap((member) => scalarKindOf(member) ?? []));
    const scalars = members.filter(scalarKindOf);
    const literals = scalars.filter((member) => enumMembersOf([member]));
    const options: TypeFact[] = [];
    const openKinds = [...kinds].filter((kind) =>
      scalars.some((member) => scalarKindOf(member) === kind && !literals.includes(member)),
    );
    const closed = literals.filter((member) => !openKinds.includes(scalarKindOf(member)!));
    if (closed.length > 0) options.push({ kind: 'enum', members: enumMembersOf(closed) ?? [] });
    options.push(...openKinds.map((kind) => ({ kind })));

    const objects = this.#withoutEmptyLists(members.filter((member) => !scalars.includes(member)));
    const found = objects.length > 1 ? findTag(this.checker, objects) : undefined;
    const facts = objects.map((member, position) => {
      const suffix = found?.values[position][0] ?? (objects.length > 1 ? `${position + 1}` : '');
      return this.single(member, { ...site, name: site.name + capitalize(suffix) });
    });
    if (found === undefined) options.push(...facts);
    else {
      const tagged = facts.flatMap((fact, position) =>
        found.values[position].map((tag): [string, TypeFact] => [tag, fact]),
      );
      options.push({ kind: 'union', tag: found.tag, options: tagged });
    }
    return options.length === 1 ? options[0] : { kind: 'either', options };
  }

  protected single(type: ts.Type, site: TypeSite): TypeFact {
    const { project, checker } = this;
    const [first, second] = typeArgumentsOf(checker, type);
    if (type.flags & ts.TypeFlags.Instantiable) return this.refuse(type, 'type parameter', site);
    if (project.isBuiltIn(type, 'Date')) return { kind: 'date' };
    if (project.isBuiltIn(type, 'Array', 'ReadonlyArray')) return this.many('list', first, site);
    if (project.isBuiltIn(type, 'Set', 'ReadonlySet')) return this.many('set', first, site);
    if (checker.isTupleType(type))
      return this.many('tuple', type.getNumberIndexType() ?? type, site);
    if (project.isBuiltIn(type, 'Map', 'ReadonlyMap')) {
      return presentMembers(first).every((key) => scalarKindOf(key) === 'string')
        ? this.many('map', second, site)
        : this.refuse(type, 'other', site);
    }
    const [index, otherIndex] = checker.getIndexInfosOfType(type);
    if (index === undefined || classDeclarationOf(type)) return this.object(type, site);
    // A pattern such as `x-${string}` admits only some keys, and a dictionary would send them all.
    const keys = index.keyType.isIntersection() ? index.keyType.types : [index.keyType];
    const takesAnyKey = keys.some(
      ({ flags }) => flags & (ts.TypeFlags.String | ts.TypeFlags.Number),
    );
    return takesAnyKey && otherIndex === undefined && type.getProperties().length === 0
      ? this.many('record', index.type, site)
      : this.refuse(type, type.getSymbol()?.valueDeclaration ? 'library class' : 'other', site);
  }

  protected many(
    kind: Extract<TypeFact, { item: TypeFact }>['kind'],
    item: ts.Type,
    site: TypeSite,
  ): TypeFact {
    const holdsNull = allows(item, ts.TypeFlags.Null | ts.TypeFlags.Undefined) || undefined;
    const inner = { ...site, depth: site.depth + 1 };
    const fact = this.describe(item, inner);
    return { kind, item: fact.kind === 'never' ? { kind: 'null' } : fact, holdsNull };
  }

  protected object(type: ts.Type, site: TypeSite): TypeFact {
    const { project } = this;
    const declaration = classDeclarationOf(type);
    const base = declaration && this.classFact(declaration, site);
    // A class with nothing but fields is as good as an interface, where it cannot be had.
    const isReplaced =
      base?.inDtoFile && declaration && isBare(declaration) && !project.canReach(declaration);
    if (base && !isReplaced && declaration.typeParameters === undefined) return base;
    const refusal = base ? undefined : this.refusalOf(type);
    if (refusal !== undefined) return this.refuse(type, refusal, site);
    const properties = base ? fieldsOfClass(project, type) : dataProperties(project, type);
    return this.enter(type, site, (name) => ({
      name,
      base: isReplaced ? undefined : base,
      fields: properties.map((property) => this.field(property, name, site.depth + 1)),
    }));
  }

  protected classFact(declaration: ts.ClassLikeDeclaration, site: TypeSite): ClassFact | undefined {
    const id = this.project.idOf(declaration);
    if (id === undefined) return undefined;
    this.referred.add(declaration);
    site.field.mayFail = true;
    const file = declaration.getSourceFile();
    const isPrebuilt = file.isDeclarationFile || undefined;
    return { kind: 'class', id, inDtoFile: this.project.isDtoFile(file), isPrebuilt };
  }

  /** Like a class, an object type must show that it is meant to be sent: a row's type is not. */
  protected refusalOf(type: ts.Type): UnsupportedReason | undefined {
    if (classDeclarationOf(type) !== undefined) return 'library class';
    const properties = dataProperties(this.project, type);
    const declarations = properties.flatMap((property) => property.declarations ?? []);
    if (properties.length === 0) return type.getProperties().length > 0 ? 'other' : 'any';
    if (properties.length < type.getProperties().length) return 'other';
    if (declarations.some(isClassMember)) return 'part of a class';
    const isMeant = (node: ts.Node): boolean =>
      this.project.isDtoFile(node.getSourceFile()) ||
      ts.findAncestor(node, ts.isPropertyDeclaration) !== undefined;
    const isPick = type.aliasSymbol?.name === 'Pick';
    return isPick || declarations.every(isMeant) ? undefined : 'outside DTO files';
  }

  /** Gives an object type its key. It is described later, so a type that holds itself finds that key. */
  protected enter(type: ts.Type, site: TypeSite, describe: (name: string) => ObjectFact): TypeFact {
    let key = this.entered.get(type)?.key;
    if (key !== undefined) return { kind: 'object', key };
    if (this.entered.size >= this.mostObjects) return this.refuse(type, 'too large', site);
    const name = (nameOfType(this.project, type) ?? site.name).replace(/[^\p{L}\p{N}_$]/gu, '');
    key = this.#objects.has(name) ? `${name} ${this.entered.size}` : name;
    this.entered.set(type, { key, depth: site.depth });
    this.#objects.set(key, () => describe(name));
    return { kind: 'object', key };
  }

  protected refuse(
    type: ts.Type,
    reason: UnsupportedReason,
    { field }: TypeSite,
    content?: TypeFact,
  ): TypeFact {
    field.mayFail = true;
    return { kind: 'unsupported', text: textOfType(this.checker, type), reason, content };
  }
}
