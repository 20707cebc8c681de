import type { ModulesContainer } from '@nestjs/core';
import { type Class, findProperty, nameOf, Problem } from '../../core/door/helpers.js';
import type { ProfileEntry } from '../../core/door/start-up.js';
import type { MappingIssue } from '../../core/index.js';
import { MapperService } from '../mapper.service.js';

const UNREGISTERED = new Problem(
  'unregistered_profile',
  'This profile is only listed in `providers`, so its rules do not apply. Move it to MapperModule.forFeature([...]), or to `profiles` in forRoot().',
);

const DECLARES_MAPPINGS = /\.from\([^]*\.to\(|\.converter\(/;

/** `MapperProfile` is an interface and leaves no trace, and other services have a `configure` too. */
function looksLikeProfile(type: Class): boolean {
  const configure: unknown = findProperty(type.prototype, 'configure')?.value;
  if (typeof configure !== 'function' || configure.length !== 1) return false;
  return type.name.endsWith('Profile') || DECLARES_MAPPINGS.test(String(configure));
}

function injectedBy(type: Function): unknown[] {
  return (Reflect.getMetadata('design:paramtypes', type) as unknown[] | undefined) ?? [];
}

/** The profiles among the providers that nothing registers or uses. */
export function unregisteredProfiles(
  modules: ModulesContainer,
  registered: readonly ProfileEntry[],
): MappingIssue[] {
  const providers = [...modules.values()].flatMap((module) =>
    [...module.providers.values()].filter(({ metatype }) => metatype !== module.metatype),
  );
  const candidates = providers.flatMap(({ token, metatype: type, inject }) =>
    !inject && type?.prototype && looksLikeProfile(type) ? { token, type } : [],
  );
  if (candidates.length === 0) return [];
  const users = [...modules.values()].flatMap((module) => [...module.providers.values()]);
  // Whatever injects a profile may hand it to `register`, or call it from a profile of its own.
  const injected = new Set(
    users.flatMap(({ inject, metatype }) => inject ?? (metatype ? injectedBy(metatype) : [])),
  );
  const mayRegisterItself = (type: Class): boolean =>
    injectedBy(type).includes(MapperService) && /\.register\(this\)/.test(String(type));
  return candidates
    .filter(({ token, type }) => !injected.has(token) && !mayRegisterItself(type))
    .filter(({ type }) => !registered.some((profile) => profile instanceof type))
    .map(({ type }) => UNREGISTERED.at(nameOf(type)));
}
