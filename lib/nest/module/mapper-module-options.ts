import type {
  ConfigurableModuleAsyncOptions,
  ExecutionContext,
  ModuleMetadata,
  Provider,
} from '@nestjs/common';
import type {
  MapOptions,
  MapperOptions,
  MapperProfile,
  MappingBuilder,
  MappingIssue,
} from '../../core/index.js';
import type { AuditFinding } from './audit-finding.js';
import type { ValidateOptions } from '../routes/validate-option.js';

/** A profile's class, a custom provider of one, just its `configure` function, or a ready profile such as `profileFromFile()` gives. */
export type ProfileProvider =
  Provider<MapperProfile> | MapperProfile | ((maps: MappingBuilder) => void);

/** The options of the app's mapper. A `forRootAsync()` factory returns these. */
export interface MapperRootOptions extends MapperOptions {
  /** What start-up does about an HTTP route with neither `@MapTo` nor `@SkipMapTo`. Default: `ignore`. */
  readonly unmappedRoutes?: 'ignore' | 'warn' | 'error';
  /**
   * Gives every HTTP route with neither `@MapTo` nor `@SkipMapTo` an inferred target, as `@MapTo()` does.
   * With `'audit'`, those routes send what they always did, and report what `true` would change. Default: false.
   */
  readonly inferTargets?: boolean | 'audit';
  /** The share of an audited route's responses that are compared, from 0 to 1. Default: 1. */
  readonly auditRate?: number;
  /**
   * Called once for each new finding of the audit, with a route such as `GET /users/:id`.
   * @example onAuditFinding: ({ kind, path }, route) => metrics.increment('audit', { kind, path, route })
   */
  onAuditFinding?(this: void, finding: AuditFinding, route: string): unknown;
  /** Makes `@MapBody` and its siblings validate by themselves, in one pass, with no `ValidationPipe`. */
  readonly validate?: boolean | ValidateOptions;
  /** The `output` of HTTP routes that name none. Default: `plain`. */
  readonly output?: 'plain' | 'json';
  /**
   * Call options for every mapped route, from the request.
   * @example perRequest: (context) => ({ groups: context.switchToHttp().getRequest().user.roles })
   */
  perRequest?(
    this: void,
    context: ExecutionContext,
  ): MapOptions | undefined | PromiseLike<MapOptions | undefined>;
  /**
   * Makes the error for a request that cannot be mapped, in place of the usual 400.
   * @example exceptionFactory: (issues) => new UnprocessableEntityException(issues)
   */
  exceptionFactory?(this: void, issues: readonly MappingIssue[]): unknown;
}

/** Options for `MapperModule.forFeature()`. */
export interface MapperFeatureOptions {
  /** The modules that export what the profiles and policies inject. */
  readonly imports?: ModuleMetadata['imports'];
}

interface RootWiring extends MapperFeatureOptions {
  /** The profiles of the whole app. A feature module adds its own with `forFeature()`. */
  readonly profiles?: readonly ProfileProvider[];
  /** With `false`, a module gets `MapperService` by importing `forFeature()`. Default: true. */
  readonly isGlobal?: boolean;
}

/** Options for `MapperModule.forRoot()`. They include every option of `createMapper()`. */
export interface MapperModuleOptions extends MapperRootOptions, RootWiring {}

/** Options for `MapperModule.forRootAsync()`. `profiles`, `imports` and `isGlobal` go next to the factory. */
export interface MapperModuleAsyncOptions
  extends
    Omit<ConfigurableModuleAsyncOptions<MapperRootOptions, 'createMapperOptions'>, 'imports'>,
    RootWiring {}
