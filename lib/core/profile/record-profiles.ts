import { asBuiltIn, isModelClass } from '../declarations/target-kinds.js';
import type { UserFunction } from '../expression/functions.js';
import { MapperConfigError } from '../issues/errors.js';
import { Problem } from '../issues/problem.js';
import { type Class, classOf, instantiate, nameOf } from '../values/class.js';
import { abandon, isThenable } from '../values/kinds.js';
import { checkOptions, MAPPING_CHECKS } from './check-options.js';
import {
  type Declarations,
  type DeclaredMapping,
  emptyDeclarations,
  noClauses,
  type ValueFunction,
} from './declared-mapping.js';
import type { MapperProfile, MappingBuilder, MappingOptions } from './profile.js';
import { RulesRecorder, typeConverterOf } from './rules-recorder.js';

/** A profile, a class of one that takes no arguments, or just its `configure` function. */
export type ProfileEntry =
  MapperProfile | (new () => MapperProfile) | ((maps: MappingBuilder) => void);

function badClass(call: string, value: unknown): Problem {
  return value === undefined
    ? new Problem(
        'undefined_target',
        `${call} was given undefined. A circular import has probably not finished loading the class; move the profile to a file of its own.`,
      )
    : new Problem(
        'invalid_target',
        `${call} takes a class; to() also takes mapOf() or recordOf().`,
      );
}

function destinationClass(destination: unknown): Class | undefined {
  const kind = asBuiltIn(destination)?.kind;
  if (kind === 'map' || kind === 'record') return kind === 'map' ? Map : Object;
  return isModelClass(destination) ? destination : undefined;
}

class Recorder {
  readonly #declared: Declarations;
  readonly #profile: string;

  constructor(declared: Declarations, profile: string) {
    this.#declared = declared;
    this.#profile = profile;
  }

  from(...given: [Class?]): { to(destination: unknown, options?: MappingOptions): RulesRecorder } {
    const [source] = given;
    const { mappings, faults } = this.#declared;
    const sourceIsBad = given.length > 0 && typeof source !== 'function';
    if (sourceIsBad) faults.push(badClass('from()', source).at(this.#profile));
    return {
      to: (target, options = {}) => {
        const destination = destinationClass(target);
        const mapping: DeclaredMapping = {
          source: source === Object ? undefined : source,
          destination: destination ?? Object,
          options,
          rules: [],
          converterNames: [],
          ...noClauses(),
        };
        const problems = checkOptions(options, MAPPING_CHECKS);
        faults.push(...problems.map((problem) => problem.at(nameOf(mapping.destination))));
        if (destination === undefined) faults.push(badClass('to()', target).at(this.#profile));
        else if (!sourceIsBad) mappings.push(mapping);
        return new RulesRecorder(mapping, faults);
      },
    };
  }

  converter(first: unknown, second: unknown, third?: ValueFunction): this {
    const { namedConverters, typeConverters, faults } = this.#declared;
    const forTypes = typeConverterOf(first, second, third);
    if (typeof first === 'string' && typeof second === 'function') {
      namedConverters.push({ name: first, forward: second as ValueFunction, back: third });
    } else if (forTypes !== undefined) {
      typeConverters.push(forTypes);
    } else {
      const message =
        'converter() takes two types and a function, or a name and one or two functions.';
      faults.push(
        new Problem(first && second ? 'invalid_option' : 'undefined_target', message).at(
          this.#profile,
        ),
      );
    }
    return this;
  }

  function(name: string, evaluate: UserFunction): this {
    this.#declared.functions.push({ name, evaluate });
    return this;
  }
}

function profileOf(entry: ProfileEntry): MapperProfile | undefined {
  if (typeof entry !== 'function')
    return typeof entry?.configure === 'function' ? entry : undefined;
  const isClass = typeof entry.prototype?.configure === 'function';
  return (isClass ? instantiate(entry) : { configure: entry }) as unknown as MapperProfile;
}

function record(entry: ProfileEntry, declared: Declarations): void {
  const owner = typeof entry === 'function' ? entry : classOf(Object(entry));
  const name = owner === Object ? '' : owner.name;
  const fail = (message: string, cause?: unknown): void => {
    declared.faults.push(new Problem('invalid_profile', message, cause).at(name));
  };
  try {
    const profile = profileOf(entry);
    if (profile === undefined)
      return fail(
        'A profile must have a configure(maps) method. If it is undefined, look for a circular import.',
      );
    const result: unknown = profile.configure(new Recorder(declared, name) as MappingBuilder);
    if (!isThenable(result)) return;
    abandon(result);
    fail('configure() must not be async. Load what it needs in a provider, and inject that.');
  } catch (error) {
    if (error instanceof MapperConfigError) declared.faults.push(...error.issues);
    else fail('The profile threw while it was built or configured. See the cause.', error);
  }
}

export function recordProfiles(entries: readonly ProfileEntry[]): Declarations {
  const declared = emptyDeclarations();
  for (const entry of entries) record(entry, declared);
  return declared;
}
