// A tag's value is not recorded, so only a source's keys tell which class of a union it is for.
import type { ObjectShape, ReturnedValue } from '../../core/door/declarations.js';
import {
  type ObjectNode,
  objectNodesIn,
  type PlanReader,
  type Selection,
  type UnionNode,
} from '../../core/door/plan-reader.js';
import type { FieldDemands } from './field-demands.js';
import { objectsOf, readFrom } from './read-returned.js';

/** Each class of the union that is sure to be sent, with the shapes that are most like it. */
export function membersInUse(
  reader: PlanReader,
  demands: FieldDemands,
  union: UnionNode,
  value: ReturnedValue,
  selection: Selection,
): [ObjectNode, ObjectShape[]][] {
  const members = [...new Set(objectNodesIn(union))];

  const likeness = (member: ObjectNode, shape: ObjectShape): number => {
    if (demands.isMapped([shape], member.type)) return Infinity;
    const keys = reader
      .likelyPlans(member)
      .flatMap(({ fields }) => fields)
      .flatMap((field) => [
        field.name,
        ...readFrom(reader, field, value).map(({ path }) => path[0]),
      ]);
    return shape.properties.filter(([name]) => keys.includes(name)).length;
  };
  // The code behind the handler may add keys to the closest, which other shapes then have.
  const fits = (member: ObjectNode, shape: ObjectShape, isClosest: boolean): boolean =>
    demands
      .of(member, [shape], selection)
      .every((demand) => !demands.isUnmet(demand, value, isClosest ? undefined : [shape]));

  const inUse = new Map<ObjectNode, ObjectShape[]>();
  for (const shape of objectsOf(value)) {
    const scores = members.map((member) => likeness(member, shape));
    const closest = members.filter((_, index) => scores[index] === Math.max(...scores));
    const fitting = members.filter((member) => fits(member, shape, closest.includes(member)));
    for (const member of closest.filter((one) => fitting.every((other) => other === one)))
      inUse.set(member, [...(inUse.get(member) ?? []), shape]);
  }
  return [...inUse];
}
