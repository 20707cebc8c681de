import type { Class } from '../../core/door/helpers.js';

/** The client's types for one model. */
export interface PrismaModelTypes {
  /** The names of the key's columns. */
  readonly key: string;
  /** The names of all columns. */
  readonly column: string;
  /** Such as `Prisma.OrderSelect`. */
  readonly select: object;
  /** The input of `create` that has foreign keys. */
  readonly create: unknown;
  /** The input of `create` that has their relations. */
  readonly checkedCreate: unknown;
  /** The input of `update` that has foreign keys. */
  readonly update: unknown;
  /** The input of `update` that has their relations. */
  readonly checkedUpdate: unknown;
}

/** A class that the Prisma generator `nestjs-mapto` has written. */
export type PrismaModelClass = Class & {
  /** Only a type: it has no value at run time. */
  readonly $types: PrismaModelTypes;
};

/** A `select` that is known to have these columns. It loads more, which only the target tells. */
export type PrismaProjection<Column extends string> = { [Name in Column]: true };

type ArgumentsIn<Choice> = Choice extends object
  ? 'select' extends keyof Choice
    ? Choice
    : never
  : never;

type RelationArguments<Arguments> = Omit<Arguments, 'select' | 'include' | 'omit'> & {
  /** The same for the relations of the related model. */
  relations?: PrismaRelations<NonNullable<Arguments['select' & keyof Arguments]>>;
};

/** Prisma's arguments, such as `where`, `orderBy` and `take`, for each relation in a model's `select`. */
export type PrismaRelations<Select> = {
  readonly [
    Name in Exclude<keyof Select, '_count'> as [ArgumentsIn<Select[Name]>] extends [never]
      ? never
      : Name
  ]?: RelationArguments<ArgumentsIn<Select[Name]>>;
};
