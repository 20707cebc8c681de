import { StreamableFile } from '@nestjs/common';
import {
  asBuiltIn,
  declaredReturnTarget,
  genericBehind,
  isModelClass,
  itemOf,
} from '../../core/door/declarations.js';
import { isDescribedInline } from '../../core/door/documents.js';
import { type Class, nameOf, Problem } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  isConditional,
  objectNodesIn,
  type ObjectPlan,
  type PlanReader,
} from '../../core/door/plan-reader.js';
import { isEntity } from '../../core/door/rows.js';
import type { MapOptions, Target } from '../../core/index.js';
import type { Route } from './discover-routes.js';
import { type DocumentedEnvelope, isEventStream, type ResponseMapping } from './route-metadata.js';
import { ownSerializerOptions } from './serializers.js';

/** What one source says of a route's response. With no target, it may say why, or that no data is sent. */
export interface Naming {
  readonly target?: Target;
  readonly why?: string;
  readonly isNoData?: boolean;
  /** The target is that of each item of a stream, which Swagger may describe as a list. */
  readonly isStreamed?: boolean;
}

/** A value with one of these stands for other values, which reflection does not name. */
const WRAPPER_KEYS = [
  'then',
  'subscribe',
  'pipe',
  Symbol.iterator,
  Symbol.asyncIterator,
  Symbol.toStringTag,
];

const INFERRED: MapOptions = { isInferred: true };

const ENVELOPE_KEYS = new Set(['data', 'result', 'payload']);

const NO_DATA = new Set<unknown>([String, Number, Boolean, BigInt, Date, Buffer, StreamableFile]);

const NOT_REFLECTED =
  'Without the compiler plugin, a return type is known only if it is a class, and not inside a Promise or a list.';

function innermost(target: unknown): unknown {
  const item = itemOf(target);
  return item === undefined ? target : innermost(item);
}

/** The name of a target's class, or of the class of its items. */
export function targetName(target: unknown): string {
  const inner = innermost(target);
  const builtIn = asBuiltIn(inner);
  const { members } = Object(inner) as { members?: unknown };
  // A union with no tag.
  if (Array.isArray(members)) return [...new Set(members.map(targetName))].join(' | ');
  if (builtIn?.kind === 'union') return Object.values(builtIn.classes).map(nameOf).join(' | ');
  if (isModelClass(inner) && isDescribedInline(inner)) return 'an inline schema';
  return typeof inner === 'function' ? nameOf(inner) : (builtIn?.kind ?? 'unknown');
}

/** Reads the three places in which a route may name its DTO. */
export class NamedTargets {
  constructor(private readonly reader: PlanReader) {}

