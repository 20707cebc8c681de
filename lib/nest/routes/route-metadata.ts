import { HttpStatus } from '@nestjs/common';
import type { Intent } from '../../core/door/plan-reader.js';
import type { MapOptions, Target } from '../../core/index.js';

/** Options for `@MapTo()`: those of a call, and three for the route. */
export interface MapToOptions extends MapOptions {
  /** The path of the data inside an envelope. The rest of the envelope is left as it is. */
  readonly at?: string;
  /** A query parameter with which a client narrows the response, as in `?fields=id,customer.name`. */
  readonly fieldsParam?: string;
  /**
   * `json` writes the body straight from the source, and is `plain` wherever something else would
   * see the difference. Default: the root option or `plain`, but `instance` under GraphQL.
   */
  readonly output?: 'plain' | 'instance' | 'json';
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

/** @internal A redirect or a view: the handler's result is not the body. */
export function isViewOrRedirect(handler: Function): boolean {
  return ['__redirect__', '__renderTemplate__'].some((key) => Reflect.hasMetadata(key, handler));
}

/** @internal The method's own word wins over its controller's. */
export function responseMappingOf(
  controller: Function,
  handler: Function,
): ResponseMapping | undefined {
  // A class's target is not meant for a result that is never sent, or for one field of that target.
  const isApart =
    isFieldResolver(handler) ||
    isViewOrRedirect(handler) ||
    Reflect.getMetadata('__httpCode__', handler) === HttpStatus.NO_CONTENT;
  const owner = isApart || Reflect.hasMetadata(RESPONSE_MAPPING, handler) ? handler : controller;
  return (Reflect.getMetadata(RESPONSE_MAPPING, owner) as ResponseMapping | null) ?? undefined;
}

/** @internal */
export function isPlainOutput({ options }: ResponseMapping, transport: string): boolean {
  return options.output === undefined ? transport !== 'graphql' : options.output !== 'instance';
}

/** @internal */
export function intentOfResponse(mapping: ResponseMapping, transport: string): Intent {
  return isPlainOutput(mapping, transport) ? 'send' : 'respond';
}
