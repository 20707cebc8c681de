import fc from 'fast-check';
import { MapField, MapFrom, MapIgnore, type MappingBuilder } from 'nestjs-mapto/core';

// A second, deliberately plain reading of the mapping rules, to compare the engine with.

export interface FieldSpec {
  name: string;
  type: 'string' | 'number' | 'boolean' | 'untyped' | ClassSpec;
  isList: boolean;
  from:
    | { aliases: string[] }
    | { path: string }
    | { constant: unknown }
    | 'name'
    | 'ignore'
    | 'decorator-ignore';
  initial: boolean;
  fallback: boolean;
  required: boolean;
  staffOnly: boolean;
}
export interface ClassSpec {
  fields: FieldSpec[];
  hasHook: boolean;
  mapNull: boolean;
}

const NAMES = ['id', 'userName', 'user', 'name', 'size'];
const KEYS = [...NAMES, 'user_name', 'USERNAME', 'user-name', 'ID', 'secret'];
const PATHS = [...KEYS, 'user.name', 'user.id', 'size[0]'];

export const sources: fc.Arbitrary<Record<string, unknown>> = fc.letrec<{
  row: Record<string, unknown>;
  value: unknown;
}>((tie) => ({
  row: fc.dictionary(fc.constantFrom(...KEYS), tie('value'), { maxKeys: 7 }),
  value: fc.oneof(
    { maxDepth: 3 },
    { weight: 4, arbitrary: fc.constantFrom(null, undefined, 0, 1, '1', '', 'x', true) },
    { weight: 2, arbitrary: tie('row') },
    fc.array(tie('value'), { maxLength: 2 }),
  ),
})).row;

const rarely = fc.constantFrom(false, false, false, false, true);

export function classSpecs(depth = 2): fc.Arbitrary<ClassSpec> {
  const scalar = fc.constantFrom('string', 'number', 'boolean', 'untyped');
  const field = fc.record<FieldSpec>({
    name: fc.constantFrom(...NAMES),
    type: depth === 0 ? scalar : fc.oneof(scalar, classSpecs(depth - 1)),
    isList: rarely,
    from: fc.oneof(
      fc.constantFrom('name', 'name', 'name', 'name', 'ignore', 'decorator-ignore'),
      fc.record({ aliases: fc.array(fc.constantFrom(...PATHS), { minLength: 1, maxLength: 2 }) }),
      fc.oneof(
        fc.record({ path: fc.constantFrom(...PATHS) }),
        fc.record({ constant: fc.oneof(fc.constant(1), sources) }),
      ),
    ),
    initial: rarely,
    fallback: rarely,
    required: rarely,
    staffOnly: rarely,
  });
  return fc.record({
    fields: fc.uniqueArray(field, { minLength: 1, selector: ({ name }) => name }),
    hasHook: rarely,
    mapNull: fc.boolean(),
  });
}

const TARGETS = { string: String, number: Number, boolean: Boolean };
const SAMPLES = { string: '1', number: 1, boolean: true, untyped: 1 };
const isScalar = (field: FieldSpec) => typeof field.type === 'string' && !field.isList;
const sampleFor = (field: FieldSpec) => SAMPLES[field.type as keyof typeof SAMPLES];

/** Declares the class and its mapping through the public API. */
export function declare(spec: ClassSpec, maps: MappingBuilder): new () => Record<string, unknown> {
  class Dto {
    [key: string]: unknown;
    constructor() {
      for (const field of spec.fields)
        if (field.initial && isScalar(field)) this[field.name] = sampleFor(field);
    }
  }
  const rules = maps.from().to(Dto, { mapNull: spec.mapNull });
  if (spec.hasHook) rules.after((dto) => (dto.secret = 'from the hook'));
  for (const field of spec.fields) {
    const { name, type, from } = field;
    const item =
      typeof type !== 'string'
        ? declare(type, maps)
        : type === 'untyped'
          ? undefined
          : TARGETS[type];
    const options = {
      required: field.required,
      groups: field.staffOnly ? ['staff'] : undefined,
      default: field.fallback && isScalar(field) ? 1 : undefined,
    };
    MapField(item && (() => (field.isList ? [item] : item)), options)(Dto.prototype, name);
    if (from === 'decorator-ignore') MapIgnore()(Dto.prototype, name);
    else if (from === 'ignore') rules.ignore(name);
    else if (from === 'name') continue;
    else if ('aliases' in from) MapFrom(...(from.aliases as [string]))(Dto.prototype, name);
    else if ('path' in from) rules.field(name, from.path);
    else rules.field(name, () => from.constant);
  }
  return Dto;
}

