import type { ModuleMetadata, Type } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { MapperModule, type MapperModuleOptions } from 'nestjs-mapto';
import { documentMappings } from 'nestjs-mapto/swagger';
import { startApp, type TestApp } from '../support/apps.js';

export type Json = Record<string, any>;

export const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });

/** OpenAPI allows undeclared keys unless told otherwise. Here they must fail. */
function closed(node: unknown): unknown {
  if (Array.isArray(node)) return node.map(closed);
  if (typeof node !== 'object' || node === null) return node;
  const copy = Object.fromEntries(Object.entries(node).map(([key, part]) => [key, closed(part)]));
  return 'properties' in copy ? { additionalProperties: false, ...copy } : copy;
}

/** Compiles schemas of the document into functions that tell how a value departs from them. */
export function checkerOf(document: Json) {
  const ajv = addFormats(new Ajv({ strict: false, allErrors: true, code: { optimize: false } }));
  // Added once, so that a component is compiled once for all the schemas that refer to it.
  ajv.addSchema(closed({ components: document.components }) as Json, 'document');
  return (schema: Json) => {
    const text = JSON.stringify(closed(schema)).replaceAll('"$ref":"#/', '"$ref":"document#/');
    const validate = ajv.compile(JSON.parse(text));
    return (value: unknown): string[] => {
      validate(value);
      return (validate.errors ?? []).map((error) => `${error.instancePath} ${error.message}`);
    };
  };
}

export function violations(document: Json, schema: Json, value: unknown): string[] {
  return checkerOf(document)(schema)(value);
}

export function responseSchema(document: Json, path: string, method = 'get', status = 200): Json {
  return document.paths[path][method].responses[status].content['application/json'].schema;
}

export function bodySchema(document: Json, path: string, method = 'post'): Json {
  return document.paths[path][method].requestBody.content['application/json'].schema;
}

export function createDocument({ app }: Pick<TestApp, 'app'>): Json {
  const config = new DocumentBuilder().build();
  const document: OpenAPIObject = SwaggerModule.createDocument(app, config);
  return JSON.parse(JSON.stringify(document));
}

const running: TestApp[] = [];
afterEach(() => Promise.all(running.splice(0).map(({ app }) => app.close())));

export async function serve(
  controllers: Type[],
  options: MapperModuleOptions = {},
  prepare?: Parameters<typeof startApp>[2],
): Promise<TestApp> {
  const metadata: ModuleMetadata = { imports: [MapperModule.forRoot(options)], controllers };
  const started = await startApp(metadata, 'express', prepare);
  running.push(started);
  return started;
}

export async function documented(controllers: Type[], options?: MapperModuleOptions) {
  const started = await serve(controllers, options, documentMappings);
  const document = createDocument(started);
  /** Gets a real response, and checks it against the document. */
  const getValid = async (path: string) => {
    const { body } = await started.http.get(path).expect(200);
    expect(violations(document, responseSchema(document, path), body)).toEqual([]);
    return body;
  };
  return { ...started, document, schemas: document.components.schemas as Json, getValid };
}
