// What the compiler plugin writes. It is JSON, so that it can neither fail nor load anything.
// Packages are published with it, so a kind or a property keeps its meaning for good.

/** The name of the symbol under which a class holds its `ClassFacts`, as text. */
export type FactsKey = 'nestjs-mapto:facts';

/** The name of the global symbol under which recorded classes are found by their ids. */
export type ClassesKey = 'nestjs-mapto:classes';

/** A TypeScript type: that of a field, of a handler's result, or of a part of either. */
export type TypeFact =
  | { readonly kind: 'string' | 'number' | 'boolean' | 'bigint' | 'date' }
  | { readonly kind: 'never' | 'null' }
  | { readonly kind: 'enum'; readonly members: readonly (readonly [string, string | number])[] }
  | {
      readonly kind: 'list' | 'set' | 'map' | 'record' | 'tuple' | 'stream';
      readonly item: TypeFact;
      readonly holdsNull?: boolean;
    }
  | ClassFact
  /** `key` is one of `ClassFacts.objects`. */
  | { readonly kind: 'object'; readonly key: string }
  | {
      readonly kind: 'union';
      readonly tag: string;
      readonly options: readonly (readonly [string, TypeFact])[];
    }
  | { readonly kind: 'either'; readonly options: readonly TypeFact[] }
  | UnsupportedFact;

export interface ClassFact {
  readonly kind: 'class';
  /** Its package, file and name. */
  readonly id: string;
  readonly inDtoFile: boolean;
  /** The compiler saw only its declarations, so the file in `id` is a `.d.ts`. */
  readonly isPrebuilt?: boolean;
}

export interface UnsupportedFact {
  readonly kind: 'unsupported';
  readonly text: string;
  readonly reason: UnsupportedReason;
  /** What it holds all the same. Recorded only beneath a handler. */
  readonly content?: TypeFact;
}

export type UnsupportedReason =
  | 'any'
  | 'type parameter'
  | 'library class'
  | 'outside DTO files'
  | 'part of a class'
  | 'row'
  | 'inferred'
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
  /** A source may be read there, but it is private, a function or a library's, and so no field of a target. */
  readonly isSourceOnly?: boolean;
  /** A decorator hides it or says what is sent, whatever its type is. */
  readonly isOverruled?: boolean;
}

/** An object type with no class at run time, a generic class with its arguments, or any class beneath a handler. */
export interface ObjectFact {
  readonly name: string;
  /** The class whose decorators and rules hold for it. */
  readonly base?: ClassFact;
  readonly fields: readonly FieldFact[];
  /** The members of `base` that the type does not have, as after `Omit`. */
  readonly leftOut?: readonly string[];
  /** It is `base` itself, and has neither type arguments nor other fields. */
  readonly isBase?: boolean;
  /** `base` has no decorator and extends nothing, so nothing is lost if it was never loaded. */
  readonly isBare?: boolean;
  /** Its class and that class's bases, nearest first. */
  readonly classes?: readonly { readonly name: string; readonly id?: string }[];
  /** A value may have keys that the type does not list. */
  readonly isOpen?: boolean;
  /** `toJSON` or class-transformer may give it other keys and values than its type has. */
  readonly hasOwnJson?: boolean;
}

export type Objects = Readonly<Record<string, ObjectFact>>;

export interface HandlerFact {
  readonly name: string;
  readonly location: string;
  /** Its result, awaited. */
  readonly type: TypeFact;
  /** Its signature names the type, which was thus not inferred. */
  readonly isDeclared: boolean;
  /** In the code behind it, a value of the object type with this key may really have the other type. */
  readonly wider?: readonly (readonly [key: string, actual: TypeFact])[];
}

export interface ClassFacts {
  /** With the inherited ones, as the compiler sees them: that is how mapped types keep theirs. */
  readonly fields?: readonly FieldFact[];
  readonly inDtoFile?: boolean;
  /** The ids of the classes that it takes fields from as a mapped type. */
  readonly origins?: readonly string[];
  readonly objects?: Objects;
  /** Its handlers, with the object types that they lead to. */
  readonly results?: { readonly handlers: readonly HandlerFact[]; readonly objects: Objects };
}
