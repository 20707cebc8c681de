import { type Class, formatPath, hasFields, isMap, readKey } from '../../core/door/helpers.js';
import {
  candidatesOf,
  type FieldPlan,
  type ObjectPlan,
  type PlanReader,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import { joinPaths } from './refusal.js';
import type { RequestPlans } from './request-plans.js';

const INDEXES = /^(?:\[\d+\])+/;
const INDEX = /^\[(\d+)\]/;

/** Where an issue lies. */
export interface Place {
  /** With the client's keys. */
  readonly path: string;
  /** The innermost field on the way. */
  readonly owner?: { readonly plan: ObjectPlan; readonly field: FieldPlan };
}

function startsWithKey(path: string, key: string): boolean {
  return path.startsWith(key) && /^(?:$|[.[])/.test(path.slice(key.length, key.length + 1));
}

function after(path: string, head: string): string {
  return path.slice(head.length).replace(/^\./, '');
}

/** A dictionary's key may hold dots and brackets, so the data says where it ends. */
function entryKeyIn(path: string, dictionary: unknown): string | undefined {
  const keys = isMap(dictionary)
    ? [...dictionary.keys()].map(String)
    : Object.keys(hasFields(dictionary) ? dictionary : {});
  return keys.find((key) => startsWithKey(path, key));
}

/** Follows an issue's path, which has the DTO's own names, through the data that caused it. */
export function locate(plans: RequestPlans, root: ValueNode, sent: unknown, path: string): Place {
  let [node, data, rest, place]: [ValueNode, unknown, string, Place] = [
    root,
    sent,
    path,
    { path: '' },
  ];
  while (rest !== '') {
    if (node.kind === 'list' || node.kind === 'set') {
      const [head = '', index] = INDEX.exec(rest) ?? [];
      place = { ...place, path: place.path + head };
      [node, data, rest] = [node.item, head ? readKey(data, +index) : data, after(rest, head)];
    } else if (node.kind === 'map' || node.kind === 'record') {
      const key = entryKeyIn(rest, data);
      if (key === undefined) break;
      place = { ...place, path: joinPaths(place.path, key) };
      [node, data, rest] = [node.item, readKey(data, key), after(rest, key)];
    } else {
      const plan = plans.planOf(node, data, 'name');
      const field = plan?.fields.find(({ name }) => startsWithKey(rest, name));
      if (plan === undefined || field === undefined) break;
      place = { path: joinPaths(place.path, field.key), owner: { plan, field } };
      [node, data, rest] = [field.value, readKey(data, field.name), after(rest, field.name)];
    }
  }
  return { ...place, path: joinPaths(place.path, rest) };
}

/** The DTO's path that fills a path of the entity, or undefined if nothing that a client sends does. */
export function pathInDto(
  reader: PlanReader,
  node: ValueNode,
  dto: Class | undefined,
  path: string,
): string | undefined {
  const indexes = INDEXES.exec(path)?.[0] ?? '';
  const rest = after(path, indexes);
  for (const plan of reader.plansInside(node, dto)) {
    const field = plan.fields.findLast(({ name }) => startsWithKey(rest, name));
    if (field === undefined) continue;
    const { read } = field;
    if (read.kind === 'none' || (read.kind === 'match' && dto && read.expected.length === 0))
      return undefined;
    const source = candidatesOf(read).at(0)?.path;
    if (source === undefined) return path;
    const inner = reader.sourceClassOf(plan, field);
    const tail = pathInDto(reader, field.value, inner, after(rest, field.name));
    return tail === undefined ? tail : joinPaths(joinPaths(indexes, formatPath(source)), tail);
  }
  return path;
}