  returnedBy({ controller, methodName, handler }: Route): Naming {
    // The type of an event stream is that of its envelope.
    if (isEventStream(handler)) return {};
    const declared = declaredReturnTarget(controller, methodName, (type) =>
      this.reader.isDto(type),
    );
    if (declared?.target !== undefined)
      return { ...this.#judged(declared.target), isStreamed: declared.isStreamed };
    if (declared !== undefined) return { why: declared.why, isNoData: declared.reason === 'empty' };
    const key = ['design:returntype', controller.prototype, methodName] as const;
    const reflected: unknown = Reflect.getMetadata(...key);
    // Reflection gives undefined for `void` and for a type that is not written alike.
    if (reflected === undefined) return {};
    return { why: NOT_REFLECTED, ...this.#judged(reflected) };
  }

  serializedBy({ controller, handler }: Route): Naming {
    return this.#judged(ownSerializerOptions(controller, handler)?.type);
  }

  documentedBy({ controller, handler }: Route): Naming {
    return this.#judged(this.reader.documentedResponseTarget(controller, handler));
  }

  /** Two targets agree if they are one class, or send the same keys on the same terms. */
  agree(first: unknown, second: unknown): boolean {
    if (Array.isArray(first) || Array.isArray(second))
      return Array.isArray(first) && Array.isArray(second) && this.agree(first[0], second[0]);
    const baseOf = (type: unknown): unknown =>
      (isModelClass(type) && genericBehind(type)?.base) || type;
    const termsOf = (target: unknown): string =>
      this.#fieldsOf(target)
        .filter(({ sent }) => sent)
        .map(({ key, groups }) => JSON.stringify([key, groups]))
        .toSorted()
        .join();
    return baseOf(first) === baseOf(second) || termsOf(first) === termsOf(second);
  }

  /** Whether one of the fields of `outer` has this target. */
  holds(outer: Target, target: Target): boolean {
    return this.#partsOf(outer).some(({ content }) => this.agree(content, target));
  }

  /** The target as an envelope, if it has the looks of one: a single DTO or list, under a usual key. */
  asEnvelope(target: Target): Pick<ResponseMapping, 'target' | 'envelope'> | undefined {
    const envelopes = this.#partsOf(target).filter(({ key }) => ENVELOPE_KEYS.has(key));
    if (envelopes.length !== 1) return undefined;
    const ownNames = this.#fieldsOf(target).map(({ name }) => name);
    const contentNames = this.#fieldsOf(envelopes[0].content)
      .map(({ name }) => name)
      .filter((name) => !ownNames.includes(name));
    const envelope = { ...envelopes[0], contentNames };
    // Beside other fields, the key may as well be a page's, which the handler makes.
    if (ownNames.length === 1) return { target: envelope.content, envelope };
    return isModelClass(target) && isDescribedInline(target) ? { target, envelope } : undefined;
  }

  #partsOf(whole: Target): Omit<DocumentedEnvelope, 'contentNames'>[] {
    return (isModelClass(whole) ? this.#fieldsOf(whole) : []).flatMap(({ key, value }) => {
      const item = value.kind === 'list' ? value.item : value;
      if (item.kind !== 'object' || this.#openEntityIn(item.type) !== undefined) return [];
      return { key, whole, content: item === value ? item.type : [item.type] };
    });
  }

  #judged(target: unknown): Naming {
    if (NO_DATA.has(target) || asBuiltIn(target)?.kind === 'enum') return { isNoData: true };
    const inner = innermost(target);
    if (inner === undefined || asBuiltIn(inner)?.kind === 'json') return {};
    const isClass = typeof inner === 'function' && !NO_DATA.has(inner);
    if (isClass && (!isModelClass(inner) || WRAPPER_KEYS.some((key) => key in inner.prototype)))
      return {};
    if (isModelClass(inner) && this.#isEmpty(inner))
      return {
        why: `${nameOf(inner)} has no fields that can be seen at run time, so it says nothing of what is sent. Decorate its fields, or use the compiler plugin.`,
      };
    const entity = this.#openEntityIn(target);
    return entity === undefined
      ? { target: target as Target }
      : {
          why: `${nameOf(entity)} is an entity that hides none of its columns, so it would declare its secrets too.`,
        };
  }

  /** Looks through pages and bare types, which choose nothing of what they hold. */
  #openEntityIn(target: unknown): Class | undefined {
    const { reader } = this;
    const plans = new Set(reader.plansInside(reader.resolve(target, 'send', INFERRED).node));
    for (const plan of plans) {
      const type = plan.destination;
      const generic = genericBehind(type);
      if (isEntity(generic?.base ?? type)) {
        if (!this.#isRestricted(plan)) return type;
      } else if (
        generic !== undefined ||
        !(reader.isDto(type) || reader.modelOf(type).isDescribed)
      ) {
        for (const { sent, value } of plan.fields)
          for (const inner of sent ? reader.plansInside(value) : []) plans.add(inner);
      }
    }
    return undefined;
  }

  /** A mapped type whose fields were lost in a bundle has another fault, and is left for start-up to refuse. */
  #isEmpty(type: Class): boolean {
    return this.#plansOf(type).some(({ faults }) =>
      faults.some(({ code }) => code === 'no_fields'),
    );
  }

  #plansOf(target: unknown): ObjectPlan[] {
    const { reader } = this;
    return objectNodesIn(reader.resolve(target, 'send', INFERRED).node)
      .map((node) => reader.planFor(node, Object))
      .flatMap((plan) => (plan instanceof Problem ? [] : plan));
  }

  #fieldsOf(target: unknown): FieldPlan[] {
    return this.#plansOf(target).flatMap(({ fields }) => fields);
  }

  #isRestricted({ destination, fields }: ObjectPlan): boolean {
    const model = this.reader.modelOf(destination);
    const isHidden = (field: FieldPlan): boolean =>
      isConditional(field) || (!field.sent && model.field(field.name).accessor === undefined);
    return (
      model.excludesByDefault ||
      model.declarations.some(({ ignored }) => ignored) ||
      fields.some(isHidden)
    );
  }
}
