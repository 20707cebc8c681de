import {
  type CallHandler,
  ClassSerializerInterceptor,
  Controller,
  type ExecutionContext,
  Get,
  type INestApplication,
  Injectable,
  type ModuleMetadata,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { MapperModule, type MapperModuleOptions } from 'nestjs-mapto';
import { map } from 'rxjs';
import { type Platform, startApp } from '../support/apps.js';

export interface Setting {
  root?: MapperModuleOptions;
  providers?: ModuleMetadata['providers'];
  platform?: Platform;
  prepare?: (app: any) => unknown;
  /** Decorators of the controller. */
  onClass?: ClassDecorator[];
  query?: string;
}

/** Serves one request with `Routes.find`. Its decorators are listed as written, from the top down. */
export async function ask(
  decorators: MethodDecorator[],
  handler: (...args: any[]) => unknown,
  { root, providers, platform, prepare, onClass = [], query = '' }: Setting = {},
) {
  @Controller()
  class Routes {
    find(...args: unknown[]) {
      return handler(...args);
    }
  }
  const descriptor = Object.getOwnPropertyDescriptor(Routes.prototype, 'find');
  const decorated = Reflect.decorate([Get(), ...decorators], Routes.prototype, 'find', descriptor);
  Object.defineProperty(Routes.prototype, 'find', decorated);
  Reflect.decorate(onClass, Routes);
  const { app, http, logs } = await startApp(
    { imports: [MapperModule.forRoot(root)], controllers: [Routes], providers },
    platform,
    prepare,
  );
  try {
    const { status, body, text, headers } = await http.get(`/${query}`);
    return { status, body, text, headers, logs, warnings: warningsIn(logs) };
  } finally {
    await app.close();
  }
}

/** Each warning as its path and code. */
export function warningsIn(logs: string[]): string[] {
  return logs.flatMap((line) => /^warn (.*?): .*\[(\w+)\]$/.exec(line)?.slice(1).join(' ') ?? []);
}

export const globalSerializer = (options?: object) => (app: INestApplication) =>
  app.useGlobalInterceptors(new ClassSerializerInterceptor(app.get(Reflector), options));

@Injectable()
export class Wrapping {
  intercept(_context: ExecutionContext, next: CallHandler) {
    return next.handle().pipe(map((data: unknown) => ({ ok: true, data })));
  }
}
