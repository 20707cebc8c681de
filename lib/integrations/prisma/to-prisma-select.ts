import { CALL_CHECKS, checkOptions, TEXTS } from '../../core/door/declarations.js';
import { type Fields, refuseAny } from '../../core/door/helpers.js';
import { PlanReader } from '../../core/door/plan-reader.js';
import type { Projection } from '../../core/door/rows.js';
import { type MapOptions, type Mapper, MapperConfigError, type Target } from '../../core/index.js';
import { schemalessModel } from './schemaless-model.js';

/** The options of the mapping call, and what Prisma cannot tell the mapper. */
export interface PrismaSelectOptions extends MapOptions {
  /** The source paths of Json columns that the target reads into. They would be taken for relations. */
  readonly json?: readonly string[];
}

const CHECKS = { ...CALL_CHECKS, json: TEXTS };

function cannotTell(path: readonly string[], message: string): MapperConfigError {
  return new MapperConfigError([{ path: path.join('.'), code: 'missing_needs', message }]);
}

function argumentsFor(members: [string, Projection][], path: readonly string[]): Fields {
  return Object.fromEntries(
    members.map(([key, inner]) => [key, argumentFor(inner, [...path, key])]),
  );
}

function argumentFor({ members, whole, isColumn }: Projection, path: readonly string[]): unknown {
  if (isColumn || members.size === 0) return true;
  if (!whole) return { select: argumentsFor([...members], path) };

  // `include` gives every column, and refuses to have one named.
  const others = [...members].filter(([, inner]) => !inner.isColumn);
  const unclear = others.find(([, inner]) => inner.members.size === 0);
  if (unclear !== undefined) {
    throw cannotTell(
      [...path, unclear[0]],
      `All of '${path.join('.')}' is needed, and with no schema it is not known whether this is one of its columns or a relation. In \`needs\`, list the columns of '${path.join('.')}' instead of all of it; or, if it is a Json column, name it in the option \`json\`.`,
    );
  }
  return others.length === 0 ? true : { include: argumentsFor(others, path) };
}

/**
 * The `select` for all that mapping to the target reads. Give it the options of the mapping call.
 * @example prisma.order.findMany({ select: toPrismaSelect(mapper, OrderDto) })
 * @throws MapperConfigError where it cannot tell what a rule reads
 */
export function toPrismaSelect<Select extends object = object>(
  mapper: Mapper,
  target: Target,
  options: PrismaSelectOptions = {},
): NoInfer<Select> {
  refuseAny(checkOptions(options, CHECKS));
  const { json = [], ...call } = options;
  const { members, whole } = PlanReader.of(mapper).project(schemalessModel(json), target, call);
  if (whole || members.size === 0) {
    throw cannotTell(
      [],
      `A select must name its columns, and this target reads ${whole ? 'the whole row' : 'none'}. List them in a field's \`needs\`, or query with no select.`,
    );
  }
  return argumentsFor([...members], []) as Select;
}
