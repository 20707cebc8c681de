import { HttpStatus } from '@nestjs/common';
import {
  CALL_CHECKS,
  FLAG,
  oneOfWords,
  type OptionChecks,
  TEXT,
} from '../../core/door/declarations.js';
import { parsePath, Problem } from '../../core/door/helpers.js';
import { isFieldResolver } from '../../core/door/neighbours.js';
import type { Intent } from '../../core/door/plan-reader.js';
import type { MapOptions, Target } from '../../core/index.js';

/** Options for `@MapTo()`: those of a call, and those for the route. */
export interface MapToOptions extends MapOptions {
  /** The path of the data inside an envelope. The rest of the envelope is left as it is. */
  readonly at?: string;
  /** A query parameter with which a client narrows the response, as in `?fields=id,customer.name`. */
  readonly fieldsParam?: string;
  /** The field of the target, such as a page's `items`, at which `fieldsParam` and `@RouteOptions()` start. The rest is kept. */
  readonly fieldsAt?: string;
  /** Sends the handler's result as it is, and reports what mapping it would change. Default: false. */
  readonly audit?: boolean;
  /**
   * `json` writes the body straight from the source, and is `plain` wherever something else would
   * see the difference. Default: the root option or `plain`, but `instance` under GraphQL.
   */
  readonly output?: 'plain' | 'instance' | 'json';
}

const PATH: OptionChecks[string] = [
  'a path',
  (text) => {
    const path = parsePath(text);
    return path instanceof Problem ? path : true;
  },
];

/** @internal */
export const MAP_TO_CHECKS: OptionChecks = {
  ...CALL_CHECKS,
  at: PATH,
  fieldsParam: TEXT,
  fieldsAt: PATH,
  output: oneOfWords('plain', 'instance', 'json'),
  audit: FLAG,
};

/** @internal The options that a route hands to the mapper, if there are any. */
export function callOptionsOf({ options }: ResponseMapping): MapOptions | undefined {
  const entries = Object.entries(options).filter(
    ([name]) => !Object.hasOwn(MAP_TO_CHECKS, name) || Object.hasOwn(CALL_CHECKS, name),
  );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** @internal What `@MapTo()` records in place of a target, until start-up has inferred one. */
export const TO_BE_INFERRED = Object.freeze({ kind: 'to be inferred' }) as unknown as Target;

/** @internal Swagger describes an envelope, which either the handler or an interceptor outside it makes. */
export interface DocumentedEnvelope {
  readonly key: string;
  /** The fields of the content that the envelope does not have. */
  readonly contentNames: readonly string[];
  /** For a result that has the key, and none of those. */
  readonly whole: Target;
  /** For any other. */
  readonly content: Target;
}

/** @internal */
export interface ResponseMapping {
  /** With an `envelope`, the likelier of its two. */
  readonly target: Target;
  readonly envelope?: DocumentedEnvelope;
  readonly options: MapToOptions;
}

/** @internal A `ResponseMapping`, or null for `@SkipMapTo()`. */
export const RESPONSE_MAPPING = 'nestjs-mapto:response';

/** @internal */
export function isEventStream(handler: Function): boolean {
  return Reflect.getMetadata('__sse__', handler) === true;
}

/** @internal A redirect or a view: the handler's result is not the body. */
export function isViewOrRedirect(handler: Function): boolean {
  return ['__redirect__', '__renderTemplate__'].some((key) => Reflect.hasMetadata(key, handler));
}

/** @internal A target that covers many routes is not meant for a result that is never sent, or for one field of that target. */
export function isApart(handler: Function): boolean {
  return (
    isFieldResolver(handler) ||
    isViewOrRedirect(handler) ||
    Reflect.getMetadata('__httpCode__', handler) === HttpStatus.NO_CONTENT
  );
}

/** @internal Whether the method or its controller has `@MapTo` or `@SkipMapTo`. */
export function isDecorated(controller: Function, handler: Function): boolean {
  return [handler, controller].some((owner) => Reflect.hasMetadata(RESPONSE_MAPPING, owner));
}

/** @internal Whether the nearest decorator is `@SkipMapTo`. */
export function isSkipped(controller: Function, handler: Function): boolean {
  const owner = Reflect.hasMetadata(RESPONSE_MAPPING, handler) ? handler : controller;
  return Reflect.getMetadata(RESPONSE_MAPPING, owner) === null;
}

/** @internal What the decorators say. The method's own word wins over its controller's. */
export function responseMappingOf(
  controller: Function,
  handler: Function,
): ResponseMapping | undefined {
  const owner =
    isApart(handler) || Reflect.hasMetadata(RESPONSE_MAPPING, handler) ? handler : controller;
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
