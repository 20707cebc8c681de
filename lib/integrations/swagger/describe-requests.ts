import { RequestMethod } from '@nestjs/common';
import { type ObjectNode, type PlanReader, Selection } from '../../core/door/plan-reader.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import type { RequestMapping } from '../../nest/routes/request-metadata.js';
import { describeValue } from './describe-value.js';
import { describeView, type Property } from './describe-view.js';
import type { Schema } from './schema.js';
import type { SchemaContext, Usage } from './views.js';

/** One value in the query or the path. */
export interface Parameter {
  readonly mapping: RequestMapping;
  readonly name: string;
  readonly schema: Schema;
  readonly required: boolean;
  /** It has keys of its own, as in `price[min]`. */
  readonly isNested: boolean;
  /** The DTO's field, unless the parameter was named by a key. */
  readonly property: Property | undefined;
}

function hasKeys(schema: Schema): boolean {
  const parts = schema.anyOf ?? schema.oneOf ?? (schema.items && [schema.items]);
  return parts?.some(hasKeys) ?? (schema.$ref !== undefined || schema.type === 'object');
}

function describeWhole(
  reader: PlanReader,
  { dto, isList }: RequestMapping,
  usage: Usage,
  context: SchemaContext,
): Schema {
  const { node } = reader.resolve(isList ? [dto] : dto, 'request');
  return describeValue(node, { usage, selection: Selection.ALL }, context);
}

function propertiesOf(
  reader: PlanReader,
  { dto }: RequestMapping,
  usage: Usage,
  context: SchemaContext,
  ownNames?: readonly string[],
): Property[] {
  const node = reader.resolve(dto, 'request').node as ObjectNode;
  const views =
    node.kind === 'object'
      ? context.views.of(node, { usage, selection: Selection.ALL, ownNames })
      : [];
  return views.flatMap((view) => describeView(view, context));
}

/** A key that is left out counts as an empty object, so it is needed only if one of its fields is. */
function needsKey(
  reader: PlanReader,
  mapping: RequestMapping,
  usage: Usage,
  context: SchemaContext,
): boolean {
  return !mapping.isList && propertiesOf(reader, mapping, usage, context).some((p) => p.required);
}

export function describeBody(
  reader: PlanReader,
  route: Route,
  context: SchemaContext,
): Schema | undefined {
  const isPatch = Reflect.getMetadata('method', route.handler) === RequestMethod.PATCH;
  const usage = isPatch ? 'patch' : 'body';
  const mappings = route.requests.filter(({ part }) => part === 'body');
  const describe = (mapping: RequestMapping): Schema =>
    describeWhole(reader, mapping, usage, context);
  const parts = mappings.filter(({ key }) => key === undefined).map(describe);

  const keyed = mappings.filter(({ key }) => key !== undefined);
  if (keyed.length > 0) {
    const properties = Object.fromEntries(keyed.map((each) => [each.key, describe(each)]));
    const required = keyed.flatMap((each) =>
      needsKey(reader, each, usage, context) ? (each.key as string) : [],
    );
    parts.push({ type: 'object', properties, ...(required.length > 0 && { required }) });
  }
  return parts.length > 1 ? { allOf: parts } : parts[0];
}

function pathParametersOf({ controller, handler }: Route): string[] {
  const paths = [controller, handler].map((owner): unknown => Reflect.getMetadata('path', owner));
  return paths.join().match(/(?<=[:*])[\w$]+/g) ?? [];
}

export function describeParameters(
  reader: PlanReader,
  route: Route,
  context: SchemaContext,
): Parameter[] {
  return route.requests
    .filter(({ part }) => part !== 'body')
    .flatMap((mapping): Parameter[] => {
      if (mapping.key === undefined) {
        const ownNames = mapping.part === 'param' ? pathParametersOf(route) : undefined;
        return propertiesOf(reader, mapping, 'query', context, ownNames).map((property) => {
          const { key: name, schema, required } = property;
          return { mapping, name, schema, required, isNested: hasKeys(schema), property };
        });
      }
      const schema = describeWhole(reader, mapping, 'query', context);
      const required = needsKey(reader, mapping, 'query', context);
      const [name, isNested] = [mapping.key, hasKeys(schema)];
      return [{ mapping, name, schema, required, isNested, property: undefined }];
    });
}
