// What the compiler plugin writes. It is JSON, so that it can neither fail nor load anything.

/** The name of the symbol under which a class holds its `ClassFacts`, as text. */
export type FactsKey = 'nestjs-mapto:facts';

/** The name of the global symbol under which recorded classes are found by their ids. */
export type ClassesKey = 'nestjs-mapto:classes';

/** An `id` is a class's package, file and name. A `key` is one of `ClassFacts.objects`. */
export type TypeFact =
  | { readonly kind: 'string' | 'number' | 'boolean' | 'bigint' | 'date' }
  | { readonly kind: 'never' }
  | { readonly kind: 'enum'; readonly members: readonly (readonly [string, string | number])[] }
  | {
      readonly kind: 'list' | 'set' | 'map' | 'record';
      readonly item: TypeFact;
      readonly holdsNull?: boolean;
    }
  | { readonly kind: 'class'; readonly id: string; readonly inDtoFile: boolean }
  | { readonly kind: 'object'; readonly key: string }
  | {
      readonly kind: 'union';
      readonly tag: string;
      readonly options: readonly (readonly [string, TypeFact])[];
    }
  | { readonly kind: 'unsupported'; readonly text: string; readonly reason: UnsupportedReason };

export type UnsupportedReason =
  | 'any'
  | 'type parameter'
  | 'mixed union'
  | 'mixed scalars'
  | 'library class'
  | 'outside DTO files'
  | 'part of a class'
  | 'too large'
  | 'other';

export interface FieldFact {
  readonly name: string;
  readonly type: TypeFact;
  readonly optional: boolean;
  /** Left out without `strictNullChecks`, where a type does not say. */
  readonly nullable?: boolean;
  /** A getter or setter, which is a field only if something else declares it. */
  readonly accessor?: boolean;
  /** File and line. Given where the type may turn out to be no target. */
  readonly location?: string;
}

/** An object type that has no class at run time, or a generic class with its type arguments. */
export interface ObjectFact {
  readonly name: string;
  readonly base?: Extract<TypeFact, { kind: 'class' }>;
  readonly fields: readonly FieldFact[];
}

/** A value that a handler may return. A number is a position in `ClassFacts.shapes`. */
export type ValueShape =
  | { readonly kind: 'unknown' }
  | { readonly kind: 'scalar'; readonly type?: 'string' | 'number' | 'boolean' | 'date' }
  | {
      readonly kind: 'list' | 'stream';
      readonly item: number;
      /** Unmapped, it is an array in JSON, and holds no null. */
      readonly isPlain?: boolean;
    }
  | { readonly kind: 'either'; readonly options: readonly number[] }
  | {
      readonly kind: 'object';
      readonly properties: readonly (readonly [string, number])[];
      /** The properties that its JSON may lack. */
      readonly optional?: readonly string[];
      /** Those that may be null. Left out without `strictNullChecks`. */
      readonly nullable?: readonly string[];
      /** `toJSON` or class-transformer may give it other keys and values than its type has. */
      readonly hasOwnJson?: boolean;
      /** The names of its class and that class's bases, nearest first. */
      readonly classes?: readonly string[];
      readonly id?: string;
    };

export interface HandlerFact {
  readonly name: string;
  readonly location: string;
  /** Its declared or inferred type. */
  readonly returns: number;
  /** In the code behind it, a value of the first shape may really have the second. */
  readonly wider?: readonly (readonly [number, number])[];
}

export interface ClassFacts {
  /** With the inherited ones, as the compiler sees them: that is how mapped types keep theirs. */
  readonly fields?: readonly FieldFact[];
  readonly inDtoFile?: boolean;
  /** The ids of the classes that it takes fields from as a mapped type. */
  readonly origins?: readonly string[];
  readonly objects?: Readonly<Record<string, ObjectFact>>;
  readonly handlers?: readonly HandlerFact[];
  readonly shapes?: readonly ValueShape[];
}
