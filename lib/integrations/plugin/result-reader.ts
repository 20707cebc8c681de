import ts from 'typescript';
import {
  type ClassFact,
  type FieldFact,
  type HandlerFact,
  isLiftedBySignature,
  type ObjectFact,
  type TypeFact,
  type UnsupportedReason,
} from '../../core/door/declarations.js';
import { remember } from '../../core/door/helpers.js';
import {
  classesOf,
  dataProperties,
  fieldsOfClass,
  isBare,
  originOfParts,
} from './class-members.js';
import { decoratorNames, hasDecorator } from './decorators.js';
import type { Project } from './project.js';
import type { Rows } from './rows.js';
import { siteNamed, TypeReader, type TypeSite } from './type-reader.js';
import {
  classDeclarationOf,
  hasSymbol,
  hasTextName,
  identityOf,
  isStream,
  objectsIn,
  typeArgumentsOf,
} from './type-tests.js';
import type { Widening } from './widenings.js';

const MOST_PROPERTIES = 500;
/** What is no target is recorded only for the checks of handlers, which need not see as far. */
const DEEPEST_CONTENT = 10;

const CHANGES_JSON = ['Exclude', 'Expose', 'Transform'];
const OVERRULES_TYPE = ['MapField', 'MapIgnore', 'Exclude', 'Transform'];

/** Describes what handlers return. That is a source as well as a target, so it looks inside every object. */
export class ResultReader extends TypeReader {
  protected override readonly mostObjects: number = 600;

  constructor(
    project: Project,
    private readonly rows: Rows,
  ) {
    super(project);
  }

  result(type: ts.Type, name: string): TypeFact {
    return this.describe(this.checker.getAwaitedType(type) ?? type, siteNamed(name));
  }

  /** Those of the widenings that concern a type which is returned. */
  widen(widenings: readonly Widening[]): HandlerFact['wider'] {
    const actualsOf = new Map<object, Widening[1][]>();
    for (const [stated, actual] of widenings) {
      for (const type of objectsIn(this.checker, stated))
        remember(actualsOf, identityOf(type), () => []).push(actual);
    }
    const pairs = new Map<string, [string, TypeFact]>();
    this.finish();
    // The wider types join the table as it is read, and may have wider ones in turn.
    for (const [type, { key, depth }] of this.entered) {
      const actuals = (actualsOf.get(identityOf(type)) ?? []).flatMap((actual) =>
        actual ? objectsIn(this.checker, actual) : this.checker.getAnyType(),
      );
      for (const actual of new Set(actuals.filter((other) => other !== type))) {
        const pair: [string, TypeFact] = [key, this.describe(actual, siteNamed('Wider', depth))];
        pairs.set(JSON.stringify(pair), pair);
      }
      if (actuals.length > 0) this.finish();
    }
    return pairs.size > 0 ? [...pairs.values()] : undefined;
  }

  protected override single(type: ts.Type, site: TypeSite): TypeFact {
    const { checker, project } = this;
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
      return super.single(type, site);
    const inner = { ...site, depth: site.depth + 1 };
    const awaited = checker.getAwaitedType(type) ?? type;
    if (awaited !== type) return this.refuse(type, 'other', site, this.describe(awaited, inner));
    if (isStream(type))
      return this.many('stream', typeArgumentsOf(checker, type)[0] ?? checker.getAnyType(), site);
    const names = ['Array', 'ReadonlyArray', 'Set', 'ReadonlySet', 'Map', 'ReadonlyMap'];
    if (project.isBuiltIn(type, ...names) || checker.isTupleType(type))
      return super.single(type, site);

    const has = (...keys: string[]): boolean => keys.every((key) => type.getProperty(key));
    // A Map's keys and a MikroORM reference's fields are not those of its type.
    if (has('get', 'has', 'entries')) return this.refuse(type, 'other', site);
    if (has('unwrap', 'isInitialized')) return this.refuse(type, 'row', site);
    if (!hasSymbol(type, 'iterator')) return super.single(type, site);
    const items = this.many('tuple', type.getNumberIndexType() ?? checker.getAnyType(), site);
    return this.refuse(type, this.rows.isRow(type) ? 'row' : 'library class', site, items);
  }

