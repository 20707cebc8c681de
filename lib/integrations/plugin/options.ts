import { suggest } from '../../core/door/helpers.js';

/** The plugin's `options` in nest-cli.json, or in Jest's `astTransformers`. */
export interface PluginOptions {
  /** How the names of DTO files end. Default: `.dto.ts`. */
  readonly dtoFileNameSuffix?: string | readonly string[];
}

/** Nest's CLI adds the last two by itself. */
const KNOWN = ['dtoFileNameSuffix', 'pathToSource', 'readonly'];

/** @internal */
export function suffixesOf(options: PluginOptions = {}): string[] {
  const unknown = Object.keys(options).find((name) => !KNOWN.includes(name));
  if (unknown !== undefined)
    throw new Error(
      `nestjs-mapto: the plugin has no option '${unknown}'.${suggest(unknown, KNOWN)}`,
    );
  const suffixes = [options.dtoFileNameSuffix ?? '.dto.ts'].flat();
  // A suffix that every file has would make each entity a DTO, and send all of its columns.
  if (!suffixes.every((suffix) => typeof suffix === 'string' && /.\.[cm]?tsx?$/.test(suffix)))
    throw new Error(
      "nestjs-mapto: `dtoFileNameSuffix` must be an ending that only DTO files have, such as '.dto.ts', or a list of those.",
    );
  return suffixes;
}
