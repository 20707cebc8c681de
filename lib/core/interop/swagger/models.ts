import { type FindModel, LastResort } from '../../declarations/claim.js';
import { readOwnMetadata } from '../../declarations/reflection.js';
import { holdsJson, isModelClass } from '../../declarations/target-kinds.js';
import { Either, type Target } from '../../declarations/targets.js';
import { type Class, nameOf } from '../../values/class.js';
import { namedTarget, type Property, schemaTarget } from './schema-targets.js';
import { decoratedNames, decoratedOptions } from './stored-options.js';
import { userDocumentation } from './stored-routes.js';

interface Response extends Property {
  readonly schema?: Property;
  readonly content?: Record<string, { schema?: Property } | undefined>;
}

function extraModelsOf(owner: object): readonly unknown[] {
  return userDocumentation(owner).extraModels ?? [];
}

function responsesOf(owner: object): [string, Response][] {
  return Object.entries((userDocumentation(owner).responses ?? {}) as Record<string, Response>);
}

function classesIn(types: readonly unknown[]): Class[] {
  return types.map(namedTarget).flat(Infinity).filter(isModelClass);
}

function modelsInside(type: Class): Class[] {
  const properties = decoratedNames(type).map((name) => decoratedOptions(type, name)?.type);
  return classesIn([...extraModelsOf(type), ...properties]);
}

/** The name that `getSchemaPath` gives it. */
function schemaNameOf(type: Class): string {
  const own = readOwnMetadata('swagger/apiSchema', type) as { name?: string }[] | undefined;
  return own?.at(-1)?.name ?? type.name;
}

/** Finds the class of a `$ref` among the roots and all that they lead to. A name that two classes have finds neither. */
export function modelFinder(roots: () => readonly unknown[]): FindModel {
  let byName: Map<string, Class | undefined> | undefined;
  return (name) => {
    if (byName === undefined) {
      byName = new Map();
      const models = new Set(classesIn(roots()));
      for (const model of models) {
        const own = schemaNameOf(model);
        byName.set(own, byName.has(own) ? undefined : model);
        for (const inner of modelsInside(model)) models.add(inner);
      }
    }
    return byName.get(name);
  };
}

/** The classes that a route adds to the document. */
export function modelsOfRoute(controller: Class, handler: Function): unknown[] {
  return [controller, handler].flatMap((owner) => [
    ...extraModelsOf(owner),
    ...responsesOf(owner).map(([, { type }]) => type),
  ]);
}

/** The target that Swagger's success response names: by its `type`, or by a schema of classes. */
export function documentedResponseTarget(
  controller: Class,
  handler: Function,
  findElsewhere?: FindModel,
): Target | undefined {
  const findNear = modelFinder(() => modelsOfRoute(controller, handler));
  const site = {
    name: `${nameOf(controller)}.${handler.name}`,
    findModel: (name: string) => findNear(name) ?? findElsewhere?.(name),
  };
  for (const owner of [handler, controller]) {
    const responses = responsesOf(owner);
    const successes = responses.filter(([status]) => /^2(?:\d\d|XX)$/.test(status));
    const fallbacks = responses.filter(([status]) => status === 'default');
    const targets = (successes.length > 0 ? successes : fallbacks).flatMap(([, response]) => {
      const { type, isArray, schema = response.content?.['application/json']?.schema } = response;
      const found = schemaTarget(schema ?? { type, isArray }, site);
      const target = found instanceof LastResort ? found.target : found;
      // Free-form data declares nothing.
      return target === undefined || holdsJson(target) ? [] : [target];
    });
    // Each status may have a class of its own.
    const classes = [...new Set(targets)];
    if (classes.length > 1 && classes.every(isModelClass))
      return new Either(classes) as unknown as Target;
    if (targets.length > 0) return targets[0] as Target;
  }
  return undefined;
}
