import { Exclude, Expose, Transform, type TransformFnParams, Type } from 'class-transformer';
import type {
  ClassSpec,
  Decorators,
  Direction,
  FieldSpec,
  Scope,
  TransformKind,
} from './class-specs.js';

export type Dto = new () => any;

const shown = (value: unknown) =>
  typeof value === 'object' && value !== null ? 'an object' : `${typeof value} ${String(value)}`;

const TRANSFORMS: Record<TransformKind, (place: string) => (params: TransformFnParams) => unknown> =
  {
    // The place shows in the result, and with it the order and the number of runs.
    mark:
      (place) =>
      ({ value }) =>
        `${place}(${shown(value)})`,
    sibling:
      () =>
      ({ obj }) =>
        `of ${obj.id}`,
    arguments:
      () =>
      ({ key, type, options }) =>
        `${key} ${type} ${options.groups?.join() ?? ''} ${options.version}`,
    count:
      () =>
      ({ value }) =>
        shown(value).length,
    nothing: () => () => undefined,
    wrap:
      () =>
      ({ value }) => ({ id: 0, inside: [{ _hidden: 1, shown: shown(value) }] }),
    same:
      () =>
      ({ value }) =>
        value,
  };

const SAMPLES: Record<
  string,
  { type: unknown; value: () => unknown; other: unknown; initial: unknown }
> = {
  string: { type: String, value: () => 'text', other: 7, initial: 'initial' },
  number: { type: Number, value: () => 42, other: '42', initial: -1 },
  boolean: { type: Boolean, value: () => false, other: 1, initial: true },
  date: {
    type: Date,
    value: () => new Date(86_400_000),
    other: '2024-03-01T00:00:00.000Z',
    initial: null,
  },
  strings: { type: String, value: () => ['x', 'y'], other: [1], initial: ['initial'] },
};
const REFLECTED: Record<string, unknown> = {
  strings: Array,
  list: Array,
  unions: Array,
  set: Set,
  map: Map,
  chosen: Object,
  getter: String,
  method: Function,
};

function optionsOf({ direction, groups, since, until }: Scope) {
  const has = (flag: Direction) => direction === flag || direction === 'both flags' || undefined;
  return { groups, since, until, toClassOnly: has('toClassOnly'), toPlainOnly: has('toPlainOnly') };
}

const isComputed = ({ kind }: FieldSpec) => kind === 'getter' || kind === 'method';

interface Field {
  spec: FieldSpec;
  name: string;
  outerName: string;
  /** The classes of its objects: two where the data chooses. */
  nested: GeneratedClass[];
}

export interface Build {
  classFields: boolean;
  /** Keeps only the `toPlainOnly` decorators. Nested objects go by their own classes. */
  outputOnly?: boolean;
}

/** A real class with class-transformer's decorators, and sample data for it. */
export class GeneratedClass {
  readonly type: Dto;
  readonly #fields: Field[];

