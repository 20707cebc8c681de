// Nest's own record of a handler's decorated parameters. A key is `kind:position`.

const ROUTE_ARGUMENTS = '__routeArguments__';
const PARAMETER_TYPES = 'design:paramtypes';
const PARTS: Readonly<Record<string, 'body' | 'query' | 'param'>> = {
  3: 'body',
  4: 'query',
  5: 'param',
};

type RouteArguments = Record<
  string,
  { readonly data?: unknown; readonly pipes?: readonly unknown[] }
>;

export function routeArgumentsOf(controller: Function, method: string): RouteArguments {
  return (
    (Reflect.getMetadata(ROUTE_ARGUMENTS, controller, method) as RouteArguments | undefined) ?? {}
  );
}

export function setRouteArguments(controller: Function, method: string, all: RouteArguments): void {
  Reflect.defineMetadata(ROUTE_ARGUMENTS, all, controller, method);
}

export function parameterTypesOf(prototype: object, method: string): readonly unknown[] {
  return (Reflect.getMetadata(PARAMETER_TYPES, prototype, method) as unknown[] | undefined) ?? [];
}

export function setParameterTypes(prototype: object, method: string, types: unknown[]): void {
  Reflect.defineMetadata(PARAMETER_TYPES, types, prototype, method);
}

/** Undefined unless the key is that of a `@Body`, `@Query` or `@Param`. */
export function partOfArgument(key: string): 'body' | 'query' | 'param' | undefined {
  return PARTS[key.split(':')[0]];
}
