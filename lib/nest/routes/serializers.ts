import { ClassSerializerInterceptor } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { CALL_CHECKS, checkOptions } from '../../core/door/declarations.js';
import { type Class, extendsClass, isNil, remember } from '../../core/door/helpers.js';
import type { MapOptions } from '../../core/index.js';
import { type BoundInterceptor, instanceOf, type Neighbours } from './interceptors.js';
import { combineOptions } from './request-options.js';
import type { ResponseMapping } from './route-metadata.js';

export type SerializerOptions = Readonly<Record<string, unknown>>;

/** Nest's `ClassSerializerInterceptor`, or a subclass of it. */
export interface Serializer {
  readonly type: Class;
  /** The instance; or the prototype, where each request gets an instance of its own. */
  readonly holder: object;
  readonly defaults: SerializerOptions | undefined;
}

/** All that one route has to do with Nest's serializer. */
export interface Serializers {
  readonly outside: readonly Serializer[];
  readonly inside: readonly Serializer[];
  /** `@SerializeOptions`, over the defaults of the serializer that is nearest to the handler. */
  readonly options: SerializerOptions;
}

/** What `@SerializeOptions` says for a route. */
export function ownSerializerOptions(
  controller: Class,
  handler: Function,
): SerializerOptions | undefined {
  const [ofMethod, ofClass] = [handler, controller].map(
    (owner) =>
      Reflect.getMetadata('class_serializer:options', owner) as SerializerOptions | undefined,
  );
  return ofMethod ?? ofClass;
}

export function serializersOf(
  modules: ModulesContainer,
  controller: Class,
  handler: Function,
  neighbours: Neighbours,
): Serializers {
  const among = (interceptors: readonly BoundInterceptor[]): Serializer[] =>
    interceptors
      .filter(({ type }) => extendsClass(type, ClassSerializerInterceptor))
      .map((entry) => {
        const instance: { defaultOptions?: SerializerOptions } | undefined = instanceOf(
          modules,
          controller,
          entry,
        );
        const isBuilt = instance !== undefined && Object.hasOwn(instance, 'defaultOptions');
        const holder = isBuilt ? instance : entry.type.prototype;
        return { type: entry.type, holder, defaults: instance?.defaultOptions };
      });
  const [outside, inside] = [among(neighbours.outside), among(neighbours.inside)];
  const nearest = inside.at(-1) ?? outside.at(-1);
  return {
    outside,
    inside,
    options: { ...nearest?.defaults, ...ownSerializerOptions(controller, handler) },
  };
}

const AS_CALL_OPTION = ['groups', 'version'];
const UNDER_CLASS_TRANSFORMER = [
  'excludeExtraneousValues',
  'strategy',
  'excludePrefixes',
  'enableImplicitConversion',
];

/** One of the serializer's options as a call takes it, or undefined if no call does. */
export function asCallOption(name: string, value: unknown): MapOptions | undefined {
  const option = AS_CALL_OPTION.includes(name)
    ? { [name]: value }
    : UNDER_CLASS_TRANSFORMER.includes(name)
      ? { classTransformer: { [name]: value } }
      : undefined;
  return option && checkOptions(option, CALL_CHECKS).length === 0 ? option : undefined;
}

/** So that routes which say the same share one object, by which Swagger tells that they agree. */
const extended = new WeakMap<ResponseMapping, Map<string, ResponseMapping>>();

/** The mapping with the serializer's options under its own. */
export function withSerializerOptions(
  mapping: ResponseMapping,
  { options }: Serializers,
): ResponseMapping {
  const taken = Object.entries(options)
    // class-transformer converts only on the way into a class, which is what `type` asks for.
    .filter(([name]) => name !== 'enableImplicitConversion' || !isNil(options.type))
    .map(([name, value]) => (isNil(value) ? undefined : asCallOption(name, value)))
    .reduce((all, option) => combineOptions(all, option), undefined);
  if (taken === undefined) return mapping;
  return remember(
    remember(extended, mapping, () => new Map()),
    JSON.stringify(taken),
    () => ({ ...mapping, options: combineOptions(taken, mapping.options) ?? {} }),
  );
}
