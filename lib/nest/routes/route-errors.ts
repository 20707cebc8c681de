import { HttpException, InternalServerErrorException } from '@nestjs/common';
import { ancestry, classOf, isObject } from '../../core/door/helpers.js';
import { MappingError } from '../../core/index.js';
import { logger } from './logger.js';

/** The other transports' exceptions are known by name, as their packages may not be installed. */
function isMeantForClient(error: unknown): boolean {
  if (error instanceof HttpException) return true;
  return (
    isObject(error) &&
    ancestry(classOf(error)).some(({ name }) => name === 'RpcException' || name === 'WsException')
  );
}

/** Logs a mapping failure, and gives the client an error that reveals nothing. */
export function toClientError(error: unknown, routeName: string): unknown {
  if (!(error instanceof MappingError)) return error;
  const meant = error.issues.find(({ cause }) => isMeantForClient(cause));
  if (meant !== undefined) return meant.cause;
  logger.error(
    `${routeName}: ${error.message}`,
    (error.cause as Error | undefined)?.stack ?? error.stack,
  );
  return new InternalServerErrorException(undefined, { cause: error });
}
