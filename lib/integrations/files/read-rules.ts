import {
  type ClassModel,
  type ExpressionRule,
  FIELD_CHECKS,
  FLAG,
  oneOfWords,
  type OptionChecks,
  parseExpression,
  TEXT,
} from '../../core/door/declarations.js';
import {
  formatSourcePath,
  isObject,
  nameOf,
  parsePath,
  type Path,
  Problem,
  suggest,
} from '../../core/door/helpers.js';
import { expr, type FieldOptions } from '../../core/index.js';
import {
  type Entries,
  entriesOf,
  type Entry,
  itemsOf,
  optionsOf,
  textOf,
  type Value,
} from './file-values.js';
import type { SourceFile } from './source-file.js';
import type { TypeNames } from './type-names.js';

export interface FileRule {
  readonly name: string;
  readonly source: string | ExpressionRule | undefined;
  readonly options: FieldOptions;
}

const QUOTED_OR_SPACE = /('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")|\p{Zs}/gsu;
const ONLY_IN_CODE = new Set(['when', 'set', 'parse', 'sentAs', 'type']);
const DATA_CHECKS: OptionChecks = {
  ...Object.fromEntries(Object.entries(FIELD_CHECKS).filter(([key]) => !ONLY_IN_CODE.has(key))),
  convert: ["a converter's name", TEXT[1]],
  // A wrong `unknown` is reported at its own place, by COLLECTION_CHECKS.
  collection: [
    FIELD_CHECKS.collection[0],
    (value) =>
      FIELD_CHECKS.collection[1](isObject(value) ? { ...value, unknown: undefined } : value),
  ],
};
const COLLECTION_CHECKS: OptionChecks = {
  removeOrphans: FLAG,
  unknown: oneOfWords('add', 'refuse'),
};
const FIELD_KEYS = ['from', 'expr', 'type', ...Object.keys(DATA_CHECKS)];

/** Reads the parts of one mapping that name fields. */
export class RulesReader {
  /** Where the file names each destination path. */
  readonly places = new Map<string, number>();

  constructor(
    private readonly file: SourceFile,
    private readonly types: TypeNames,
    private readonly source: ClassModel | undefined,
    private readonly destination: ClassModel | undefined,
  ) {}

  fields(mapping: Entries): FileRule[] {
    const fields = mapping.get('fields')?.value;
    if (fields?.kind === 'map')
      return [...fields.entries].flatMap(([name, entry]) => this.#field(name, entry) ?? []);
    if (fields)
      this.file.report(fields.at, '`fields` takes keys and values, as in `reference: ref`.');
    return [];
  }

  paths(mapping: Entries, key: 'ignore' | 'ignoreSource' | 'include'): string[] {
    return itemsOf(this.file, mapping, key).flatMap((item) => {
      const text = textOf(this.file, item, 'a path');
      if (text === undefined) return [];
      if (/\[\d+\]/.test(text)) {
        const message =
          key === 'include'
            ? '`include` takes nested objects, not items of a list. Give each field a path instead.'
            : "Leave the index out: 'lines.price' covers every line.";
        return this.file.report(item.at, message, 'invalid_path') ?? [];
      }
      const model = key === 'ignore' ? this.destination : this.source;
      const name = this.#fieldPath(text, item.at, model);
      if (name !== undefined && key === 'ignore') this.places.set(name, item.at);
      return name ?? [];
    });
  }

  #field(key: string, { at, value }: Entry): FileRule | undefined {
    const name = this.#fieldPath(key, at, this.destination);
    const rule =
      value.kind === 'map'
        ? this.#longForm(value)
        : { source: this.#sourcePath(value), options: {} };
    if (name === undefined) return undefined;
    this.places.set(name, at);
    return { name, ...rule };
  }

  #longForm(value: Value): Omit<FileRule, 'name'> {
    const entries = entriesOf(this.file, value, 'a field', FIELD_KEYS) as Entries;
    const [from, expression, type, collection, needs] = [
      'from',
      'expr',
      'type',
      'collection',
      'needs',
    ].map((key) => entries.get(key)?.value);
    if (from && expression)
      this.file.report(expression.at, 'A field takes `from` or `expr`, not both. Keep one.');
    if (collection?.kind === 'map') optionsOf(this.file, collection.entries, COLLECTION_CHECKS);
    for (const need of needs?.kind === 'list' ? needs.items : []) this.#sourcePath(need);
    const target = type && this.types.target(type);
    return {
      source: from ? this.#sourcePath(from) : expression && this.#expression(expression),
      options: {
        ...optionsOf(this.file, entries, DATA_CHECKS),
        ...(target && { type: () => target }),
      },
    };
  }

  #expression(value: Value): ExpressionRule | undefined {
    // A pasted no-break space would become part of the name beside it.
    const text = textOf(this.file, value, 'an expression')?.replaceAll(
      QUOTED_OR_SPACE,
      (_, quoted?: string) => quoted ?? ' ',
    );
    if (text === undefined) return undefined;
    const parsed = parseExpression(text);
    return parsed instanceof Problem
      ? this.file.report(value.at, parsed.message, parsed.code)
      : expr(text);
  }

  #sourcePath(value: Value): string | undefined {
    const text = textOf(this.file, value, 'a source path');
    const path = text === undefined ? undefined : this.#path(text, value.at, this.source);
    return path && formatSourcePath(path);
  }

  /** No compiler checks a file, and a misspelt name would add a field or fail to hide one. */
  #fieldPath(text: string, at: number, model: ClassModel | undefined): string | undefined {
    const path = this.#path(text, at, model);
    if (path === undefined) return undefined;
    const [head] = path;
    if (typeof head !== 'string' || path.includes('__proto__')) {
      const message = "The path must start with a field's name, and not name __proto__.";
      return this.file.report(at, message, 'invalid_path');
    }
    if (model?.complete && !model.keys.includes(head)) {
      const fix = suggest(head, model.keys) || ' Declare it in the class, or remove it here.';
      const message = `${nameOf(model.type)} has no field '${head}'.${fix}`;
      return this.file.report(at, message, 'unknown_name');
    }
    return formatSourcePath(path);
  }

  /** The file's accents are composed by now; the class's own spelling of the name wins. */
  #path(text: string, at: number, model: ClassModel | undefined): Path | undefined {
    const path = parsePath(text);
    if (path instanceof Problem) return this.file.report(at, path.message, path.code);
    const spelt = model?.keys.find((key) => key.normalize('NFC') === path[0]);
    return spelt === undefined ? path : path.with(0, spelt);
  }
}
