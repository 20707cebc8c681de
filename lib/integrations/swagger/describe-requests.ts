import { RequestMethod } from '@nestjs/common';
import { objectNodesIn, type PlanReader, Selection } from '../../core/door/plan-reader.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import { headerNameOf } from '../../nest/routes/request-fields.js';
import { type RequestMapping, targetOf } from '../../nest/routes/request-metadata.js';
import { validateOptionsFor } from '../../nest/routes/request-pipes.js';
import { describeValue } from './describe-value.js';
import { describeView, type Property } from './describe-view.js';
import type { Schema } from './schema.js';
import type { Place, SchemaContext } from './views.js';

/** One value in the query, the path or the headers. */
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

/** Where a parameter's value stands. */
function placeOf(route: Route, mapping: RequestMapping, { views }: SchemaContext): Place {
  const { part } = mapping;
  const isPatch = Reflect.getMetadata('method', route.handler) === RequestMethod.PATCH;
  return {
    usage: part !== 'body' ? 'query' : isPatch ? 'patch' : 'body',
    selection: Selection.ALL,
    ownNames: part === 'param' && mapping.key === undefined ? pathParametersOf(route) : undefined,
    validate:
      views.validate || part === 'headers'
        ? validateOptionsFor(views.validate, route, mapping)
        : undefined,
  };
}

function describeWhole(
  reader: PlanReader,
  route: Route,
  mapping: RequestMapping,
  context: SchemaContext,
): Schema {
  return describeValue(
    reader.resolve(targetOf(mapping), 'request').node,
    placeOf(route, mapping, context),
    context,
  );
}

function propertiesOf(
  reader: PlanReader,
  route: Route,
  mapping: RequestMapping,
  context: SchemaContext,
): Property[] {
  const { node } = reader.resolve(targetOf(mapping), 'request');
  const place = placeOf(route, mapping, context);
  const all = (mapping.isList ? [] : objectNodesIn(node))
    .flatMap((option) => context.views.of(option, place))
    .flatMap((view) => describeView(view, context));
  // Which fields of a union are needed depends on its tag.
  return node.kind === 'union' ? all.map((property) => ({ ...property, required: false })) : all;
}

/** A key that is left out counts as an empty object, so it is needed only if one of its fields is. */
function needsKey(
  reader: PlanReader,
  route: Route,
  mapping: RequestMapping,
  context: SchemaContext,
): boolean {
  if (mapping.isList) return mapping.part === 'body' && Boolean(context.views.validate);
  return (
    mapping.union !== undefined ||
    propertiesOf(reader, route, mapping, context).some((p) => p.required)
  );
}

export function describeBody(
  reader: PlanReader,
  route: Route,
  context: SchemaContext,
): Schema | undefined {
  const mappings = route.requests.filter(({ part }) => part === 'body');
  const describe = (mapping: RequestMapping): Schema =>
    describeWhole(reader, route, mapping, context);
  const parts = mappings.filter(({ key }) => key === undefined).map(describe);

  const keyed = mappings.filter(({ key }) => key !== undefined);
  if (keyed.length > 0) {
    const properties = Object.fromEntries(keyed.map((each) => [each.key, describe(each)]));
    const required = keyed.flatMap((each) =>
      needsKey(reader, route, each, context) ? (each.key as string) : [],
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
        return propertiesOf(reader, route, mapping, context).map((property) => {
          const { key, field, schema, required } = property;
          const name = mapping.part === 'headers' ? headerNameOf(field.declared) : key;
          return { mapping, name, schema, required, isNested: hasKeys(schema), property };
        });
      }
      const schema = describeWhole(reader, route, mapping, context);
      const required = needsKey(reader, route, mapping, context);
      const [name, isNested] = [mapping.key, hasKeys(schema)];
      return [{ mapping, name, schema, required, isNested, property: undefined }];
    });
}
