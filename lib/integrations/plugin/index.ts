import './check-compiler.js';

export { before } from './nest-cli.js';
export type { PluginOptions } from './options.js';
export { ReadonlyVisitor } from './readonly-visitor.js';
export { factory, name, version } from './ts-jest.js';
export { type VitePlugin, vitePlugin, type VitePluginOptions } from './vite.js';
