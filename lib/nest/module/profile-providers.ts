import {
  Inject,
  Injectable,
  type CallHandler,
  type NestInterceptor,
  type Provider,
  type Type,
  UseInterceptors,
} from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import type { Observable } from 'rxjs';
import { MapperConfigError, type MapperProfile } from '../../core/index.js';
import { MapperHost, PROFILE_GROUP } from './mapper-host.js';
import type { ProfileProvider } from './mapper-module-options.js';

const REGISTRATION = Symbol('MapperModule profile registration');

/** Which of a module's profiles Nest has yet to build. */
interface ProfileGroup {
  readonly unbuilt: Set<unknown>;
}

/**
 * Nest silently skips a provider that has a request-scoped dependency. It builds a module's
 * interceptors right after its providers, also on a lazy load, so one of those is what notices.
 */
@Injectable()
class SingletonCheck implements NestInterceptor {
  constructor(@Inject(PROFILE_GROUP) { unbuilt }: ProfileGroup) {
    if (unbuilt.size === 0) return;
    const message =
      'A profile is a singleton, so it cannot be request-scoped or inject what is. Pass request data as `context` from the option `perRequest`.';
    const nameOf = (token: unknown): string =>
      typeof token === 'function' ? token.name : String(token);
    throw new MapperConfigError(
      [...unbuilt].map((token) => ({ path: nameOf(token), code: 'invalid_profile', message })),
    );
  }

  intercept(_: unknown, next: CallHandler): Observable<unknown> {
    return next.handle();
  }
}

/** Nest 10 builds a provider's interceptors along with it, so this one waits for the profiles. */
@UseInterceptors(SingletonCheck)
class SingletonCheckAnchor {
  constructor(@Inject(REGISTRATION) readonly registration: unknown) {}
}

/** A class may have `configure` as a property, which its prototype does not show. */
function isClass(profile: Function): profile is Type<MapperProfile> {
  return (
    typeof profile.prototype?.configure === 'function' ||
    Reflect.hasMetadata('__injectable__', profile) ||
    /^class\b/.test(String(profile))
  );
}

function toProvider(profile: ProfileProvider): Exclude<Provider, Function> {
  if (typeof profile === 'function' && isClass(profile))
    return { provide: profile, useClass: profile };
  return profile && 'provide' in profile
    ? profile
    : { provide: Symbol('profile'), useValue: profile ?? null };
}

export function profileProviders(profiles: readonly ProfileProvider[]): Provider[] {
  const providers = [...new Set(profiles)].map(toProvider);
  const tokens = providers.map(({ provide }) => provide);
  const witnesses = tokens.map((token) => ({
    provide: Symbol('profile witness'),
    inject: [PROFILE_GROUP, token],
    useFactory: ({ unbuilt }: ProfileGroup, profile: MapperProfile): MapperProfile => {
      unbuilt.delete(token);
      return profile;
    },
  }));
  return [
    ...providers,
    ...witnesses,
    { provide: PROFILE_GROUP, useFactory: (): ProfileGroup => ({ unbuilt: new Set(tokens) }) },
    {
      provide: REGISTRATION,
      inject: [ModulesContainer, ...witnesses.map(({ provide }) => provide)],
      useFactory: (modules: ModulesContainer, ...built: MapperProfile[]): Promise<void> =>
        MapperHost.of(modules).addProfiles(built),
    },
    SingletonCheckAnchor,
  ];
}
