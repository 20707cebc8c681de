import { Controller, Get, type INestApplication, type Type } from '@nestjs/common';
import { MapperModule, type MapperModuleOptions } from 'nestjs-mapto';
import { auditOf } from 'nestjs-mapto/report';
import { type Platform, startApp, type TestApp } from '../support/apps.js';

export interface RouteSpec {
  /** As written, from the top down. With none that makes it a route, it gets `@Get(name)`. */
  decorators?: MethodDecorator[];
  /** What reflection saw as the return type. */
  returns?: unknown;
  handler: (...args: any[]) => unknown;
}

/** A new controller with one route for each name, at the path of that name. */
export function controllerWith(
  routes: Record<string, RouteSpec>,
  ...onClass: ClassDecorator[]
): Type {
  class Routes {}
  for (const [name, { decorators = [], returns, handler }] of Object.entries(routes)) {
    const method = { [name]: (...args: unknown[]) => handler(...args) }[name];
    const descriptor = { value: method, writable: true, configurable: true };
    Object.defineProperty(Routes.prototype, name, descriptor);
    Reflect.defineMetadata('design:returntype', returns, Routes.prototype, name);
    Reflect.decorate([...decorators, Get(name)], Routes.prototype, name, descriptor);
  }
  Reflect.decorate([Controller(), ...onClass], Routes);
  return Routes;
}

const running: TestApp[] = [];
afterEach(() => Promise.all(running.splice(0).map(({ app }) => app.close())));

/** Starts an app that is closed after the test. With no `root`, it does not have the module. */
export async function serve(
  controller: Type,
  root: MapperModuleOptions | undefined,
  platform: Platform = 'express',
  prepare?: (app: INestApplication) => unknown,
): Promise<TestApp> {
  const imports = root ? [MapperModule.forRoot(root)] : [];
  const started = await startApp({ imports, controllers: [controller] }, platform, prepare);
  running.push(started);
  return started;
}

/** The findings of one route, each as its kind and path, sorted. */
export function findingsOf({ app }: TestApp, name: string): string[] {
  const [{ findings }] = auditOf(app).filter(({ route }) => route === `GET /${name}`);
  return findings.map(({ kind, path }) => `${kind} ${path}`.trim()).toSorted();
}

export function make<T extends object>(type: new () => T, fields: object): T {
  return Object.assign(new type(), fields);
}
