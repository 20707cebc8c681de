import type { EntityMetadata } from 'typeorm';
import { type Class, remember } from '../../core/door/helpers.js';
import type { Member, RowModel } from '../../core/door/rows.js';

type Column = EntityMetadata['columns'][number];
type Embedded = EntityMetadata['embeddeds'][number];

export type EntityMember = { readonly partial: boolean } & (
  | { readonly kind: 'withheld' }
  /** `selects`: the property paths that must be selected for it to be filled. */
  | { readonly kind: 'column'; readonly selects: readonly string[] }
  | {
      readonly kind: 'relation' | 'embedded';
      readonly model: () => EntityModel;
      /** Whether a load that names no relations has it. */
      readonly isLoaded: boolean;
    }
);

const models = new WeakMap<EntityMetadata | Embedded, EntityModel>();

export function modelOf(entity: EntityMetadata, embedded?: Embedded): EntityModel {
  return remember(models, embedded ?? entity, () => new EntityModel(entity, embedded));
}

function classFor(target: unknown): Class {
  return typeof target === 'function' ? target : Object;
}

/** An entity with its single-table subclasses, or an object embedded in one, as projection sees it. */
export class EntityModel implements RowModel {
  readonly types: readonly Class[];
  readonly keys: readonly string[];
  readonly hasLoadHooks: boolean;
  /** Every column is read, whatever is mapped. */
  readonly isIndivisible: boolean;
  /** Selected with any other column: TypeORM groups, pages and builds rows by them. */
  readonly essentials: readonly Column[];
  readonly #members = new Map<string, EntityMember>();

  constructor(entity: EntityMetadata, embedded: Embedded | undefined) {
    const family = embedded ? [entity] : [entity, ...entity.childEntityMetadatas];
    this.types = embedded
      ? [classFor(embedded.type)]
      : family.map(({ target }) => classFor(target));
    this.hasLoadHooks = family.some(({ afterLoadListeners }) =>
      afterLoadListeners.some((listener) => listener.embeddedMetadata === embedded),
    );
    // A listener may read any column, and the rows of a view are told apart by all of theirs.
    this.isIndivisible = this.hasLoadHooks || (!embedded && entity.tableType === 'view');
    this.essentials = embedded ? [] : essentialsOf(entity);
    for (const owner of family) this.#addMembers(owner, embedded, entity);
    this.keys = [...this.#members.keys()];
  }

  member(key: string): (EntityMember & Member) | undefined {
    return this.#members.get(key);
  }

  #addMembers(owner: EntityMetadata, embedded: Embedded | undefined, base: EntityMetadata): void {
    const isPartial = (target: unknown): boolean =>
      owner !== base || base.childEntityMetadatas.some((child) => child.target === target);
    const add = (name: string, member: EntityMember): unknown =>
      remember(this.#members, name, () => member);

    for (const relation of owner.relations) {
      if (relation.embeddedMetadata !== embedded) continue;
      add(relation.propertyName, {
        kind: 'relation',
        model: () => modelOf(relation.inverseEntityMetadata),
        isLoaded: relation.isEager,
        partial: isPartial(relation.target),
      });
    }
    for (const inner of (embedded ?? owner).embeddeds) {
      const model = (): EntityModel => modelOf(owner, inner);
      const partial = !embedded && base.childEntityMetadatas.length > 0;
      add(inner.propertyName, { kind: 'embedded', model, isLoaded: true, partial });
    }
    for (const column of owner.columns) {
      if (column.embeddedMetadata !== embedded || column.isVirtual) continue;
      const partial = isPartial(column.target);
      const { propertyName: name, isSelect } = column;
      add(
        name,
        isSelect ? { kind: 'column', selects: [name], partial } : { kind: 'withheld', partial },
      );
    }
    for (const { propertyName, relation, target } of embedded ? [] : owner.relationIds) {
      // `@RelationId` is filled from the foreign key where this table has it, else from the primary key.
      const keys = relation.isManyToOne || relation.isOneToOneOwner ? relation.joinColumns : [];
      const selects = keys.map(({ propertyPath }) => propertyPath);
      add(propertyName, { kind: 'column', selects, partial: isPartial(target) });
    }
  }
}

function essentialsOf(entity: EntityMetadata): Column[] {
  const order = Object.keys(entity.orderBy ?? {});
  return entity.columns.filter(
    (column) => column.isPrimary || column.isDiscriminator || order.includes(column.propertyPath),
  );
}
