import {
  asBuiltIn,
  ClassModels,
  isModelClass,
  type Locator,
  MAPPING_CHECKS,
  SETTING_CHECKS,
  type Subtype,
} from '../../core/door/declarations.js';
import { type Class, identityOf, nameOf } from '../../core/door/helpers.js';
import type { MappingOptions, Target } from '../../core/index.js';
import { dataOf, type Entries, entriesOf, itemsOf, optionsOf, type Value } from './file-values.js';
import { type FileConverter, readConverters } from './read-converters.js';
import { type FileRule, RulesReader } from './read-rules.js';
import type { SourceFile } from './source-file.js';
import type { TypeNames } from './type-names.js';

export interface FileMapping {
  /** `Object` for a plain object. */
  readonly source: Class;
  readonly destination: Target;
  readonly options: MappingOptions;
  readonly fields: readonly FileRule[];
  readonly ignore: readonly string[];
  readonly ignoreSource: readonly string[];
  readonly include: readonly string[];
  readonly subtypes: readonly Subtype[];
  readonly converters: readonly FileConverter[];
  readonly locate: Locator;
}

const FORMAT_VERSION = 1;
const FILE_KEYS = ['$schema', 'version', 'settings', 'mappings'];
const MAPPING_KEYS = [
  'from',
  'to',
  'fields',
  'ignore',
  'ignoreSource',
  'include',
  'subtypes',
  'converters',
  ...Object.keys(MAPPING_CHECKS),
];

/** Comes first and alone, since a later format's keys would all look like errors. */
function checkVersion(file: SourceFile, root: Value): void {
  const value = root.kind === 'map' ? root.entries.get('version')?.value : undefined;
  const version = value && dataOf(value);
  if (value === undefined || version === FORMAT_VERSION) return;
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    const message = `The file has format version ${version}, and this release reads version ${FORMAT_VERSION}. Upgrade nestjs-mapto.`;
    file.stop(value.at, message);
  }
  file.report(value.at, `\`version\` must be the number ${FORMAT_VERSION}, or be left out.`);
}

class MappingsReader {
  readonly #models = new ClassModels();
  readonly #declaredAt = new Map<string, number>();

  constructor(
    private readonly file: SourceFile,
    private readonly types: TypeNames,
    private readonly settings: MappingOptions,
  ) {}

  mapping(value: Value): FileMapping | undefined {
    const { file, types } = this;
    const entries = entriesOf(file, value, 'a mapping', MAPPING_KEYS);
    if (entries === undefined) return undefined;
    const [from, to] = [entries.get('from')?.value, entries.get('to')?.value];
    const source = from ? types.source(from) : Object;
    const destination = to
      ? types.destination(to)
      : file.report(value.at, "The mapping has no `to`. Add it, with the destination's name.");
    const rules = new RulesReader(
      file,
      types,
      isModelClass(source) ? this.#models.look(source) : undefined,
      isModelClass(destination) ? this.#models.build(destination) : undefined,
    );
    const parts = {
      options: { ...this.settings, ...optionsOf(file, entries, MAPPING_CHECKS) },
      fields: rules.fields(entries),
      ignore: rules.paths(entries, 'ignore'),
      ignoreSource: rules.paths(entries, 'ignoreSource'),
      include: rules.paths(entries, 'include'),
      subtypes: this.#subtypes(entries),
      converters: readConverters(file, types, entries),
    };
    if (source === undefined || destination === undefined) return undefined;
    this.#checkUnique(value.at, source, destination, parts.options.mapId);
    const places = new Map([...rules.places].map(([name, at]) => [name, file.locate(at)]));
    places.set('', file.locate(value.at));
    return { source, destination, ...parts, locate: (field) => places.get(field) };
  }

  #checkUnique(at: number, source: Class, destination: Target, mapId: unknown): void {
    const to = asBuiltIn(destination)?.kind ?? identityOf(destination);
    const key = [identityOf(source), to, ...(typeof mapId === 'string' ? [mapId] : [])].join();
    const first = this.#declaredAt.get(key);
    if (first === undefined) return void this.#declaredAt.set(key, at);
    const message = `This mapping is already at ${this.file.locate(first)}. Remove one, or give each a \`mapId\`.`;
    this.file.report(at, message, 'duplicate');
  }

  #subtypes(mapping: Entries): Subtype[] {
    const { file, types } = this;
    const subtypes = new Map<Class, Subtype>();
    for (const item of itemsOf(file, mapping, 'subtypes')) {
      const entries = entriesOf(file, item, 'a subtype', ['from', 'to']);
      if (entries === undefined) continue;
      const [source, destination] = ['from', 'to'].map((key) => {
        const value = entries.get(key)?.value;
        return value
          ? types.modelClass(value)
          : file.report(item.at, `The subtype has no \`${key}\`. Add it, with a class's name.`);
      });
      if (source === undefined || destination === undefined) continue;
      if (subtypes.has(source))
        file.report(item.at, `${nameOf(source)} is a subtype twice. Keep one.`, 'duplicate');
      subtypes.set(source, { source, destination });
    }
    return [...subtypes.values()];
  }
}

/** Reads as much as it can. The errors are left with `file`. */
export function readMappings(file: SourceFile, root: Value, types: TypeNames): FileMapping[] {
  checkVersion(file, root);
  const entries = entriesOf(file, root, 'a mapping file', FILE_KEYS);
  if (entries === undefined) return [];
  if (!entries.has('mappings'))
    file.report(root.at, 'The file has no `mappings`. Add it, with a list of `from` and `to`.');
  const given = entries.get('settings')?.value;
  const settings = given && entriesOf(file, given, '`settings`', Object.keys(SETTING_CHECKS));
  const reader = new MappingsReader(file, types, optionsOf(file, settings, SETTING_CHECKS));
  return itemsOf(file, entries, 'mappings').flatMap((item) => reader.mapping(item) ?? []);
}
