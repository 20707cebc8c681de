import {
  type Class,
  type Fields,
  instantiate,
  isDate,
  isNil,
  isObject,
  isSet,
  NONE,
  readKey,
  remember,
} from '../../../core/door/helpers.js';
import { hasStep, type ObjectPlan, type ValueNode } from '../../../core/door/plan-reader.js';
import {
  type Constraint,
  constraintsOf,
  type PropertyConstraints,
} from '../../../core/door/route-runner.js';
import { isWritable, type RequestField } from '../../routes/request-fields.js';
import type { RequestMapping } from '../../routes/request-metadata.js';
import { pipesFor, validatorOptionsOf } from '../../routes/request-pipes.js';
import { type Fault, MOST_FAULTS } from '../refusal.js';
import type { RequestPlans } from '../request-plans.js';
import type { RequestScope } from '../request-scope.js';
import { type Site, siteOf, Walker } from '../walker.js';

// The mapper converts after the validators, and must not make a value that they refuse. Yet most of
// them describe what is sent: `@IsDateString` is not fooled by the Date that its string becomes.
// So a validator is asked again only where the conversion can have got a value past it.

/** These let any other spelling pass of what they refuse: '13' for 13, or a blank for null. */
const BLIND_TO_SPELLING = new Set<unknown>([
  'notEquals',
  'isNotIn',
  'isNotEmpty',
  'isDefined',
  'arrayNotContains',
  'arrayUnique',
  'arrayMinSize',
]);
const NO_PIPE: Fields = {};

/** What `ValidationPipe` did with an object. `missed`: it would have validated it, but for a conversion. */
type Coverage = 'validated' | 'missed' | 'unknown';

function anyValue(
  seen: unknown,
  made: unknown,
  test: (seen: unknown, made: unknown) => boolean,
): boolean {
  if (seen === made) return false;
  return Array.isArray(seen) && Array.isArray(made)
    ? made.some((item, index) => anyValue(seen[index], item, test))
    : test(seen, made);
}

function isTrimmed(seen: unknown, made: unknown): boolean {
  return typeof seen === 'string' && made === seen.trim();
}

/** `@Type` shows validators 0 for a blank, and true for 'false'. */
function isReadOtherwise(_seen: unknown, made: unknown): boolean {
  return made === null || typeof made === 'boolean';
}

/** The object as a pipe shows it to validators, which may call its methods or read its initial values. */
function asInstance(type: Class, data: object): Fields {
  const properties = Object.getOwnPropertyDescriptors(data);
  try {
    return Object.defineProperties(instantiate(type), properties);
  } catch {
    return Object.create(type.prototype as object, properties) as Fields;
  }
}

/** A validator that throws has not accepted the value. */
async function accepts(
  { judge, each, constraints }: Constraint,
  object: Fields,
  property: string,
): Promise<boolean> {
  const value = object[property];
  const given = { targetName: object.constructor.name, property, object, value, constraints };
  try {
    for (const item of each && (Array.isArray(value) || isSet(value)) ? value : [value])
      if (!(await judge().validate(item, given))) return false;
    return true;
  } catch {
    return false;
  }
}

/** Whether a pipe with these options asks one of a property's validators, or with none its `@ValidateNested`. */
function applies(
  all: PropertyConstraints,
  one: Constraint | undefined,
  object: Fields,
  name: string,
  options: Fields,
): boolean {
  const value = object[name];
  const isSkipped =
    options.skipMissingProperties ||
    (value === null ? options.skipNullProperties : options.skipUndefinedProperties);
  if (isNil(value) && (all.skipsNil || (isSkipped && !one?.isAboutPresence))) return false;
  try {
    return [...all.conditions, one?.validateIf].every((holds) => !holds || holds(object, value));
  } catch {
    // It was written for the values as they are sent.
    return false;
  }
}

async function isFooled(
  validator: Constraint,
  name: string,
  before: Fields,
  after: Fields,
  coverage: Coverage,
): Promise<boolean> {
  const [seen, made] = [before[name], after[name]];
  const judgesResult =
    seen !== made && (BLIND_TO_SPELLING.has(validator.name) || anyValue(seen, made, isTrimmed));
  const sawNeither =
    coverage === 'missed' || (coverage === 'validated' && anyValue(seen, made, isReadOtherwise));
  if ((!judgesResult && !sawNeither) || (await accepts(validator, after, name))) return false;
  if (seen === made || (judgesResult && coverage !== 'unknown')) return true;
  return (await accepts(validator, before, name)) ? judgesResult : sawNeither;
}

/** Gives the validated data with the values that the mapper converted, but with no field dropped, filled in or parsed. The twin is the DTO. */
class ConvertedView extends Walker {
  protected override readonly skipsUnchanged: boolean = true;

