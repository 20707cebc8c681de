import { readFileSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { hasRecordedHandlers } from '../../core/door/declarations.js';
import type { MappingIssue } from '../../core/index.js';
import type { Route } from './discover-routes.js';

interface CompilerOptions {
  readonly plugins?: readonly (string | { readonly name?: string })[];
  readonly builder?: string | { readonly type?: string };
}

interface CliProject {
  readonly type?: string;
  readonly root?: string;
  readonly compilerOptions?: CompilerOptions;
}

type CliConfig = CliProject & { readonly projects?: Readonly<Record<string, CliProject>> };

const PLUGIN_NAMES = new Set<unknown>(['nestjs-mapto', 'nestjs-mapto/plugin']);

/** A deployed app mostly has no such file, and a broken one is for the CLI to report. */
function readCliConfig(): CliConfig {
  try {
    return (JSON.parse(readFileSync(resolve('nest-cli.json'), 'utf8')) as CliConfig | null) ?? {};
  } catch {
    return {};
  }
}

/** The settings of the app that is running, or of each app of a monorepo where its script does not tell. */
function settingsInUse({ compilerOptions, projects = {} }: CliConfig): CompilerOptions[] {
  const apps = Object.values(projects).filter(({ type }) => type !== 'library');
  const script = (process.argv[1] ?? '').replaceAll(sep, '/');
  const running = apps.filter(({ root }) => root && script.includes(`/${root}/`));
  const candidates = running.length > 0 ? running : apps.length > 0 ? apps : [{}];
  return candidates.map((app: CliProject) => ({ ...compilerOptions, ...app.compilerOptions }));
}

function namesThePlugin({ plugins }: CompilerOptions): boolean {
  return (
    Array.isArray(plugins) &&
    plugins.some((plugin: string | { name?: string }) =>
      PLUGIN_NAMES.has(typeof plugin === 'string' ? plugin : plugin.name),
    )
  );
}

/** The plugin records the handlers of each HTTP controller that it compiles. */
export function checkPluginRan(routes: readonly Route[]): MappingIssue[] {
  const controllers = routes.flatMap(({ controller, transport }) =>
    transport === 'http' ? controller : [],
  );
  if (controllers.length === 0 || controllers.some(hasRecordedHandlers)) return [];
  const settings = settingsInUse(readCliConfig());
  if (!settings.every(namesThePlugin)) return [];
  const [{ builder }] = settings;
  const name = typeof builder === 'string' ? builder : builder?.type;
  const fix =
    name === 'swc' || name === 'rspack'
      ? `${name} runs no TypeScript plugin: set "typeCheck": true beside "plugins", and call loadPluginMetadata(metadata) before NestFactory.create.`
      : "Build with `nest build`, and in tests add 'nestjs-mapto/plugin' to ts-jest, or vitePlugin() to Vitest.";
  const message = `nest-cli.json names the compiler plugin, but this app was compiled without it, so fields that only a type declares are unknown. ${fix}`;
  return [{ path: '', code: 'plugin_not_run', message }];
}
