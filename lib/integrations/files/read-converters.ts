import type { Class } from '../../core/door/helpers.js';
import { type Entries, entriesOf, itemsOf, textOf } from './file-values.js';
import type { SourceFile } from './source-file.js';
import type { TypeNames } from './type-names.js';

export interface FileConverter {
  readonly from: Class;
  /** A class, or `DateOnly`. */
  readonly to: Class;
  /** Of a converter that a code profile declares. */
  readonly name: string;
}

const KEYS = ['from', 'to', 'convert'];

/** A mapping's own type converters. */
export function readConverters(
  file: SourceFile,
  types: TypeNames,
  mapping: Entries,
): FileConverter[] {
  const converters: FileConverter[] = [];
  for (const item of itemsOf(file, mapping, 'converters')) {
    const entries = entriesOf(file, item, 'a converter', KEYS);
    if (entries === undefined) continue;
    const [source, target, convert] = KEYS.map(
      (key) =>
        entries.get(key)?.value ??
        file.report(
          item.at,
          `The converter has no \`${key}\`. Write it as { from: Money, to: String, convert: money }.`,
        ),
    );
    const from = source && types.source(source);
    const to = target && types.converted(target);
    const name = convert && textOf(file, convert, "a converter's name");
    if (from === undefined || to === undefined || name === undefined) continue;
    if (converters.some((other) => other.from === from && other.to === to)) {
      const message = 'Another converter of this mapping has these two types. Keep one.';
      file.report(item.at, message, 'duplicate');
    }
    converters.push({ from, to, name });
  }
  return converters;
}
