import { BadRequestException } from '@nestjs/common';
import { type Path, Problem } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  isVisible,
  objectNodesIn,
  type PlanReader,
  Selection,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import type { MapOptions } from '../../core/index.js';

const LONGEST_LIST = 4_000;
const MOST_FIELDS = 200;
const LONGEST_NAME_SHOWN = 100;

/** The place that `fieldsAt` names, and the fields beside the way to it. */
export interface FieldsStart {
  readonly path: Path;
  readonly nodes: readonly ValueNode[];
  readonly beside: readonly Path[];
}

export function fieldsStart(reader: PlanReader, root: ValueNode, path: Path): FieldsStart {
  let nodes = [root];
  const beside: Path[] = [];
  for (const [step, name] of path.entries()) {
    const fields: FieldPlan[] = nodes
      .flatMap(objectNodesIn)
      .flatMap((node) => reader.likelyPlans(node))
      .flatMap((plan) => plan.fields);
    for (const field of fields)
      if (field.path[0] !== name) beside.push([...path.slice(0, step), field.path[0]]);
    nodes = fields.filter((field) => field.name === name).map(({ value }) => value);
  }
  return { path, nodes, beside };
}

/** The paths that a client asks for. A hidden name gets the same answer as one that does not exist. */
export function requestedFields(
  reader: PlanReader,
  entry: ReturnType<PlanReader['resolve']>,
  start: FieldsStart,
  options: MapOptions,
  param: string,
  given: unknown,
  byKey: boolean,
): Path[] | undefined {
  const lists: unknown[] = [given ?? []].flat();
  if (!lists.every((list) => typeof list === 'string'))
    throw new BadRequestException([`${param}: Expected names with commas between them`]);
  const text = lists.join(',');
  const names =
    text.length > LONGEST_LIST
      ? undefined
      : new Set(
          text
            .split(',')
            .map((name) => name.trim())
            .filter(Boolean),
        );
  if (names === undefined || names.size > MOST_FIELDS) {
    throw new BadRequestException([
      `${param}: Expected at most ${MOST_FIELDS} names and ${LONGEST_LIST} characters`,
    ]);
  }
  if (names.size === 0) return undefined;

  const allowed = entry.select(options);
  const paths = [...names].map((name) => {
    const isShown = (field: FieldPlan): boolean => field.sent && isVisible(field, options);
    const inner = start.nodes
      .map((node) => reader.findDestinationPath(node, name, isShown, byKey))
      .find((found): found is Path => !(found instanceof Problem));
    const path = inner && [...start.path, ...inner];
    const isHidden =
      path === undefined || (allowed instanceof Selection && allowed.at(path) === undefined);
    return isHidden ? `${param}: There is no field '${name.slice(0, LONGEST_NAME_SHOWN)}'` : path;
  });
  const messages = paths.filter((path) => typeof path === 'string');
  if (messages.length > 0) throw new BadRequestException(messages);
  return paths as Path[];
}
