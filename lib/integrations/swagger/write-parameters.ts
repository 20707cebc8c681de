import { ApiParam, type ApiParamOptions, ApiQuery, type ApiQueryOptions } from '@nestjs/swagger';
import { demandedParameters } from '../../core/door/documents.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import type { Parameter } from './describe-requests.js';
import { keepsOwnType } from './user-properties.js';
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
  if (fieldsParam) {
    const { fieldsAt } = route.response.options;
    const start = fieldsAt
      ? ` Names start inside \`${fieldsAt}\`, and the rest is always sent.`
      : '';
    const description = FIELDS_DESCRIPTION + start;
    write('query', fieldsParam, { required: false, type: String, description });
  }

  // Swagger offers no way to take a reflected parameter out, but it must at least not be demanded.
  const types = Reflect.getMetadata(
    'design:paramtypes',
    route.controller.prototype,
    route.methodName,
  ) as unknown[] | undefined;
  for (const { part, key, dto } of route.requests) {
    if (part !== 'query' || key !== undefined || !types?.includes(dto)) continue;
    for (const name of demandedParameters(dto))
      write('query', name, { required: false, type: String, description: 'Ignored.' });
  }
}
