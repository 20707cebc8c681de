import type { INestApplication, LoggerService, ModuleMetadata } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import request from 'supertest';

export const PLATFORMS = ['express', 'fastify'] as const;
export type Platform = (typeof PLATFORMS)[number];

export interface TestApp {
  app: INestApplication;
  url: string;
  http: ReturnType<typeof request>;
  /** Warnings, errors and debug lines, each starting with its level. */
  logs: string[];
}

/** Starts a real application on a free loopback port. Close `app` when done. */
export async function startApp(
  metadata: ModuleMetadata,
  platform: Platform = 'express',
  prepare?: (app: INestApplication) => unknown,
): Promise<TestApp> {
  const logs: string[] = [];
  const record = (level: string) => (message: unknown) =>
    void logs.push(`${level} ${String(message)}`);
  const logger: LoggerService = {
    log() {},
    warn: record('warn'),
    error: record('error'),
    debug: record('debug'),
  };
  const module = await Test.createTestingModule(metadata).setLogger(logger).compile();
  const app =
    platform === 'fastify'
      ? module.createNestApplication(new FastifyAdapter(), { logger })
      : module.createNestApplication({ logger });
  await prepare?.(app);
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  return { app, url, http: request(url), logs };
}