  constructor(
    spec: ClassSpec,
    private readonly build: Build,
  ) {
    const other: ClassSpec = { fields: [{ kind: 'boolean', expose: {} }] };
    const fields = (this.#fields = spec.fields.map((field, index) => ({
      spec: field,
      name: `${field.prefixed ? '_' : ''}${field.kind}${index}`,
      outerName: `outer${index}`,
      nested: (field.nested ? [field.nested, other] : []).map(
        (one) => new GeneratedClass(one, build),
      ),
    })));
    class Base {
      constructor() {
        const self = this as Record<string, unknown>;
        if (build.classFields) self.id = undefined;
        for (const { spec: field, name } of fields) {
          if (isComputed(field)) continue;
          if (field.initialised) self[name] = structuredClone(SAMPLES[field.kind].initial);
          else if (build.classFields) self[name] = undefined;
        }
      }
    }
    class Generated extends Base {}
    this.type = Generated;
    Reflect.defineMetadata('design:type', Number, Generated.prototype, 'id');
    Expose()(Generated.prototype, 'id');
    for (const field of fields) {
      const { inherited, inBase } = field.spec;
      if (inBase && !inherited)
        for (const decorate of this.#choosing(inBase, field, 'base'))
          decorate(Base.prototype, field.name);
      this.#declare((inherited ? Base : Generated).prototype, field);
    }
    if (build.outputOnly) return;
    if (spec.decorator) ({ Exclude, Expose })[spec.decorator]()(Generated);
    if (spec.baseDecorator) ({ Exclude, Expose })[spec.baseDecorator]()(Base);
  }

  /** An instance, as a handler would build it. */
  instance(): object {
    return Object.assign(new this.type(), this.#values('instance'));
  }

  /** Plain data with the fields' own names, or with the names that `plainToInstance` reads. */
  row(names: 'own' | 'outer', extra: object = {}): object {
    return { ...this.#values(names, extra), ...extra };
  }

  /** The same data as instances of `twin`, which was built from the same spec. */
  recast(value: any, twin: GeneratedClass): unknown {
    if (!(value instanceof this.type)) return value;
    const copy = Object.assign(Object.create(twin.type.prototype), value);
    for (const [index, { name, nested }] of this.#fields.entries()) {
      const one = (item: unknown) =>
        nested.reduce(
          (done, own, place) => own.recast(done, twin.#fields[index].nested[place]),
          item,
        );
      const part = Object.getOwnPropertyDescriptor(value, name)?.value;
      if (part instanceof Map)
        copy[name] = new Map([...part].map(([key, item]) => [key, one(item)]));
      else if (part instanceof Set || Array.isArray(part)) copy[name] = [...part].map(one);
      else if (part) copy[name] = one(part);
    }
    return copy;
  }

  /** All but `@Type`. */
  #choosing({ expose, exclude, transforms = [] }: Decorators, { outerName }: Field, owner: string) {
    const counts = (direction?: Direction) => !this.build.outputOnly || direction === 'toPlainOnly';
    const name = expose?.renamed ? outerName : undefined;
    const all = [
      expose && counts(expose.direction) && Expose({ ...optionsOf(expose), name }),
      exclude && counts(exclude) && Exclude(optionsOf({ direction: exclude })),
      ...transforms.map(
        (one, place) =>
          counts(one.direction) && Transform(TRANSFORMS[one.does](owner + place), optionsOf(one)),
      ),
    ];
    return all.filter((decorator) => typeof decorator === 'function');
  }

  #decorators(field: Field): PropertyDecorator[] {
    const { spec, nested } = field;
    const { kind, typed } = spec;
    const [first, second] = nested.map(({ type }) => type);
    const subTypes = [
      { name: 'first', value: first },
      { name: 'second', value: second },
    ];
    const tagged = {
      discriminator: { property: 'tag', subTypes },
      keepDiscriminatorProperty: spec.keepsTag,
    };
    // Without @Type, class-transformer skips the decorators of a Map's values.
    if (this.build.outputOnly && kind !== 'map') return this.#choosing(spec, field, 'own');
    const all = [
      ...this.#choosing(spec, field, 'own'),
      typed && !isComputed(spec) && Type(() => SAMPLES[kind].type as Function),
      kind === 'chosen' && Type((help) => (help?.object.id === 1 ? first : second)),
      kind.startsWith('union') && Type(() => first, tagged),
      ['object', 'list', 'set', 'map'].includes(kind) && Type(() => first),
    ];
    return all.filter((decorator) => typeof decorator === 'function');
  }

  #declare(prototype: object, field: Field): void {
    const { spec, name, nested } = field;
    function compute(this: { id: number }) {
      return `computed from ${this.id}`;
    }
    if (isComputed(spec))
      Object.defineProperty(
        prototype,
        name,
        spec.kind === 'getter' ? { get: compute } : { value: compute },
      );
    const decorators = this.#decorators(field);
    // TypeScript reflects the type of a decorated member only.
    if (decorators.length === 0) return;
    const reflected = REFLECTED[spec.kind] ?? nested.at(0)?.type ?? SAMPLES[spec.kind].type;
    Reflect.defineMetadata('design:type', reflected, prototype, name);
    for (const decorate of decorators) decorate(prototype, name);
  }

  #values(form: 'instance' | 'own' | 'outer', extra?: object): object {
    const values: Record<string, unknown> = { id: 1 };
    for (const field of this.#fields) {
      const { spec, name, outerName } = field;
      // Nothing shows such a field at run time, and an undeclared key is never sent.
      const isUndeclared =
        !this.build.classFields && !spec.initialised && this.#decorators(field).length === 0;
      if (isComputed(spec) || isUndeclared || spec.value === 'missing') continue;
      const expose = spec.expose ?? (spec.inherited ? undefined : spec.inBase?.expose);
      const isRenamed = form === 'outer' && expose?.renamed && expose.direction !== 'toPlainOnly';
      values[isRenamed ? outerName : name] =
        spec.value === 'null' ? null : this.#value(field, form, extra);
    }
    return values;
  }

  #value({ spec, nested }: Field, form: 'instance' | 'own' | 'outer', extra?: object): unknown {
    const { kind } = spec;
    if (nested.length === 0)
      return spec.value === 'other type'
        ? structuredClone(SAMPLES[kind].other)
        : SAMPLES[kind].value();
    const one = (place: number, tag?: string) =>
      form === 'instance'
        ? nested[place].instance()
        : { ...nested[place].row(form, extra), ...(tag && { tag }) };
    if (kind === 'union') return one(0, 'first');
    if (kind === 'unions') return [one(1, 'second'), one(0, 'first')];
    if (kind === 'list') return [one(0), one(0)];
    if (kind === 'set') return form === 'instance' ? new Set([one(0)]) : [one(0)];
    if (kind === 'map') return form === 'instance' ? new Map([['key', one(0)]]) : { key: one(0) };
    return one(0);
  }
}
