import {
  classOf,
  expected,
  type Fields,
  isMap,
  isObject,
  isThenable,
  keysOf,
  nameOf,
  Problem,
  remember,
  type Segment,
} from '../../core/door/helpers.js';
import {
  type FieldPlan,
  type ObjectNode,
  type ObjectPlan,
  pathsReadBy,
  type PlanReader,
} from '../../core/door/plan-reader.js';
import { unwrapReference } from '../../core/door/rows.js';
import { MappingError } from '../../core/index.js';

// An envelope whose `at` was forgotten would go out as `{}`, or as the one name that it shares with
// the DTO. These checks tell it from a row that merely lacks fields.

/** An object with more of the target's fields than this is taken for a row without a further look. */
const MOST_SHARED_NAMES = 2;
const USUAL_DATA_KEYS = new Set(
  'data items result results rows records content docs nodes list entries payload'.split(' '),
);

/** A field that is read by name, with the first key of each path. Undefined is the source itself. */
interface NamedField {
  readonly field: FieldPlan;
  readonly heads: readonly (Segment | undefined)[];
}

const knownFields = new WeakMap<ObjectPlan, readonly NamedField[]>();

function namedFields(plan: ObjectPlan): readonly NamedField[] {
  return remember(knownFields, plan, () =>
    plan.fields
      .map((field) => ({ field, heads: pathsReadBy(field).map(([head]) => head) }))
      .filter(({ field, heads }) => heads.length > 0 || field.read.kind === 'match'),
  );
}

function hasHead(source: object, { heads }: NamedField): boolean {
  for (const head of heads) {
    if (head === undefined || (isMap(source) ? source.has(head) : head in source)) return true;
  }
  return false;
}

/** The quick test, by exact names. */
function hasFields(source: object, fields: readonly NamedField[], wanted: number): boolean {
  let missing = Math.min(wanted, fields.length);
  for (const field of fields) if (hasHead(source, field) && --missing === 0) return true;
  return missing === 0;
}

/** An object and how far it fits the target, by any spelling that the policies accept. */
class Fit {
  /** How many of the target's fields it has. */
  readonly count: number = 0;
  readonly readKeys = new Set<unknown>();
  readonly keys: string[];

  constructor(reader: PlanReader, plan: ObjectPlan, source: object) {
    this.keys = keysOf(source);
    for (const named of namedFields(plan)) {
      const { read } = named.field;
      const loose = read.kind === 'match' ? reader.candidatesAmong(read, this.keys) : [];
      const found = loose.map(({ path }) => path[0]).filter((key) => this.keys.includes(`${key}`));
      if (found.length > 0 || hasHead(source, named)) this.count++;
      for (const key of [...found, ...named.heads]) this.readKeys.add(key);
    }
  }
}

/** The key under which the source holds something that fits the target clearly better than it does. */
function findDataKey(
  reader: PlanReader,
  plan: ObjectPlan,
  source: Fields,
  outer: Fit,
): string | undefined {
  const wantsId = plan.fields.some(({ name }) => name === 'id');
  const hasId = 'id' in source || '_id' in source;
  // Own data only: a getter may be costly, or load a relation.
  return outer.keys.find((key) => {
    const part: unknown = Object.getOwnPropertyDescriptor(source, key)?.value;
    if (outer.readKeys.has(key) || !isObject(part)) return false;
    const isUsual = USUAL_DATA_KEYS.has(key);
    if (!isUsual && (hasId || !Array.isArray(part))) return false;
    const inner: unknown = Array.isArray(part) ? part[0] : part;
    if (inner === undefined) return isUsual && wantsId && !hasId;
    const lead = isUsual && !hasId ? 1 : 2;
    return isObject(inner) && new Fit(reader, plan, inner).count >= outer.count + lead;
  });
}

function refusal(plan: ObjectPlan, dataKey: string | undefined, count: number): MappingError {
  const name = nameOf(plan.node.type);
  const wanted =
    count === 0
      ? `a response with at least one field of ${name}`
      : `the fields of ${name} at the top of the response, not inside one of its keys`;
  // Any other key could be a value of the user's, which a message never holds.
  const at = dataKey !== undefined && USUAL_DATA_KEYS.has(dataKey) ? dataKey : 'items';
  const fix = `If it is an envelope, such as a page, name the data's path: @MapTo(Dto, { at: '${at}' }). To filter the envelope too, use genericOf(PageDto, { ${at}: [Dto] }).`;
  return new MappingError([expected(wanted, fix, 'response_shape').at('')]);
}

/** A `@Transform` may make its value from any other key of the source. */
function needsItsName(reader: PlanReader, plan: ObjectPlan, { read, name }: FieldPlan): boolean {
  if (read.kind !== 'match' && read.kind !== 'paths') return false;
  const declared = reader.modelOf(plan.destination).field(name);
  return (
    !declared.facts.transformer.transformsInput && !declared.facts.transformer.transformsOutput
  );
}

/** `whole`: the response. `row`: an item of a longer list. `lone row`: nothing beside it is known. */
type Place = 'whole' | 'row' | 'lone row';

function findFault(
  reader: PlanReader,
  node: ObjectNode,
  value: object,
  place: Place,
): MappingError | undefined {
  const source = unwrapReference(value);
  if (!isObject(source) || isThenable(source)) return undefined;
  const plan = reader.planFor(node, classOf(source));
  if (plan instanceof Problem) return undefined;
  const fields = namedFields(plan);
  const enough = place === 'whole' ? MOST_SHARED_NAMES + 1 : 1;
  if (hasFields(source, fields, enough)) return undefined;
  const isReadByName = fields.some(({ field }) => needsItsName(reader, plan, field));
  if (!isReadByName || reader.isDeclared(classOf(source), plan.destination)) return undefined;

  const fit = new Fit(reader, plan, source);
  if (fit.count >= enough || (isMap(source) ? source.size : fit.keys.length) === 0)
    return undefined;
  const dataKey = findDataKey(reader, plan, source, fit);
  const isWrong = dataKey !== undefined || (fit.count === 0 && place !== 'lone row');
  return isWrong ? refusal(plan, dataKey, fit.count) : undefined;
}

export function checkObject(reader: PlanReader, node: ObjectNode, value: object): void {
  const fault = node.converters.length === 0 && findFault(reader, node, value, 'whole');
  if (fault) throw fault;
}

/** A list is refused only if none of its objects could be a row. */
export function checkRows(reader: PlanReader, node: ObjectNode, rows: readonly unknown[]): void {
  if (node.converters.length > 0) return;
  let first: MappingError | undefined;
  for (const row of rows) {
    if (!isObject(row)) continue;
    const fault = findFault(reader, node, row, rows.length > 1 ? 'row' : 'lone row');
    if (fault === undefined) return;
    first ??= fault;
  }
  if (first !== undefined) throw first;
}
