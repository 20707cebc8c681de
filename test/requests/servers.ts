import multipart from '@fastify/multipart';
import {
  type CallHandler,
  Controller,
  type ExecutionContext,
  type ModuleMetadata,
  Patch,
  Post,
  Put,
  UseInterceptors,
  ValidationPipe,
  type ValidationPipeOptions,
} from '@nestjs/common';
import { AnyFilesInterceptor } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { AnyFilesInterceptor as FastifyFilesInterceptor } from '@nestjs/platform-fastify/multipart';
import { Test } from '@nestjs/testing';
import { MapperModule, type MapperModuleOptions } from 'nestjs-mapto';
import qs from 'qs';
import { map } from 'rxjs';
import { PIPES } from '../nest/pipes.js';

interface Server {
  readonly name: string;
  readonly adapter?: () => FastifyAdapter;
  readonly prepare?: (app: any) => unknown;
  /** Makes the interceptor that parses a multipart body, unless a plugin does. */
  readonly uploads?: () => Function;
}

export const EXPRESS: Server = { name: 'Express with multer', uploads: AnyFilesInterceptor };
export const FASTIFY: Server = {
  name: 'Fastify with wrapped parts',
  adapter: () => new FastifyAdapter(),
  prepare: (app) => app.register(multipart, { attachFieldsToBody: true }),
};

/** Each platform with its default parsers and with qs, and each way of reading a multipart body. */
export const SERVERS: Server[] = [
  EXPRESS,
  {
    ...EXPRESS,
    name: 'Express with the extended parser',
    prepare: (app) => app.set('query parser', 'extended'),
  },
  FASTIFY,
  {
    name: 'Fastify with qs and key values',
    adapter: () =>
      new FastifyAdapter({ routerOptions: { querystringParser: (text) => qs.parse(text) } }),
    prepare: (app) => app.register(multipart, { attachFieldsToBody: 'keyValues' }),
  },
  {
    name: "Fastify with Nest's upload interceptor",
    adapter: () => new FastifyAdapter(),
    uploads: FastifyFilesInterceptor,
  },
];

/** Both platforms under each setting of `ValidationPipe`, and the other parsers under the strictest. */
export const SETUPS = SERVERS.flatMap((server) =>
  Object.entries(PIPES)
    .filter(([, pipe]) => server === EXPRESS || server === FASTIFY || pipe?.forbidNonWhitelisted)
    .map(([pipeName, pipe]) => ({ server, pipeName, pipe })),
);

/** What a handler was given, or what the client was told instead. */
export type Outcome = any;

export interface Setting {
  server?: Server;
  pipe?: ValidationPipeOptions;
  root?: MapperModuleOptions;
  providers?: ModuleMetadata['providers'];
  controllers?: ModuleMetadata['controllers'];
}

function isRaw(body: unknown): body is FormData | URLSearchParams | undefined {
  return body === undefined || body instanceof FormData || body instanceof URLSearchParams;
}

/** A controller whose POST, PUT and PATCH handlers take these parameters, and return them. */
function controllerFor(path: string, parameters: ParameterDecorator[], { uploads }: Server) {
  @Controller(path)
  class Routes {
    post(...given: unknown[]) {
      return given.length === 1 ? given[0] : given;
    }
    put(...given: unknown[]) {
      return this.post(...given);
    }
    patch(...given: unknown[]) {
      return this.post(...given);
    }
  }
  for (const [name, Method] of Object.entries({ post: Post, put: Put, patch: Patch })) {
    parameters.forEach((decorate, index) => decorate(Routes.prototype, name, index));
    const descriptor = Object.getOwnPropertyDescriptor(Routes.prototype, name);
    const decorators = [Method(), ...(uploads ? [UseInterceptors(uploads())] : [])];
    Reflect.decorate(decorators, Routes.prototype, name, descriptor);
  }
  return Routes;
}

/** Serves each path with its parameters on a free loopback port. Close it when done. */
export async function serve(
  routes: Record<string, ParameterDecorator | ParameterDecorator[]>,
  { server = EXPRESS, pipe, root, providers, controllers = [] }: Setting = {},
) {
  const logs: string[] = [];
  const record = (level: string) => (line: unknown) => void logs.push(`${level} ${String(line)}`);
  const logger = { log() {}, warn: record('warn'), error: record('error') };
  const made = Object.entries(routes).map(([path, given]) =>
    controllerFor(path, [given].flat(), server),
  );
  const module = await Test.createTestingModule({
    imports: [MapperModule.forRoot(root)],
    controllers: [...made, ...controllers],
    providers,
  })
    .setLogger(logger)
    .compile();
  const app = server.adapter
    ? module.createNestApplication(server.adapter(), { logger })
    : module.createNestApplication({ logger });
  await server.prepare?.(app);
  if (pipe) app.useGlobalPipes(new ValidationPipe(pipe));

  // The result is kept as it is, with its classes, and the client gets an empty body.
  let received: unknown;
  app.useGlobalInterceptors({
    intercept: (_context: ExecutionContext, next: CallHandler) =>
      next.handle().pipe(map((result) => void (received = result))),
  });
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();

  const outcome = (status: number, text: string): Outcome => {
    const result = received;
    received = undefined;
    if (status < 300) return result;
    return status === 400 ? { refused: JSON.parse(text).message } : { status, ...JSON.parse(text) };
  };

  /** `line` is a path, after a method unless that is POST. Text is sent as JSON, as it is. */
  async function send(line: string, body?: unknown, headers?: object): Promise<Outcome> {
    const [path, method = 'POST'] = line.split(' ').reverse();
    const response = await fetch(url + path, {
      method,
      headers: { ...(!isRaw(body) && { 'content-type': 'application/json' }), ...headers },
      body: isRaw(body) || typeof body === 'string' ? body : JSON.stringify(body),
    });
    return outcome(response.status, await response.text());
  }
  return { url, logs, send, outcome, close: () => app.close() };
}

export type Served = Awaited<ReturnType<typeof serve>>;

/** Serves the routes to the tests of the enclosing `describe`. */
export function served(...given: Parameters<typeof serve>): Served {
  const running = {} as Served;
  beforeAll(async () => void Object.assign(running, await serve(...given)));
  afterAll(() => running.close());
  return running;
}

export function form(query: string): URLSearchParams {
  return new URLSearchParams(query);
}

export function formData(query: string): FormData {
  const data = new FormData();
  for (const [key, value] of form(query)) data.append(key, value);
  return data;
}

export function refusal(...patterns: RegExp[]) {
  return { refused: patterns.map((pattern) => expect.stringMatching(pattern)) };
}
