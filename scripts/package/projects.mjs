import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/project.mjs';

const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));

/** The versions that the library itself is developed with. */
const locked = (...names) =>
  Object.fromEntries(names.map((name) => [name, packages[`node_modules/${name}`].version]));

const NEST = ['@nestjs/common', '@nestjs/core', '@nestjs/platform-express'];
const nest = (version) => Object.fromEntries(NEST.map((name) => [name, version]));

export const BUN = `@oven/bun-${process.platform}-${process.arch.replace('arm64', 'aarch64')}`;

/** What each consumer installs beside the library. Cases that can share an install do. */
export const PROJECTS = {
  // Left to itself, npm would install the required peers.
  bare: {
    dependencies: { '@valibot/to-json-schema': '1.8.1', valibot: '1.6.0' },
    flags: ['--legacy-peer-deps'],
  },
  // Has none of the optional peers.
  nest12: {
    dependencies: locked(
      ...NEST,
      '@nestjs/mapped-types',
      '@types/node',
      'reflect-metadata',
      'rxjs',
    ),
  },
  // Builds as an app from `nest new` does.
  cli: {
    dependencies: {
      ...locked(...NEST, '@nestjs/swagger', '@types/node', 'reflect-metadata', 'rxjs'),
      ...locked('@swc/cli', '@swc/core', 'typescript'),
      '@nestjs/cli': '12.0.15',
      vitest: '4.1.12',
    },
  },
  // Each bundler comes from its makers' own package.
  bundlers: {
    dependencies: {
      ...locked(...NEST, '@nestjs/mapped-types', '@nestjs/swagger', '@types/node'),
      ...locked('class-transformer', 'class-validator', 'reflect-metadata', 'rxjs'),
      ...locked('@swc/cli', '@swc/core', 'typescript', 'webpack'),
      '@nestjs/cli': '12.0.15',
      '@rspack/core': '2.3.7',
      [BUN]: '1.5.0',
      'ts-loader': '9.6.2',
      'tsconfig-paths-webpack-plugin': '4.2.0',
      'webpack-node-externals': '3.0.0',
    },
  },
  // Optional peers in versions that an entry point cannot use, or that are no release yet.
  'odd-peers': {
    dependencies: {
      ...locked('@nestjs/common', '@nestjs/core', 'reflect-metadata', 'rxjs'),
      'drizzle-orm': '1.0.0-rc.6',
      typescript: '7.1.2',
      yaml: '1.10.2',
    },
  },
  // With no Nest, and with the release candidate of Drizzle 1.
  prisma: {
    dependencies: {
      ...locked('@prisma/adapter-libsql', '@prisma/client', '@types/node', 'reflect-metadata'),
      'drizzle-orm': '1.0.0-rc.6',
    },
    flags: ['--legacy-peer-deps'],
  },
  nest11: {
    dependencies: {
      ...nest('11.2.14'),
      ...locked('@types/node', 'class-transformer', 'reflect-metadata', 'rxjs', 'ts-jest'),
      '@nestjs/swagger': '11.4.8',
      '@types/jest': '29.5.14',
      jest: '29.7.0',
      typescript: '5.9.3',
    },
  },
  // Has every optional peer, and the oldest TypeScript that can read the declarations.
  nest10: {
    dependencies: {
      ...nest('10.4.22'),
      ...locked('@types/node', 'class-transformer', 'drizzle-orm', 'rxjs'),
      '@nestjs/swagger': '7.4.2',
      'reflect-metadata': '0.1.14',
      typeorm: '0.3.20',
      typescript: '5.4.5',
      yaml: '2.3.4',
    },
  },
};

export const NEWER_NODE = { name: `node-${process.platform}-${process.arch}`, version: '26.15.1' };
