import { type INestApplication, ValidationPipe, type ValidationPipeOptions } from '@nestjs/common';
import { PLATFORMS } from '../support/apps.js';

export const PIPES: Record<string, ValidationPipeOptions | undefined> = {
  'no pipe': undefined,
  'a bare ValidationPipe': {},
  whitelist: { whitelist: true },
  forbidNonWhitelisted: { whitelist: true, forbidNonWhitelisted: true, transform: true },
  transform: { transform: true },
  'implicit conversion': { transform: true, transformOptions: { enableImplicitConversion: true } },
};

/** Each platform with each of the usual settings of `ValidationPipe`. */
export const SETUPS = PLATFORMS.flatMap((platform) =>
  Object.entries(PIPES).map(([name, pipe]) => ({
    platform,
    name,
    pipe,
    prepare: (app: INestApplication) => pipe && app.useGlobalPipes(new ValidationPipe(pipe)),
  })),
);
