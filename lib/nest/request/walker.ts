import {
  type Fields,
  hasFields,
  isMap,
  isNil,
  isObject,
  isSet,
  NONE,
  readKey,
  type Segment,
  writeKey,
} from '../../core/door/helpers.js';
import type { ObjectPlan, ValueNode } from '../../core/door/plan-reader.js';
import type { IssueCode } from '../../core/index.js';
import type { RequestField } from '../routes/request-fields.js';
import type { RequestMapping } from '../routes/request-metadata.js';
import { type Fault, faultAt, MOST_FAULTS } from './refusal.js';
import { RequestPlans, type Spelling } from './request-plans.js';

/** A place in a request's data. Its path is put together only for a fault. */
export interface Site {
  readonly outer: Site | undefined;
  /** As the client wrote it. Undefined for a whole part of the request. */
  readonly key: Segment | undefined;
  /** The innermost field on the way here. */
  readonly field: RequestField | undefined;
}

export function siteOf({ key }: Pick<RequestMapping, 'key'>): Site {
  return { outer: undefined, key, field: undefined };
}

export function pathTo(site: Site | undefined): Segment[] {
  const path: Segment[] = [];
  for (let link = site; link?.key !== undefined; link = link.outer) path.push(link.key);
  return path.reverse();
}

/**
 * Walks a request's data along its plans, and gives the data with whatever the hooks changed. What is
 * unchanged is not copied. `twin` is another form of the same data, and is walked in step with it.
 */
export abstract class Walker {
  readonly faults: Fault[] = [];
  /** A field whose scalar is the same in the twin needs no hook. Most are. */
  protected readonly skipsUnchanged: boolean = false;
  readonly #waits: Promise<unknown>[] = [];

  constructor(
    protected readonly plans: RequestPlans,
    protected readonly spelling: Spelling,
  ) {}

  /** For a walker whose hooks may give promises. */
  async walk(node: ValueNode, data: unknown, site: Site, twin?: unknown): Promise<unknown> {
    const result = await this.value(node, data, site, twin);
    while (this.#waits.length > 0) await Promise.all(this.#waits.splice(0));
    return result;
  }

  /** Called for each value. */
  value(node: ValueNode, data: unknown, site: Site, twin?: unknown): unknown {
    return this.inside(node, data, site, twin);
  }

  /** Called for each field that has a value. Undefined leaves it out. */
  protected field(
    _field: RequestField,
    node: ValueNode,
    data: unknown,
    site: Site,
    twin: unknown,
  ): unknown {
    return this.value(node, data, site, twin);
  }

  /** Called for each object whose fields are read one by one. */
  protected object(
    _node: ValueNode,
    plan: ObjectPlan,
    data: Fields,
    site: Site,
    twin: unknown,
  ): unknown {
    return this.fields(this.plans.fieldsOf(plan), data, site, twin);
  }

  /** One value where a list is expected counts as an item, so that no spelling escapes a walk. */
  protected inside(node: ValueNode, data: unknown, site: Site, twin: unknown): unknown {
    if (isNil(data)) return data;
    if (node.kind === 'list' || node.kind === 'set') {
      if (!Array.isArray(data) && !isSet(data)) return this.value(node.item, data, site, twin);
      return this.#items(node.item, Array.isArray(data) ? data : [...data], site, twin);
    }
    if (typeof data !== 'object') return data;
    if (node.kind === 'map' || node.kind === 'record')
      return this.#entries(node.item, data, site, twin);
    if (node.kind === 'either') {
      const member = this.plans.memberOf(node, data, this.spelling);
      return member === undefined ? data : this.value(member, data, site, twin);
    }
    const plan = this.plans.planOf(node, data, this.spelling);
    return plan === undefined ? data : this.object(node, plan, data as Fields, site, twin);
  }

  /** With `copy`, every field's value is written to that. */
  protected fields(
    fields: readonly RequestField[],
    data: Fields,
    site: Site,
    twin: unknown,
    copy?: Fields,
  ): Fields {
    let result = copy;
    const isByName = this.spelling === 'name';
    const mirror = this.skipsUnchanged && isObject(twin) ? twin : undefined;
    for (const field of fields) {
      const key = isByName ? field.plan.name : field.plan.key;
      if (
        mirror !== undefined &&
        field.plan.write === 'assign' &&
        isSameScalar(data[key], mirror[key])
      )
        continue;
      const given = readKey(data, key);
      let value: unknown;
      if (given !== undefined) {
        const node = this.plans.nodeIn(field, data, this.spelling);
        const inner = { outer: site, key: field.plan.key, field };
        value = this.field(
          field,
          node,
          given,
          inner,
          isObject(twin) ? readKey(twin, key) : undefined,
        );
      }
      if (value === given && (copy === undefined || copy[key] === value)) continue;
      this.#put((result ??= { ...data }), key, value);
    }
    return result ?? data;
  }

  protected refuse(site: Site, wanted: string, code?: IssueCode): void {
    if (this.faults.length < MOST_FAULTS) this.faults.push(faultAt(pathTo(site), wanted, code));
  }

  #items(item: ValueNode, items: unknown[], site: Site, twin: unknown): unknown[] {
    const twins: readonly unknown[] =
      Array.isArray(twin) && twin.length === items.length ? twin : NONE;
    let result: unknown[] | undefined;
    for (let index = 0; index < items.length; index++) {
      const value = this.value(
        item,
        items[index],
        { outer: site, key: index, field: site.field },
        twins[index],
      );
      if (value !== items[index])
        this.#put((result ??= [...items]) as unknown as Fields, index, value);
    }
    return result ?? items;
  }

  #entries(item: ValueNode, data: object, site: Site, twin: unknown): unknown {
    if (!isMap(data) && !hasFields(data)) return data;
    const entries: Fields = isMap(data) ? Object.fromEntries(data) : data;
    let result: Fields | undefined;
    for (const [key, given] of Object.entries(entries)) {
      const value = this.value(
        item,
        given,
        { outer: site, key, field: site.field },
        readKey(twin, key),
      );
      if (value !== given) this.#put((result ??= { ...entries }), key, value);
    }
    return result ?? entries;
  }

  #put(holder: Fields, key: Segment, value: unknown): void {
    if (value instanceof Promise)
      this.#waits.push(value.then((ready) => this.#put(holder, key, ready)));
    else if (value === undefined && typeof key === 'string') delete holder[key];
    else writeKey(holder, key, value);
  }
}

function isSameScalar(value: unknown, other: unknown): boolean {
  return value === other && typeof value !== 'object' && typeof value !== 'function';
}
