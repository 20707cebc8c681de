import type { MapOptions, Target } from '../../core/index.js';

export interface MapToOptions extends MapOptions {
  /** The path of the data inside an envelope. The rest of the envelope is left as it is. */
  readonly at?: string;
  /** A query parameter with which a client narrows the response, as in `?fields=id,customer.name`. */
  readonly fieldsParam?: string;
  /** Default: `plain`, but `instance` under GraphQL. */
  readonly output?: 'plain' | 'instance';
}

/** @internal */
export interface ResponseMapping {
  readonly target: Target;
  readonly options: MapToOptions;
}

/** @internal A `ResponseMapping`, or null for `@SkipMapTo()`. */
export const RESPONSE_MAPPING = 'nestjs-mapto:response';

/** @internal */
export function isFieldResolver(handler: Function): boolean {
  return Reflect.hasMetadata('graphql:resolve_property', handler);
}

/** @internal */
export function isEventStream(handler: Function): boolean {
  return Reflect.getMetadata('__sse__', handler) === true;
}

/** @internal The method's own word wins over its controller's. */
export function responseMappingOf(
  controller: Function,
  handler: Function,
): ResponseMapping | undefined {
  // A class's target is not meant for the address of a redirect, or for one field of that target.
  const isApart = isFieldResolver(handler) || Reflect.hasMetadata('__redirect__', handler);
  const owner = isApart || Reflect.hasMetadata(RESPONSE_MAPPING, handler) ? handler : controller;
  return (Reflect.getMetadata(RESPONSE_MAPPING, owner) as ResponseMapping | null) ?? undefined;
}

/** @internal */
export function isPlainOutput({ options }: ResponseMapping, transport: string): boolean {
  return options.output === undefined ? transport !== 'graphql' : options.output === 'plain';
}
