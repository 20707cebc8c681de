import { fileURLToPath } from 'node:url';
import { locateRules } from '../../core/door/declarations.js';
import { type Class, isObject } from '../../core/door/helpers.js';
import {
  MapperConfigError,
  type MapperProfile,
  type MappingRules,
  type Target,
} from '../../core/index.js';
import { parseFile } from './parse-file.js';
import { type FileMapping, readMappings } from './read-mappings.js';
import { readText } from './read-text.js';
import { TypeNames } from './type-names.js';

/** Options for `profileFromFile()`. */
export interface ProfileFileOptions {
  /**
   * What the file's type names stand for.
   * @example { Order, OrderDto, Status: enumOf(Status) }
   */
  readonly types: Readonly<Record<string, Target>>;
}

function checkArguments(path: unknown, options: unknown): void {
  const isPath =
    typeof path === 'string' ? path !== '' : isObject(path) && path.protocol === 'file:';
  if (isPath && isObject(options) && isObject(options.types) && !Array.isArray(options.types))
    return;
  const message =
    "Expected a path or a file: URL, and the types by name, as in profileFromFile('orders.yaml', { types: { Order, OrderDto } }).";
  throw new MapperConfigError([{ path: 'profileFromFile', code: 'invalid_option', message }]);
}

function applyRules(rules: MappingRules<unknown, unknown>, mapping: FileMapping): void {
  locateRules(rules, mapping.locate);
  for (const { name, source, options } of mapping.fields) {
    if (source === undefined) rules.field(name, options);
    else rules.field(name, source, options);
  }
  for (const path of mapping.ignore) rules.ignore(path);
  for (const path of mapping.ignoreSource) rules.ignoreSource(path);
  for (const path of mapping.include) rules.include(path);
  for (const { from, to, name } of mapping.converters) rules.converter(from, to, name);
  for (const { source, destination } of mapping.subtypes) rules.subtype(source, destination);
}

/**
 * Reads a YAML or JSON file of mappings, at once. The result goes into `profiles`.
 * @example profileFromFile(new URL('orders.yaml', import.meta.url), { types: { Order, OrderDto } })
 * @throws MapperConfigError with every error, each at `file:line:column`
 */
export function profileFromFile(path: string | URL, options: ProfileFileOptions): MapperProfile {
  checkArguments(path, options);
  const isUrl = typeof path !== 'string' || path.startsWith('file://');
  const file = readText(isUrl ? fileURLToPath(path) : path);
  const mappings = readMappings(file, parseFile(file), new TypeNames(file, options.types));
  file.throwFaults();
  return {
    configure(maps) {
      for (const mapping of mappings) {
        const rules = maps.from(mapping.source).to(mapping.destination as Class, mapping.options);
        applyRules(rules, mapping);
      }
    },
  };
}
