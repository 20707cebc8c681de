import { type Claim, type FindModel, LastResort } from '../../declarations/claim.js';
import { reflectedType } from '../../declarations/reflection.js';
import { isModelClass } from '../../declarations/target-kinds.js';
import { Json } from '../../declarations/targets.js';
import { ancestry, type Class, nameOf } from '../../values/class.js';
import { lineageOf } from '../mapped-types/derivation.js';
import { finderInside, isDescribedInline } from './described-classes.js';
import { modelFinder } from './models.js';
import {
  describesParts,
  isUnionOfNames,
  namedTarget,
  type Property,
  type SchemaSite,
  schemaTarget,
  withoutThunks,
} from './schema-targets.js';
import {
  decoratedNames,
  decoratedOptions,
  givenOptions,
  pluginOptions,
  type PropertyOptions,
  wasTypeGiven,
} from './stored-options.js';

/** What Swagger's options say of a field. They change only the document. */
export interface Documentation {
  readonly readOnly: boolean;
  readonly writeOnly: boolean;
  readonly isOptional: boolean;
  /** A list in a query is written with commas. */
  readonly hasCommas: boolean;
  /** It is described as an object, by parts that may have no class here. */
  readonly holdsObject: boolean;
  /** The values of its `enum`. */
  readonly members?: readonly unknown[];
}

export interface SwaggerClaim extends Claim {
  readonly documented: Documentation;
}

/** A class that Swagger only took from reflection, which is weaker than a declared one. */
export class ReflectedBySwagger {
  constructor(readonly type: Class) {}
}

function generatedOptions(owner: Class, name: string): Property[] {
  return ancestry(owner).flatMap(
    (link) => (pluginOptions(link)[name] as Property | undefined) ?? [],
  );
}

function siteOf(owner: Class, name: string, findElsewhere: FindModel): SchemaSite {
  const reflected = reflectedType(owner, name);
  const findNear = finderInside(owner) ?? modelFinder(() => [...lineageOf(owner), reflected]);
  return {
    name: `${nameOf(owner)}.${name}`,
    reflected,
    findModel: (model) => findNear(model) ?? findElsewhere(model),
  };
}

/** Whether the user chose the type. Swagger also derives one from `enum`, and copies its plugin's. */
function isWrittenType(owner: Class, name: string): boolean {
  const stored: Property = decoratedOptions(owner, name) ?? {};
  const innermost = ({ type }: Property): unknown =>
    [withoutThunks(type)].flat(Infinity).map((part) => namedTarget(part) ?? part)[0];
  const isCopied = generatedOptions(owner, name).some(
    (options) => options.type !== undefined && innermost(options) === innermost(stored),
  );
  return (
    wasTypeGiven(owner, name, stored) && (stored.items ?? stored).enum === undefined && !isCopied
  );
}

/** `type: Object` declares free-form data, but Swagger also has it from reflection for any union or interface. */
function isDeclaredFreeForm(owner: Class, name: string, property: Property): boolean {
  const isTyped =
    lineageOf(owner).some((link) => reflectedType(link, name) !== undefined) ||
    isDescribedInline(owner);
  const isGiven =
    givenOptions(owner, name)?.includes('type') ??
    (isTyped && lineageOf(owner).every((link) => reflectedType(link, name) !== Object));
  return (
    isGiven && [withoutThunks(property.type)].flat()[0] === Object && !describesParts(property)
  );
}

function decoratedType(owner: Class, name: string, findModel: FindModel): unknown {
  // Swagger copies generated options into a decorator's, and takes a union for a list as it does so.
  const stored = decoratedOptions(owner, name) as Property;
  const generated =
    stored.isArray && typeof stored.type === 'string' ? generatedOptions(owner, name) : [];
  const property = generated.find((options) => isUnionOfNames(options.type)) ?? stored;
  if (isDeclaredFreeForm(owner, name, property)) return new LastResort(Json);
  const site = siteOf(owner, name, findModel);
  const type = schemaTarget(property, site);
  if (!isModelClass(type) || type !== property.type || wasTypeGiven(owner, name, property))
    return type;
  return describesParts(property) && !isFullyNamed(type)
    ? schemaTarget({ ...property, type: undefined }, site)
    : new ReflectedBySwagger(type);
}

function isFullyNamed(type: Class): boolean {
  return decoratedNames(type).length > 0;
}

function namesObject(property: Property): boolean {
  const { $ref, properties, items, oneOf: one = [], anyOf = [], allOf = [] } = property;
  return (
    ($ref ?? properties) !== undefined ||
    [...(items ? [items] : []), ...one, ...anyOf, ...allOf].some(namesObject)
  );
}

function documentation(options: PropertyOptions): Documentation {
  return {
    readOnly: options.readOnly === true,
    writeOnly: options.writeOnly === true,
    isOptional: options.required === false,
    hasCommas: options.explode === false && (options.style ?? 'form') === 'form',
    holdsObject: namesObject(options),
    members: Array.isArray(options.enum) && !options.isArray ? options.enum : undefined,
  };
}

export function swaggerClaims(owner: Class): readonly SwaggerClaim[] {
  const generated = Object.entries(pluginOptions(owner)).map(([name, options]): SwaggerClaim => ({
    name,
    documented: documentation(options),
    type: (_, findModel) => schemaTarget(options, siteOf(owner, name, findModel)),
    isTypeGuessed: () => true,
  }));
  const decorated = decoratedNames(owner).map((name): SwaggerClaim => ({
    name,
    documented: documentation({ ...pluginOptions(owner)[name], ...decoratedOptions(owner, name) }),
    type: (_, findModel) => decoratedType(owner, name, findModel),
    isTypeGuessed: () => !isWrittenType(owner, name),
  }));
  return [...generated, ...decorated];
}
