import { isValidateNested } from '../../core/door/declarations.js';
import {
  type Class,
  type Fields,
  instantiate,
  isObject,
  type Path,
  readKey,
} from '../../core/door/helpers.js';
import type { ValueNode } from '../../core/door/plan-reader.js';
import type { RequestMapping } from '../routes/request-metadata.js';
import { pipesFor, validatorOptionsOf } from '../routes/request-pipes.js';
import { convertedView } from './converted-view.js';
import { pathOf } from './parameter-value.js';
import { type Fault, faultAt, MOST_FAULTS } from './refusal.js';
import { mapItems, type RequestPlans } from './request-plans.js';
import type { RequestScope } from './request-scope.js';
import { accepts, applies, type Validator, validatorsOf } from './validator-store.js';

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

async function isFooled(
  validator: Validator,
  before: Fields,
  after: Fields,
  coverage: Coverage,
): Promise<boolean> {
  const [seen, made] = [before[validator.propertyName], after[validator.propertyName]];
  const judgesResult =
    seen !== made && (BLIND_TO_SPELLING.has(validator.name) || anyValue(seen, made, isTrimmed));
  const sawNeither =
    coverage === 'missed' || (coverage === 'validated' && anyValue(seen, made, isReadOtherwise));
  if ((!judgesResult && !sawNeither) || (await accepts(validator, after))) return false;
  if (seen === made || (judgesResult && coverage !== 'unknown')) return true;
  return (await accepts(validator, before)) ? judgesResult : sawNeither;
}

/** Walks the data as it was validated and as it was converted, for one pipe. */
class SecondLook {
  readonly #questions: { readonly path: Path; readonly ask: () => Promise<boolean> }[] = [];

  constructor(
    private readonly plans: RequestPlans,
    private readonly options: Fields,
  ) {}

  visit(node: ValueNode, before: unknown, after: unknown, path: Path, coverage: Coverage): void {
    if (!isObject(before) || !isObject(after)) return;
    if (before === after && coverage !== 'missed') return;
    const { plans, options } = this;
    const isContainer = mapItems(node, before, (item, value, key) =>
      key === undefined
        ? this.visit(item, value, after, path, coverage)
        : this.visit(item, value, readKey(after, key), [...path, key], coverage),
    );
    const plan = isContainer ? undefined : plans.planOf(node, before, 'name');
    if (plan === undefined) return;
    const validators = validatorsOf(plan.destination, options);
    const [seen, made] = [before, after].map((data) =>
      validators.length === 0 ? data : asInstance(plan.destination, data),
    );
    for (const { name, key, value } of plan.fields) {
      const own = validators.filter(({ propertyName }) => propertyName === name);
      const inner = [...path, key];
      let inside: Coverage = 'unknown';
      for (const validator of own) {
        const isNested = isValidateNested(validator);
        if (!(isNested || validator.constraintCls) || !applies(validator, own, made, options))
          continue;
        const wasSkipped = coverage === 'validated' && !applies(validator, own, seen, options);
        const covered = wasSkipped ? 'missed' : coverage;
        if (isNested) inside = covered;
        else if (covered === 'missed' || seen[name] !== made[name])
          this.#questions.push({
            path: inner,
            ask: () => isFooled(validator, seen, made, covered),
          });
      }
      this.visit(value, readKey(before, name), readKey(after, name), inner, inside);
    }
  }

  async faults(): Promise<Fault[]> {
    const found = new Set<Path>();
    for (const { path, ask } of this.#questions)
      if (found.size < MOST_FAULTS && !found.has(path) && (await ask())) found.add(path);
    return [...found].map((path) => faultAt(path, 'a value that the field allows'));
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
  const node = scope.nodeOf(mapping);
  const converted = convertedView(plans, node, validated, dto);
  if (converted === validated) return [];
  const route = { controller: context.getClass(), handler: context.getHandler() };
  const pipes = validatorOptionsOf(pipesFor(host.modules, route, mapping));
  for (const options of pipes.length > 0 ? pipes : [NO_PIPE]) {
    const look = new SecondLook(plans, options);
    const coverage = options === NO_PIPE ? 'unknown' : 'validated';
    look.visit(node, validated, converted, pathOf(mapping), coverage);
    const faults = await look.faults();
    if (faults.length > 0) return faults;
  }
  return [];
}