type Row = Record<string, unknown>;
const isRow = (value: unknown): value is Row =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const keysLike = (row: Row, name: string) =>
  Object.keys(row).filter((key) => key.toLowerCase() === name.toLowerCase());

function follow(value: unknown, steps: string[], anyCase: boolean, takesList = false): unknown {
  if (steps.length === 0 || value === null) return value;
  if (typeof value !== 'object') return undefined;
  const [step, ...rest] = steps;
  if (Array.isArray(value) && step !== '0') {
    const found = value
      .map((item) => (item === null ? undefined : follow(item, steps, anyCase, true)))
      .filter((each) => each !== undefined);
    return takesList && (found.length > 0 || value.length === 0) ? found.flat() : undefined;
  }
  const key = anyCase && !(step in value) ? keysLike(value as Row, step)[0] : step;
  return follow((value as Row)[key], rest, anyCase, takesList);
}

function read({ name, from, type, isList }: FieldSpec, row: Row): unknown {
  const takesList = isList || type === 'untyped';
  const steps = (path: string) => path.split(/[.[\]]/).filter(Boolean);
  if (typeof from === 'object') {
    if ('constant' in from) return from.constant;
    if ('path' in from) return follow(row, steps(from.path), false, takesList);
    const values = from.aliases.map((alias) => follow(row, steps(alias), true, takesList));
    return values.find((value) => value != null) ?? (values.includes(null) ? null : undefined);
  }
  const others =
    name === 'userName' ? [row.user_name, row['user-name'], follow(row.user, ['name'], true)] : [];
  return [row[name], ...keysLike(row, name).map((key) => row[key]), ...others].find(
    (value) => value !== undefined,
  );
}

/** The plain result, and the path of each issue. */
export function naiveMap(root: ClassSpec, source: Row, isStaff: boolean) {
  const issues: string[] = [];
  const fail = (path: string) => void issues.push(path.replace(/^\./, ''));

  function convert(
    type: FieldSpec['type'],
    isList: boolean,
    value: unknown,
    path: string,
  ): unknown {
    if (value == null) return value;
    if (type === 'untyped') {
      if (Array.isArray(value))
        return value.map((item, index) => convert(type, false, item, `${path}[${index}]`));
      return isRow(value) ? fail(path) : value;
    }
    if (value === '' && (isList || type !== 'string')) return null;
    if (isList)
      return Array.isArray(value)
        ? value.map((item, index) => convert(type, false, item, `${path}[${index}]`))
        : fail(path);
    if (typeof type !== 'string') return isRow(value) ? mapRow(type, value, path) : fail(path);
    if (typeof value === 'object' || (value === 'x' && type !== 'string')) return fail(path);
    return type === 'boolean' ? Number(value) === 1 : TARGETS[type](value);
  }

  function mapRow(spec: ClassSpec, row: Row, path: string): Row {
    const result: Row = {};
    for (const field of spec.fields) {
      if (
        field.from === 'ignore' ||
        field.from === 'decorator-ignore' ||
        (field.staffOnly && !isStaff)
      )
        continue;
      const [at, known] = [`${path}.${field.name}`, issues.length];
      let value = convert(field.type, field.isList, read(field, row), at);
      if (value == null && issues.length === known) {
        if (field.fallback && isScalar(field)) value = sampleFor(field);
        else if (field.required) fail(at);
        else if (!spec.mapNull) value = undefined;
      }
      if (value === undefined && field.initial && isScalar(field)) value = sampleFor(field);
      if (value !== undefined) result[field.name] = value;
    }
    return result;
  }

  return { value: mapRow(root, source, ''), issues };
}
