import { MapperConfigError } from '../../issues/errors.js';
import type { Class } from '../../values/class.js';
import { type Recording, storeFacts } from './store.js';

/** Each file's module, with what was recorded for the classes that it exports. */
type RecordedFiles = readonly (readonly [
  Promise<Record<string, Class | undefined>>,
  Record<string, Recording>,
])[];

/**
 * Loads the types that the compiler plugin wrote to `metadata.ts`. Only a build with SWC needs it.
 * Call it before the app is created.
 * @example
 * import metadata from './metadata.js';
 * await loadPluginMetadata(metadata);
 */
export async function loadPluginMetadata(metadata: () => Promise<object>): Promise<void> {
  const plugins = typeof metadata === 'function' ? await metadata() : undefined;
  const { 'nestjs-mapto': own } = (plugins ?? {}) as Record<string, { files?: RecordedFiles }>;
  if (own?.files === undefined) {
    const message =
      'Expected the default export of a metadata.ts that holds the types of nestjs-mapto. Add "nestjs-mapto" to `plugins` in nest-cli.json, and build with `typeCheck` on.';
    throw new MapperConfigError([{ path: '', code: 'invalid_option', message }]);
  }
  await Promise.all(
    own.files.map(async ([loading, classes]) => {
      const exported = await loading;
      for (const [name, recording] of Object.entries(classes)) {
        const type = exported[name];
        // A build without the type check leaves the file as it was, naming classes that are gone.
        if (type !== undefined) storeFacts(type, recording);
      }
    }),
  );
}
