import { readMetadata, readOwnMetadata, writeMetadata } from '../../declarations/reflection.js';
import type { Class } from '../../values/class.js';
import {
  decoratedNames,
  decoratedOptions,
  GIVEN_OPTIONS_KEY,
  givenOptions,
  PROPERTY_KEY,
  PROPERTY_LIST_KEY,
  type PropertyOptions,
  type Provenance,
  PROVENANCE,
} from './stored-options.js';

/** One property as it is to be stored. */
export interface WrittenProperty {
  readonly name: string;
  readonly options: PropertyOptions;
  /** Swagger keeps `type` beside `anyOf` if a decorator gave one, unless it is told to forget that. */
  readonly forgetsGivenType: boolean;
}

interface OwnMetadata {
  getOwnMetadata(key: string, target: object, property: string): unknown;
  deleteMetadata(key: string, target: object, property: string): boolean;
}

function writeList({ prototype }: Class, names: Iterable<string>): void {
  writeMetadata(
    PROPERTY_LIST_KEY,
    Array.from(names, (name) => `:${name}`),
    prototype,
  );
}

/** Takes back what was written for an earlier application. */
export function restoreProperties(model: Class): void {
  const { prototype } = model;
  const reflect = Reflect as unknown as OwnMetadata;
  const listed = (readOwnMetadata(PROPERTY_LIST_KEY, prototype) ?? []) as string[];
  const kept = decoratedNames(model);
  for (const name of listed.map((key) => key.slice(1))) {
    const stored = reflect.getOwnMetadata(PROPERTY_KEY, prototype, name) as object | undefined;
    if (stored === undefined || !(PROVENANCE in stored)) continue;
    const original = decoratedOptions(model, name);
    writeMetadata(GIVEN_OPTIONS_KEY, givenOptions(model, name), prototype, name);
    if (original === undefined) reflect.deleteMetadata(PROPERTY_KEY, prototype, name);
    else writeMetadata(PROPERTY_KEY, original, prototype, name);
  }
  if (listed.length > 0) writeList(model, kept);
}

/**
 * Stores what `@ApiProperty` would. The decorator itself would merge with what is already there:
 * a base class's options, or those written for another application.
 */
export function writeProperties(model: Class, properties: readonly WrittenProperty[]): void {
  const { prototype } = model;
  // The user's fields keep their order, since mapping goes by it.
  const names = new Set([...decoratedNames(model), ...properties.map(({ name }) => name)]);
  for (const { name, options: written, forgetsGivenType } of properties) {
    const [original, given] = [decoratedOptions(model, name), givenOptions(model, name)];
    const provenance: Provenance = { prototype, written, original, given };
    writeMetadata(PROPERTY_KEY, { ...written, [PROVENANCE]: () => provenance }, prototype, name);
    if (given && forgetsGivenType) {
      const others = given.filter((option) => option !== 'type');
      writeMetadata(GIVEN_OPTIONS_KEY, others, prototype, name);
    }
  }
  writeList(model, names);
}

/** What a decorator of Swagger's stores, which is not quite what it was given. */
export function optionsStoredBy(decorator: PropertyDecorator): PropertyOptions {
  const scratch = {};
  decorator(scratch, 'field');
  return readMetadata(PROPERTY_KEY, scratch, 'field') as PropertyOptions;
}