  protected override object(type: ts.Type, site: TypeSite): TypeFact {
    const own = classDeclarationOf(type);
    const origin = this.rows.isRow(type) ? undefined : (own ?? this.#ruledOriginOf(type));
    const base = origin && this.classFact(origin, site);
    const refusal = own && base ? undefined : this.#refusalOf(type, origin && !base);
    const isCutOff = refusal && !isLiftedBySignature(refusal) && site.depth > DEEPEST_CONTENT;
    if (isCutOff) return this.refuse(type, refusal, site);
    // A DTO has facts of its own to fall back on.
    const dto = base?.inDtoFile && own && !own.typeParameters ? base : undefined;
    if (dto && site.depth > DEEPEST_CONTENT) return dto;
    const fact = this.enter(type, site, (name) => this.#objectFact(type, name, site, base, origin));
    if (fact.kind !== 'object') return dto ?? fact;
    return refusal ? this.refuse(type, refusal, site, fact) : fact;
  }

  /** The class whose rules hold for a type such as `Pick<User, 'id'>`. An entity has none but in its decorators. */
  #ruledOriginOf(type: ts.Type): ts.ClassLikeDeclaration | undefined {
    const { project, checker } = this;
    const origin = originOfParts(project, type);
    if (origin === undefined || !this.rows.isRow(checker.getTypeAtLocation(origin))) return origin;
    const members = type.getProperties().flatMap(({ declarations = [] }) => declarations);
    const names = [...CHANGES_JSON, 'MapField', 'MapFrom'];
    return members.some((member) => hasDecorator(project, member, names)) ? origin : undefined;
  }

  #refusalOf(type: ts.Type, lacksClass: boolean | undefined): UnsupportedReason | undefined {
    if (this.rows.isRow(type)) return 'row';
    if ((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.ObjectLiteral) return 'inferred';
    const refusal = this.refusalOf(type);
    if (refusal !== 'part of a class') return refusal;
    // With no one class behind it, the decorators of its fields would be lost.
    return lacksClass || originOfParts(this.project, type) === undefined ? 'other' : refusal;
  }

  #objectFact(
    type: ts.Type,
    name: string,
    { depth }: TypeSite,
    base: ClassFact | undefined,
    origin: ts.ClassLikeDeclaration | undefined,
  ): ObjectFact {
    const { project, checker } = this;
    const own = classDeclarationOf(type);
    const classes = classesOf(checker, type);
    const all = type
      .getProperties()
      .filter((property) => hasTextName(property) && !(property.flags & ts.SymbolFlags.Method));
    const properties = all.length > MOST_PROPERTIES ? [] : all;
    const sent = own ? fieldsOfClass(project, type) : dataProperties(project, type);
    const fields = [
      ...new Set([...sent.filter((one) => properties.includes(one)), ...properties]),
    ].map((property): FieldFact => ({
      ...this.#property(property, name, depth + 1),
      isSourceOnly: !sent.includes(property) || undefined,
    }));
    const whole = base && origin && !own ? checker.getTypeAtLocation(origin).getProperties() : [];
    const isOpen =
      properties.length === 0 ||
      checker.getIndexInfosOfType(type).length > 0 ||
      (classes.length > 0 && hasMoreThanDeclared(classes[0]));
    const isSerialized = classes
      .flatMap((node) => [node, ...node.members])
      .some((node) => hasDecorator(project, node, CHANGES_JSON));
    const leftOut = whole.filter((one) => hasTextName(one) && !type.getProperty(one.name));
    return {
      name,
      base,
      fields,
      leftOut: leftOut.length > 0 ? leftOut.map((property) => property.name) : undefined,
      isBase: (base && own && own.typeParameters === undefined) || undefined,
      isBare: (base && origin && isBare(origin)) || undefined,
      classes:
        classes.length > 0
          ? classes.map((node) => ({ name: node.name?.text ?? '', id: project.idOf(node) }))
          : undefined,
      isOpen: isOpen || undefined,
      hasOwnJson: type.getProperty('toJSON') !== undefined || isSerialized || undefined,
    };
  }

  #property(property: ts.Symbol, owner: string, depth: number): FieldFact {
    const { project } = this;
    const { name, flags, valueDeclaration: node, declarations = [] } = property;
    if (node === undefined || !isMachinery(project, node)) {
      const isOverruled = declarations.some((one) => hasDecorator(project, one, OVERRULES_TYPE));
      return { ...this.field(property, owner, depth), isOverruled: isOverruled || undefined };
    }
    return {
      name,
      type: { kind: 'unsupported', text: name, reason: 'library class' },
      optional: (flags & (ts.SymbolFlags.Optional | ts.SymbolFlags.Accessor)) !== 0,
      nullable: project.knowsNull ? false : undefined,
    };
  }
}

/** An abstract class stands for its subclasses, and Mongoose adds an id and dates to a `@Schema`. */
function hasMoreThanDeclared(declaration: ts.ClassLikeDeclaration): boolean {
  return (
    (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Abstract) !== 0 ||
    decoratorNames(declaration).some(({ text }) => text === 'Schema')
  );
}

/** A field of a library's class, such as a document's `db`, leads into all of that library. */
function isMachinery(project: Project, node: ts.Declaration): boolean {
  const file = node.getSourceFile();
  if (!ts.isClassLike(node.parent) || !file.isDeclarationFile || project.isShared(file))
    return false;
  const { type } = node as ts.PropertyDeclaration;
  return type === undefined || !ts.isArrayTypeNode(type);
}
