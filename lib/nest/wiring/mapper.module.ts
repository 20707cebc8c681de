import {
  ConfigurableModuleBuilder,
  type DynamicModule,
  Inject,
  Module,
  type OnModuleInit,
  type Provider,
  type Type,
} from '@nestjs/common';
import { ModuleRef, ModulesContainer } from '@nestjs/core';
import { isPolicyClass, type PolicyEntry } from '../../core/door/declarations.js';
import type { MapperPolicy } from '../../core/index.js';
import { Audits } from '../audit/audits.js';
import { MapperService } from '../mapper.service.js';
import { MapperHost, ROOT_MARKER } from '../module/mapper-host.js';
import type {
  MapperFeatureOptions,
  MapperModuleAsyncOptions,
  MapperModuleOptions,
  MapperRootOptions,
  ProfileProvider,
} from '../module/mapper-module-options.js';
import { profileProviders } from '../module/profile-providers.js';
import { bindToUndecoratedRoutes } from './bind-undecorated.js';

const { ConfigurableModuleClass, MODULE_OPTIONS_TOKEN } =
  new ConfigurableModuleBuilder<MapperRootOptions>()
    .setFactoryMethodName('createMapperOptions')
    .build();

async function configureHost(
  modules: ModulesContainer,
  moduleRef: ModuleRef,
  options: MapperRootOptions = {},
): Promise<boolean> {
  const inject = async (entry: PolicyEntry): Promise<PolicyEntry> =>
    isPolicyClass(entry) ? moduleRef.create(entry as Type<MapperPolicy>) : entry;
  const policies = Array.isArray(options.policies)
    ? await Promise.all(options.policies.map(inject))
    : options.policies;
  MapperHost.of(modules).configure({ ...options, policies });
  if (options.inferTargets) bindToUndecoratedRoutes(modules);
  return true;
}

// It waits for nothing, so that a profile, a policy or the options may inject what injects it.
const SERVICE: Provider = {
  provide: MapperService,
  inject: [ModulesContainer],
  useFactory: (modules: ModulesContainer) => MapperHost.of(modules).service,
};

/** Registers profiles, provides `MapperService`, and checks every mapping and route at start-up. */
@Module({})
export class MapperModule implements OnModuleInit {
  readonly #modules: ModulesContainer;

  constructor(@Inject(ModulesContainer) modules: ModulesContainer) {
    this.#modules = modules;
  }

  /**
   * Sets up the mapper. Import it once, in the root module.
   * @example MapperModule.forRoot({ imports: [PricesModule], profiles: [OrderProfile] })
   */
  static forRoot({
    profiles,
    imports,
    isGlobal,
    ...options
  }: MapperModuleOptions = {}): DynamicModule {
    return MapperModule.forRootAsync({ profiles, imports, isGlobal, useFactory: () => options });
  }

  /**
   * Like `forRoot()`, with options that come from other providers.
   * @example MapperModule.forRootAsync({ inject: [Config], useFactory: (config) => ({ timeZone: config.zone }) })
   */
  static forRootAsync({
    profiles = [],
    imports = [],
    isGlobal = true,
    ...factory
  }: MapperModuleAsyncOptions): DynamicModule {
    const { providers = [] } = ConfigurableModuleClass.registerAsync(factory);
    const root = {
      provide: ROOT_MARKER,
      inject: [ModulesContainer, ModuleRef, MODULE_OPTIONS_TOKEN],
      useFactory: configureHost,
    };
    return {
      module: MapperModule,
      global: isGlobal,
      imports,
      providers: [...providers, root, SERVICE, ...profileProviders(profiles)],
      exports: [MapperService],
    };
  }

  /** Adds a feature's profiles to the application's mapper. It also exports `MapperService`, for `isGlobal: false`. */
  static forFeature(
    profiles: readonly ProfileProvider[] = [],
    { imports = [] }: MapperFeatureOptions = {},
  ): DynamicModule {
    // Nest 10 takes modules that look alike for one, and two profile classes may share a name.
    @Module({})
    class MapperFeatureModule {}
    return {
      module: MapperFeatureModule,
      imports,
      providers: [SERVICE, ...profileProviders(profiles)],
      exports: [MapperService],
    };
  }

  /** Runs the start-up check. Nest calls it. */
  onModuleInit(): void {
    const host = MapperHost.of(this.#modules);
    host.startApplication();
    Audits.of(host).checkRoutes();
  }
}
