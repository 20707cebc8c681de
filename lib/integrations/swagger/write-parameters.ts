import {
  ApiHeader,
  type ApiHeaderOptions,
  ApiParam,
  type ApiParamOptions,
  ApiQuery,
  type ApiQueryOptions,
} from '@nestjs/swagger';
import { demandedParameters } from '../../core/door/documents.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import { parameterTypesOf } from '../../nest/routes/route-arguments.js';
import type { Parameter } from './describe-requests.js';
import { keepsOwnType } from './user-properties.js';
import { decorate, userParameters } from './user-routes.js';
import { writtenOptions } from './write-model.js';

const FIELDS_DESCRIPTION =
  'Sends only these fields, with commas between them and dots for nested ones. Those not named are left out, required ones too.';

const COMMAS = { style: 'form', explode: false };
const BRACKETS = { style: 'deepObject', explode: true };

/** Swagger merges these over what it finds on the DTO, and would take `type` before `schema`. */
function optionsOf({ mapping, name, schema, required, isNested, property }: Parameter): object {
  const {
    description,
    deprecated,
    example,
    default: given = property?.remarks.default,
  } = property?.user.options ?? {};
  const common = { description, deprecated, example, name, required };
  const sentAs = property?.field.plans[0][0].sentAs;
  if (sentAs === 'json')
    return {
      ...common,
      type: String,
      isArray: false,
      content: { 'application/json': { schema } },
    };
  const { default: _default, ...remarks } = property?.remarks ?? {};
  const filled =
    given === undefined || schema.$ref !== undefined ? schema : { ...schema, default: given };
  if (mapping.part === 'headers') return { ...common, schema: { ...remarks, ...filled } };
  const style = mapping.part === 'query' && sentAs === 'commas' ? COMMAS : isNested && BRACKETS;
  const shape =
    property && keepsOwnType(property.user, schema)
      ? writtenOptions(property)
      : { ...remarks, type: String, isArray: false, schema: filled };
  return { description, deprecated, example, ...shape, ...style, name, required };
}

export function writeParameters(route: Route, parameters: readonly Parameter[]): void {
  const taken = new Set(userParameters(route).map((given) => `${given.in} ${given.name}`));
  const write = (place: 'query' | 'path' | 'header', name: string, options: object): void => {
    if (taken.has(`${place} ${name}`)) return;
    taken.add(`${place} ${name}`);
    const decorator =
      place === 'header'
        ? ApiHeader({ ...options, name } as ApiHeaderOptions)
        : place === 'query'
          ? ApiQuery({ ...options, name } as ApiQueryOptions)
          : ApiParam({ ...options, name, required: true } as ApiParamOptions);
    decorate(route, decorator);
  };

  const fieldsParam = route.response?.options.fieldsParam;
  for (const parameter of parameters) {
    const { mapping, name } = parameter;
    if (mapping.part === 'param') write('path', name, optionsOf(parameter));
    else if (mapping.part === 'headers') write('header', name, optionsOf(parameter));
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
  const types = parameterTypesOf(route.controller.prototype, route.methodName);
  for (const { part, key, dto } of route.requests) {
    if (part !== 'query' || key !== undefined || !types.includes(dto)) continue;
    for (const name of demandedParameters(dto))
      write('query', name, { required: false, type: String, description: 'Ignored.' });
  }
}
