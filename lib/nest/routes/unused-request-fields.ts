import { nameOf, remember, suggest } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  hasStep,
  type ObjectPlan,
  pathsReadBy,
  type PlanReader,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';
import { isWritable } from './request-fields.js';
import { hasOneWayConvert } from './request-warnings.js';

/** A function that is given the whole DTO may use any field of it. */
function mayReadAnything({ before, after, construct, fields, node }: ObjectPlan): boolean {
  if (before.length + after.length > 0 || construct !== undefined || node.entry) return true;
  return fields.some(
    ({ read, needs }) => (read.kind === 'function' || read.kind === 'batch') && needs === undefined,
  );
}

function tagsIn(node: ValueNode): unknown[] {
  if (node.kind === 'union') return [node.tagPath[0]];
  return 'item' in node ? tagsIn(node.item) : [];
}

/** The entity's field that is given the whole of a DTO's field, if nothing else reads from that. */
function soleReaderOf(name: string, { fields }: ObjectPlan): FieldPlan | undefined {
  const readers = fields.filter((field) => pathsReadBy(field).some(([head]) => head === name));
  if (readers.length !== 1 || hasStep(readers[0], 'convert', 'reference')) return undefined;
  const isWhole = pathsReadBy(readers[0]).some((path) => path.length === 1 && path[0] === name);
  return isWhole ? readers[0] : undefined;
}

function unusedAt(request: ObjectPlan, name: string, reverse: ObjectPlan): MappingIssue {
  const others = reverse.fields.map((field) => field.name).filter((other) => other !== name);
  return {
    path: `${nameOf(request.destination)}.${name}`,
    code: 'unused_request_field',
    message: `A client can send the field, but nothing of ${nameOf(reverse.destination)} is filled from it. Name the entity's field with @MapFrom, or add @MapField({ oneWay: true }) if this is meant.${suggest(name, others)}`,
  };
}

/** The plans that some route has reported on. */
const checked = new WeakMap<PlanReader, Set<ObjectPlan>>();

/** The fields, at any depth, that a request accepts and that then land nowhere on its entity. */
export function unusedFields(
  reader: PlanReader,
  dto: ValueNode,
  entity: ValueNode,
): MappingIssue[] {
  const warnings: MappingIssue[] = [];
  const seen = remember(checked, reader, () => new Set());

  const isExplained = (request: ObjectPlan, field: FieldPlan): boolean => {
    const declared = reader.modelOf(request.destination).field(field.name);
    if (declared.options.oneWay === true) return true;
    return hasOneWayConvert(reader, declared) && !hasStep(field, 'parse');
  };

  const pairs = [[dto, entity]];
  for (const [dtoNode, entityNode] of pairs) {
    for (const request of reader.plansInside(dtoNode, Object)) {
      const reverses = reader.plansInside(entityNode, request.destination);
      if (reverses.every((plan) => seen.has(plan)) || reverses.some(mayReadAnything)) continue;
      for (const plan of reverses) seen.add(plan);
      const unused = reverses.map((plan) => reader.unusedKeys(plan));
      for (const field of request.fields.filter(isWritable)) {
        const { name, value } = field;
        const isUnused = unused.every((keys) => keys.includes(name));
        if (isUnused && !tagsIn(dtoNode).includes(name) && !isExplained(request, field))
          warnings.push(unusedAt(request, name, reverses[0]));
        for (const inner of reverses.flatMap((plan) => soleReaderOf(name, plan) ?? []))
          pairs.push([value, inner.value]);
      }
    }
  }
  return warnings;
}
