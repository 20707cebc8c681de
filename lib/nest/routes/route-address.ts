import { RequestMethod, VERSION_NEUTRAL, VersioningType } from '@nestjs/common';
import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import type { Route } from './discover-routes.js';
import { configOf } from './interceptors.js';

type Addressed = Pick<Route, 'controller' | 'handler' | 'methodName' | 'transport'>;

function joined(...parts: string[]): string {
  return `/${parts.join('/').split('/').filter(Boolean).join('/')}`;
}

function pathsOf(owner: object): string[] {
  return [(Reflect.getMetadata('path', owner) as string | string[] | undefined) ?? ''].flat();
}

/** What `RouterModule` puts before the routes of the controller's module. */
function modulePathOf(modules: ModulesContainer, controller: Function): string {
  const home = [...modules.values()].find(({ controllers }) => controllers.has(controller));
  const key = `__module_path__${modules.applicationId}`;
  return (home && (Reflect.getMetadata(key, home.metatype) as string | undefined)) ?? '';
}

function versionsOf(
  config: ApplicationConfig | undefined,
  { controller, handler }: Addressed,
): string[] {
  const versioning = config?.getVersioning();
  if (versioning?.type !== VersioningType.URI) return [''];
  const { prefix = 'v', defaultVersion = VERSION_NEUTRAL } = versioning;
  const [own] = [handler, controller].flatMap((owner) => {
    const version = Reflect.getMetadata('__version__', owner) as typeof defaultVersion | undefined;
    return version === undefined ? [] : [version];
  });
  return [own ?? defaultVersion]
    .flat()
    .map((version) => (typeof version === 'string' ? (prefix || '') + version : ''));
}

function prefixOf(
  config: ApplicationConfig | undefined,
  method: RequestMethod,
  path: string,
): string {
  const isExcluded = config
    ?.getGlobalPrefixOptions()
    .exclude?.some(
      ({ requestMethod, pathRegex }) =>
        [RequestMethod.ALL, method].includes(requestMethod) && path.search(pathRegex) !== -1,
    );
  return isExcluded ? '' : (config?.getGlobalPrefix() ?? '');
}

/** How a client reaches a route, as in `GET` and `/api/v1/users/:id`. Several paths have commas between them. */
export function addressOf(
  modules: ModulesContainer,
  route: Addressed,
): { verb: string; address: string } {
  const { controller, handler, methodName, transport } = route;
  if (transport !== 'http') return { verb: transport.toUpperCase(), address: methodName };
  const config = configOf(modules);
  const method = Reflect.getMetadata('method', handler) as RequestMethod;
  const base = modulePathOf(modules, controller);
  const paths = pathsOf(controller)
    .flatMap((outer) => pathsOf(handler).map((inner) => joined(base, outer, inner)))
    .flatMap((path) =>
      versionsOf(config, route).map((version) =>
        joined(prefixOf(config, method, path), version, path),
      ),
    );
  return { verb: RequestMethod[method], address: paths.join(', ') };
}
