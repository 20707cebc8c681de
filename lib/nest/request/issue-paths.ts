import {
  type Class,
  isSet,
  NONE,
  parsePath,
  type Path,
  Problem,
  readKey,
  startsWith,
} from '../../core/door/helpers.js';
import {
  candidatesOf,
  JSON_NODE,
  PlanReader,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import { keysOfIssue } from '../../core/door/route-runner.js';
import type { MappingIssue } from '../../core/index.js';
import { RequestPlans } from './request-plans.js';
import type { Site } from './walker.js';

/** An issue that was not found by the engine has its path only as text. */
export function pathOfIssue(issue: MappingIssue): Path {
  const keys = keysOfIssue(issue) ?? parsePath(issue.path || '.');
  return keys instanceof Problem ? [issue.path] : keys;
}

/** Follows a path, which has the DTO's own names, through the data that it is about. */
export function locate(
  plans: RequestPlans,
  root: ValueNode,
  sent: unknown,
  path: Path,
  start: Site,
): Site {
  let [node, data, site]: [ValueNode, unknown, Site] = [root, sent, start];
  for (const step of path) {
    if (node.kind === 'either') node = plans.memberOf(node, data, 'name') ?? JSON_NODE;
    // One value may stand for a list.
    while (typeof step === 'string' && (node.kind === 'list' || node.kind === 'set'))
      node = node.item;
    const field = plans
      .fieldsOf(plans.planOf(node, data, 'name'))
      .find(({ plan }) => plan.name === step);
    site = { outer: site, key: field?.plan.key ?? step, field: field ?? site.field };
    node = field ? plans.nodeIn(field, data, 'name') : 'item' in node ? node.item : JSON_NODE;
    data = readKey(isSet(data) ? [...data] : data, step);
  }
  return site;
}

/** The DTO's path that fills a path of the entity, or undefined if nothing that a client sends does. */
export function pathInDto(
  reader: PlanReader,
  node: ValueNode,
  dto: Class | undefined,
  path: Path,
): Path | undefined {
  const start = path.findIndex((step) => typeof step === 'string');
  const rest = path.slice(start);
  for (const plan of start < 0 ? NONE : reader.plansInside(node, dto)) {
    const field = plan.fields.findLast((own) => startsWith(rest, own.path));
    if (field === undefined) continue;
    const { read } = field;
    if (read.kind === 'none' || (read.kind === 'match' && dto && read.expected.length === 0))
      return undefined;
    const source = candidatesOf(read).at(0)?.path;
    if (source === undefined) return path;
    const tail = pathInDto(
      reader,
      field.value,
      reader.sourceClassOf(plan, field),
      rest.slice(field.path.length),
    );
    return tail && [...path.slice(0, start), ...source, ...tail];
  }
  return path;
}
