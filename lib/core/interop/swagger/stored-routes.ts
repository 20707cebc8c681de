import { readMetadata, readOwnMetadata, writeMetadata } from '../../declarations/reflection.js';

type Entry = Readonly<Record<string, unknown>>;

/** What Swagger's decorators say on a handler or on a controller. */
export interface RouteDocumentation {
  /** By status. */
  readonly responses: Readonly<Record<string, Entry | undefined>> | undefined;
  readonly parameters: readonly Entry[] | undefined;
  readonly extraModels: readonly unknown[] | undefined;
}

const KEYS = {
  responses: 'swagger/apiResponse',
  parameters: 'swagger/apiParameters',
  extraModels: 'swagger/apiExtraModels',
} as const satisfies Record<keyof RouteDocumentation, string>;

/** Holds the user's own, on a handler that has been written on. */
const ORIGINAL = 'nestjs-mapto:swagger';

/** Without what `documentMappings` has added, which must change no mapping and no later document. */
export function userDocumentation(owner: object): RouteDocumentation {
  return (readOwnMetadata(ORIGINAL, owner) ?? {
    responses: readMetadata(KEYS.responses, owner),
    parameters: readMetadata(KEYS.parameters, owner),
    extraModels: readMetadata(KEYS.extraModels, owner),
  }) as RouteDocumentation;
}

/** Handlers outlive an application, so each document starts again from the user's own decorators. */
export function restoreHandler(handler: Function): void {
  const original = userDocumentation(handler);
  writeMetadata(ORIGINAL, original, handler);
  for (const [part, key] of Object.entries(KEYS))
    writeMetadata(key, original[part as keyof RouteDocumentation], handler);
}

/** `@ApiResponse` would merge with what the status has, and so keep its type. */
export function replaceResponse(handler: Function, status: number, response: Entry): void {
  const { responses } = userDocumentation(handler);
  writeMetadata(KEYS.responses, { ...responses, [status]: response }, handler);
}

/** The same for any two routes of a module that every document has both or neither of. */
export function listingOf(controller: Function, handler: Function): string {
  return JSON.stringify([
    readMetadata('swagger/apiExcludeController', controller),
    readMetadata('swagger/apiExcludeEndpoint', handler),
    readMetadata('swagger/apiIncludeEndpoint', handler),
  ]);
}