  override value(node: ValueNode, before: unknown, site: Site, after?: unknown): unknown {
    if (before === after || isNil(before) || after === undefined) return before;
    if (isDate(before) && isDate(after) && before.getTime() === after.getTime()) return before;
    const made = isSet(after) ? [...after] : after;
    if (!isObject(before) || !isObject(made)) return made;
    if (!Array.isArray(made)) return this.inside(node, before, site, made);
    // One value may have become a list of one. A Set has dropped the repeated items, so positions no longer match.
    if (!Array.isArray(before)) return this.inside(node, before, site, made[0]);
    return made.length === before.length ? this.inside(node, before, site, made) : made;
  }

  protected override field(
    { plan }: RequestField,
    node: ValueNode,
    before: unknown,
    site: Site,
    after: unknown,
  ): unknown {
    // What `parse` or a setter makes of a value is the application's own doing.
    const isKept =
      before === after || plan.write !== 'assign' || !isWritable(plan) || hasStep(plan, 'parse');
    return isKept ? before : this.value(node, before, site, after);
  }
}

const constraintsByOptions = new WeakMap<
  Fields,
  WeakMap<Class, ReadonlyMap<string, PropertyConstraints>>
>();

/** Walks the data as it was validated and as it was converted, for one pipe. */
class SecondLook extends Walker {
  readonly #questions: { readonly site: Site; readonly ask: () => Promise<boolean> }[] = [];
  #coverage: Coverage;

  constructor(
    plans: RequestPlans,
    private readonly options: Fields,
  ) {
    super(plans, 'name');
    this.#coverage = options === NO_PIPE ? 'unknown' : 'validated';
  }

  override value(node: ValueNode, before: unknown, site: Site, after?: unknown): unknown {
    const mayDiffer =
      isObject(before) && isObject(after) && (before !== after || this.#coverage === 'missed');
    return mayDiffer ? this.inside(node, before, site, after) : before;
  }

  protected override object(
    _node: ValueNode,
    plan: ObjectPlan,
    before: Fields,
    outer: Site,
    after: Fields,
  ): unknown {
    const { plans, options } = this;
    const type = plan.destination;
    const byName = remember(
      remember(constraintsByOptions, options, () => new WeakMap()),
      type,
      () => constraintsOf(type, options),
    );
    const [seen, made] = [before, after].map((data) =>
      byName.size === 0 ? data : asInstance(type, data),
    );
    const coverage = this.#coverage;
    for (const field of plans.fieldsOf(plan)) {
      const { name, key } = field.plan;
      const [all, site] = [byName.get(name), { outer, key, field }];
      const coverageOf = (one?: Constraint): Coverage | undefined => {
        if (all === undefined || !applies(all, one, made, name, options)) return undefined;
        return coverage === 'validated' && !applies(all, one, seen, name, options)
          ? 'missed'
          : coverage;
      };
      for (const validator of all?.constraints ?? NONE) {
        const covered = coverageOf(validator);
        if (covered === 'missed' || (covered && seen[name] !== made[name]))
          this.#questions.push({ site, ask: () => isFooled(validator, name, seen, made, covered) });
      }
      this.#coverage = (all?.nestedMessage && coverageOf()) ?? 'unknown';
      this.value(
        plans.nodeIn(field, before, 'name'),
        readKey(before, name),
        site,
        readKey(after, name),
      );
    }
    this.#coverage = coverage;
    return before;
  }

  async ask(): Promise<Fault[]> {
    let refused: Site | undefined;
    for (const { site, ask } of this.#questions)
      if (site !== refused && this.faults.length < MOST_FAULTS && (await ask()))
        this.refuse((refused = site), 'a value that the field allows');
    return this.faults;
  }
}

/** The fields that passed their validators in `validated`, and would not in the DTO that was made of it. */
export async function fooledValidators(
  scope: RequestScope,
  mapping: RequestMapping,
  validated: unknown,
  dto: unknown,
): Promise<Fault[]> {
  const { plans, host, context } = scope;
  const [node, site] = [scope.nodeOf(mapping), siteOf(mapping)];
  const converted = new ConvertedView(plans, 'name').value(node, validated, site, dto);
  if (converted === validated) return [];
  const route = { controller: context.getClass(), handler: context.getHandler() };
  const pipes = validatorOptionsOf(pipesFor(host.modules, route, mapping));
  for (const options of pipes.length > 0 ? pipes : [NO_PIPE]) {
    const look = new SecondLook(plans, options);
    look.value(node, validated, site, converted);
    const faults = await look.ask();
    if (faults.length > 0) return faults;
  }
  return [];
}
