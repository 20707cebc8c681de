import { ApiParam, type ApiParamOptions, ApiQuery, type ApiQueryOptions } from '@nestjs/swagger';
import { PROPERTY_KEY, PROPERTY_LIST_KEY } from '../../core/door/declarations.js';
import type { Class } from '../../core/door/helpers.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import type { Parameter } from './describe-requests.js';
import { isHidden, keepsOwnType, pluginOptionsOf } from './user-properties.js';
import { decorate, userParameters } from './user-routes.js';
import { writtenOptions } from './write-model.js';

const FIELDS_DESCRIPTION =
  'Sends only these fields, with commas between them and dots for nested ones. Those not named are left out, required ones too.';

/** Swagger merges these over what it finds on the DTO, and would take `type` before `schema`. */
function optionsOf({ name, schema, required, isNested, property }: Parameter): object {
  const style = isNested && { style: 'deepObject', explode: true };
  const shape =
    property && keepsOwnType(property.user, schema)
      ? writtenOptions(property)
      : { ...property?.remarks, type: String, isArray: false, schema };
  const { description, deprecated, example } = property?.user.options ?? {};
  return { description, deprecated, example, ...shape, ...style, name, required };
}

/** The parameters that Swagger makes of a class by itself, also of fields that no request fills. */
function reflectedNames(type: Class): string[] {
  const listed = (Reflect.getMetadata(PROPERTY_LIST_KEY, type.prototype) ?? []) as string[];
  const fields = new Set([
    ...listed.map((key) => key.slice(1)),
    ...Object.keys(pluginOptionsOf(type)),
  ]);
  return [...fields].flatMap((field) => {
    const options = Reflect.getMetadata(PROPERTY_KEY, type.prototype, field) as
      { name?: string; required?: boolean } | undefined;
    return options?.required === false || isHidden(type, field) ? [] : (options?.name ?? field);
  });
}

export function writeParameters(route: Route, parameters: readonly Parameter[]): void {
  const taken = new Set(userParameters(route).map((given) => `${given.in} ${given.name}`));
  const write = (place: 'query' | 'path', name: string, options: object): void => {
    if (taken.has(`${place} ${name}`)) return;
    taken.add(`${place} ${name}`);
    const decorator =
      place === 'query'
        ? ApiQuery({ ...options, name } as ApiQueryOptions)
        : ApiParam({ ...options, name, required: true } as ApiParamOptions);
    decorate(route, decorator);
  };

  const fieldsParam = route.response?.options.fieldsParam;
  for (const parameter of parameters) {
    const { mapping, name } = parameter;
    if (mapping.part === 'param') write('path', name, optionsOf(parameter));
    else if (name !== fieldsParam) write('query', name, optionsOf(parameter));
  }
  if (fieldsParam)
    write('query', fieldsParam, { required: false, type: String, description: FIELDS_DESCRIPTION });

  // Swagger offers no way to take a reflected parameter out, but it must at least not be demanded.
  const types = Reflect.getMetadata(
    'design:paramtypes',
    route.controller.prototype,
    route.methodName,
  ) as unknown[] | undefined;
  for (const { part, key, dto } of route.requests) {
    if (part !== 'query' || key !== undefined || !types?.includes(dto)) continue;
    for (const name of reflectedNames(dto))
      write('query', name, { required: false, type: String, description: 'Ignored.' });
  }
}
