import type { Engine } from '../engine/engine.js';
import { MapperConfigError } from '../issues/errors.js';
import { Problem } from '../issues/problem.js';
import { describeRead, describeValue } from '../plan/describe.js';
import {
  type FieldPlan,
  hasStep,
  type Intent,
  type ObjectPlan,
  pathsOf,
  type Step,
  type VersionRange,
} from '../plan/plan.js';
import type { Planner } from '../planner/planner.js';
import { type Class, nameOf } from '../values/class.js';
import { formatPath, parsePath, type Path } from '../values/path.js';

/** Where one field is read from, what it becomes, and what can hide it. */
export interface FieldExplanation {
  /** The destination path. */
  readonly name: string;
  /** The key in plain output, where it is not the name. */
  readonly key?: string;
  /** The source paths, best first and joined by ` | `, or an expression. Undefined when nothing is read. */
  readonly from: string | undefined;
  /** The rule or policy that found the source, or why there is none. */
  readonly via: string;
  /** The target, after the converter if there is one. */
  readonly conversion: string;
  /** What limits who sees the field: its groups and versions, `when`, `@Exclude`. */
  readonly conditions: readonly string[];
}

/** What `mapper.explain()` gives. Print it with `toString()`. */
export interface Explanation {
  /** One entry for each field of the destination. */
  readonly fields: readonly FieldExplanation[];
  /** The source class's fields that nothing is known to read. */
  readonly unused: readonly string[];
  /** The generated function. */
  readonly code: string;
  /** The fields as a table. */
  toString(): string;
}

/** The source paths that a field is known to read. */
export function pathsReadBy({ read, needs = [], inclusions }: FieldPlan): Path[] {
  const listed = needs.map(parsePath).filter((path): path is Path => !(path instanceof Problem));
  return [...pathsOf(read), ...listed, ...inclusions.map(({ path }) => path)];
}

function describeStep(step: Step): string[] {
  switch (step.kind) {
    case 'convert':
      return [step.name === undefined ? 'converter' : `converter '${step.name}'`];
    case 'parse':
      return ['parse'];
    case 'transform':
      return step.transforms.map(() => '@Transform');
    case 'wrap items':
      return [`references by ${step.key}`];
    case 'objects only':
    case 'spare':
    case 'reference':
    case 'null if empty':
    case 'column':
      return [];
  }
}

function describeRange({ since, until }: VersionRange): string {
  return [since && `since version ${since}`, until && `until version ${until}`]
    .filter(Boolean)
    .join(', ');
}

/** The transforms that run once the DTO is filled belong to the plan that sends it. */
function stepsOf(planner: Planner, plan: ObjectPlan, field: FieldPlan): readonly Step[] {
  if (plan.node.intent !== 'send' || !plan.needsInstance) return field.steps;
  const sent = planner.outputOf(plan).fields.find(({ name }) => name === field.name);
  return [...field.steps, ...(sent?.steps ?? [])];
}

export function explainField(
  planner: Planner,
  plan: ObjectPlan,
  field: FieldPlan,
): FieldExplanation {
  const { name, key, read, value, groups, versions, when, sent, inclusions } = field;
  const steps = stepsOf(planner, plan, field);
  const isUnfilled =
    read.kind === 'match' &&
    plan.unmapped.some(({ path }) => path === `${nameOf(plan.destination)}.${name}`);
  const isShared = hasStep(field, 'reference') && !steps.some(({ kind }) => kind === 'transform');
  const own = isUnfilled ? { from: undefined, via: 'unmapped' } : describeRead(read);
  const included = inclusions.map(({ path }) => formatPath([...path, name]));
  const byType =
    'converters' in value ? value.converters.map(({ from }) => `converter for ${from.name}`) : [];
  return {
    name,
    ...(key !== name && { key }),
    ...own,
    ...(included.length > 0 && {
      from: [own.from ?? [], included].flat().join(' | '),
      via: `${own.via}, then include`,
    }),
    conversion: [
      steps.flatMap(describeStep),
      byType,
      isShared ? 'by reference' : describeValue(value),
    ]
      .flat()
      .join(', then '),
    conditions: [
      ...groups.map((anyOf) => `groups: ${anyOf.join(' or ')}`),
      ...versions.map(describeRange),
      ...(when.length > 0 ? ['when'] : []),
      ...(sent || read.kind === 'none' ? [] : ['not sent']),
    ],
  };
}

export function unusedKeys(planner: Planner, plan: ObjectPlan): string[] {
  const read = new Set<unknown>();
  const plans = new Set([plan]);
  for (const { fields } of plans) {
    for (const field of fields) {
      for (const path of pathsReadBy(field)) {
        read.add(path[0]);
        // A field that reads `'.'` uses whatever its own class reads.
        const inner =
          path.length === 0 &&
          field.value.kind === 'object' &&
          planner.planFor(field.value, plan.source);
        if (inner && !(inner instanceof Problem)) plans.add(inner);
      }
    }
  }
  return planner.models.look(plan.source).keys.filter((key) => !read.has(key));
}

function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

export function planOfPair(
  engine: Engine,
  source: Class,
  target: Class,
  mapId?: string,
  intent: Intent = 'map',
): ObjectPlan {
  const { node, problems } = engine.targets.find(target, intent, { from: source, mapId });
  const objectNode = node.kind === 'map' || node.kind === 'record' ? node.rules : node;
  const plan =
    problems.at(0) ??
    (objectNode?.kind === 'object'
      ? engine.planner.planFor(objectNode, source)
      : new Problem('invalid_target', 'Expected a class as the target.'));
  if (plan instanceof Problem) throw new MapperConfigError([plan.at('')]);
  if (plan.faults.length > 0) throw new MapperConfigError(plan.faults);
  return plan;
}

export function explain(engine: Engine, source: Class, target: Class, mapId?: string): Explanation {
  // Transforms, keys and one-way decorators show only in what is sent.
  const sent = planOfPair(engine, source, target, mapId, 'send');
  const plan = sent.isReverse ? planOfPair(engine, source, target, mapId) : sent;
  const fields = plan.fields.map((field) => explainField(engine.planner, plan, field));
  const unused = unusedKeys(engine.planner, plan);
  const rows = fields.map(({ name, key, from, via, conversion, conditions }) => [
    key === undefined ? name : `${name} (as ${key})`,
    from ?? '-',
    via,
    conversion,
    conditions.join('; '),
  ]);
  const lines = [
    `${nameOf(source)} -> ${nameOf(plan.destination)}`,
    ...table([['field', 'from', 'via', 'conversion', 'conditions'], ...rows]),
    ...(unused.length > 0 ? [`unused: ${unused.join(', ')}`] : []),
  ];
  const explanation = { fields, unused, code: engine.compiler.show(plan) };
  return Object.defineProperty(explanation, 'toString', { value: () => lines.join('\n') });
}
