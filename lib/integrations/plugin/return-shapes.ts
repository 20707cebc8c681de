import ts from 'typescript';
import type { ValueShape } from '../../core/door/declarations.js';
import { remember } from '../../core/door/helpers.js';
import { decoratorNames, type Project } from './project.js';
import {
  allows,
  classDeclarationOf,
  hasSymbol,
  hasTextName,
  identityOf,
  isStream,
  objectsIn,
  presentMembers,
  scalarKindOf,
  typeArgumentsOf,
} from './type-tests.js';
import type { Widening } from './widenings.js';

// Past these a value counts as unknown, of which nothing is reported.
const DEEPEST = 10;
const MOST_SHAPES = 1_000;
const MOST_PROPERTIES = 500;

const UNKNOWN = 0;
const SCALAR = 1;
/** The shapes from that position on. The first is for any other scalar, or a union of several. */
const SCALARS = [undefined, 'string', 'number', 'boolean', 'date'] as const;

const CHANGES_JSON = new Set(['Exclude', 'Expose', 'Transform']);

/** Describes what the handlers of one class return. */
export class ReturnShapes {
  readonly #shapes: ValueShape[] = [
    { kind: 'unknown' },
    ...SCALARS.map((type) => ({ kind: 'scalar', type }) as const),
  ];
  readonly #found = new Map<ts.Type, { position: number; depth: number }>();
  #described = 0;
  readonly #checker: ts.TypeChecker;

  constructor(private readonly project: Project) {
    this.#checker = project.checker;
  }

  /** The position that the type's shape will have. */
  add(given: ts.Type, depth = 0): number {
    const type = this.#checker.getAwaitedType(given) ?? given;
    const members = presentMembers(type);
    const kinds = members.map((member) =>
      this.project.isBuiltIn(member, 'Date') ? 'date' : scalarKindOf(member),
    );
    // A property that is always null still fills its field.
    if (kinds.length === 0 && allows(type, ts.TypeFlags.Null)) return SCALAR;
    if (kinds.length > 0 && !kinds.includes(undefined)) {
      const shared = SCALARS.findIndex((known) => kinds.every((kind) => kind === known));
      return SCALAR + Math.max(shared, 0);
    }
    const key = members.length === 1 ? members[0] : type;
    const known = this.#found.get(key);
    if (known !== undefined) return known.position;
    if (depth > DEEPEST || this.#shapes.length >= MOST_SHAPES) return UNKNOWN;
    this.#found.set(key, { position: this.#shapes.length, depth });
    return this.#shapes.push({ kind: 'unknown' }) - 1;
  }

  /** Level by level, so that the limits cut off what is furthest from the handlers. */
  finish(): ValueShape[] {
    while (this.#described < this.#found.size) {
      const level = [...this.#found].slice(this.#described);
      this.#described = this.#found.size;
      for (const [type, { position, depth }] of level)
        this.#shapes[position] = this.#describe(type, depth + 1);
    }
    return this.#shapes;
  }

  /** Pairs of positions, for those of the widenings that concern a type which is returned. */
  widen(widenings: readonly Widening[]): [number, number][] {
    const pairs: [number, number][] = [];
    const actualsOf = new Map<object, Widening[1][]>();
    for (const [stated, actual] of widenings) {
      for (const type of objectsIn(this.#checker, stated))
        remember(actualsOf, identityOf(type), () => []).push(actual);
    }
    this.finish();
    // The wider types join the table as it is read, and may have wider ones in turn.
    for (const [type, { position, depth }] of this.#found) {
      const positions = (actualsOf.get(identityOf(type)) ?? []).flatMap((actual) =>
        actual ? objectsIn(this.#checker, actual).map((part) => this.add(part, depth)) : UNKNOWN,
      );
      for (const wider of new Set(positions)) if (wider !== position) pairs.push([position, wider]);
      this.finish();
    }
    return pairs;
  }

  #describe(type: ts.Type, depth: number): ValueShape {
    const members = presentMembers(type);
    if (members.length !== 1)
      return { kind: 'either', options: members.map((member) => this.add(member, depth - 1)) };
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
      return { kind: 'unknown' };
    const has = (...names: string[]): boolean => names.every((name) => type.getProperty(name));
    const isArray = this.project.isBuiltIn(type, 'Array', 'ReadonlyArray');
    const many = (kind: 'list' | 'stream', item: ts.Type | undefined): ValueShape => ({
      kind,
      item: item === undefined ? UNKNOWN : this.add(item, depth),
      isPlain: isArray && !(item && allows(item, ts.TypeFlags.Null | ts.TypeFlags.Undefined)),
    });
    const [first] = typeArgumentsOf(this.#checker, type);
    if (isStream(type)) return many('stream', first);
    // A Map's keys and a MikroORM reference's fields are not those of its type.
    if (has('get', 'has', 'entries') || has('unwrap', 'isInitialized')) return { kind: 'unknown' };
    if (hasSymbol(type, 'iterator')) {
      const isSet = this.project.isBuiltIn(type, 'Set', 'ReadonlySet');
      return many('list', isSet ? first : type.getNumberIndexType());
    }
    return this.#object(type, depth);
  }

  #object(type: ts.Type, depth: number): ValueShape {
    const properties = type
      .getProperties()
      .filter((property) => hasTextName(property) && !(property.flags & ts.SymbolFlags.Method));
    const classes = this.#classesOf(type);
    const isOpen =
      properties.length === 0 ||
      properties.length > MOST_PROPERTIES ||
      this.#checker.getIndexInfosOfType(type).length > 0 ||
      (classes.length > 0 && hasMoreThanDeclared(classes[0]));
    if (isOpen) return { kind: 'unknown' };
    const namesOf = (symbolFlags: ts.SymbolFlags, typeFlags: ts.TypeFlags): string[] =>
      properties
        .filter(
          (property) =>
            property.flags & symbolFlags ||
            (!isMachinery(property) && allows(this.#checker.getTypeOfSymbol(property), typeFlags)),
        )
        .map(({ name }) => name);
    const hasOwnJson = type.getProperty('toJSON') !== undefined || classes.some(isSerialized);
    return {
      kind: 'object',
      properties: properties.map((property) => [
        property.name,
        isMachinery(property) ? UNKNOWN : this.add(this.#checker.getTypeOfSymbol(property), depth),
      ]),
      optional: namesOf(ts.SymbolFlags.Optional | ts.SymbolFlags.Accessor, ts.TypeFlags.Undefined),
      nullable: this.project.knowsNull
        ? namesOf(ts.SymbolFlags.None, ts.TypeFlags.Null)
        : undefined,
      hasOwnJson: hasOwnJson || undefined,
      classes: classes.length > 0 ? classes.map(({ name }) => name?.text ?? '') : undefined,
      id: classes[0] && this.project.idOf(classes[0]),
    };
  }

  #classesOf(type: ts.Type): ts.ClassLikeDeclaration[] {
    if (type.isIntersection()) return type.types.flatMap((part) => this.#classesOf(part));
    const declaration = classDeclarationOf(type);
    if (declaration === undefined) return [];
    const declared = this.#checker.getDeclaredTypeOfSymbol(type.symbol);
    const bases = declared.isClassOrInterface() ? this.#checker.getBaseTypes(declared) : [];
    return [declaration, ...bases.flatMap((base) => this.#classesOf(base))];
  }
}

/** An abstract class stands for its subclasses, and Mongoose adds an id and dates to a `@Schema`. */
function hasMoreThanDeclared(declaration: ts.ClassLikeDeclaration): boolean {
  return (
    (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Abstract) !== 0 ||
    decoratorNames(declaration).some(({ text }) => text === 'Schema')
  );
}

function isSerialized(declaration: ts.ClassLikeDeclaration): boolean {
  return [declaration, ...declaration.members]
    .flatMap(decoratorNames)
    .some(({ text }) => CHANGES_JSON.has(text));
}

/** A field of a library's class, such as a document's `db`, leads into all of that library. */
function isMachinery({ valueDeclaration: node }: ts.Symbol): boolean {
  if (node === undefined || !ts.isClassLike(node.parent)) return false;
  const { type } = node as ts.PropertyDeclaration;
  const isList = type !== undefined && ts.isArrayTypeNode(type);
  return node.getSourceFile().isDeclarationFile && !isList;
}
