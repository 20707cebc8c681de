import { type FieldOptions, NO_OPTIONS } from '../declarations/field-options.js';
import { asBuiltIn, isModelClass } from '../declarations/target-kinds.js';
import { parseExpression } from '../expression/parse-expression.js';
import type { MappingIssue } from '../issues/issue.js';
import { Problem } from '../issues/problem.js';
import { nameOf } from '../values/class.js';
import { isObject } from '../values/kinds.js';
import { parsePath, type Path, samePath } from '../values/path.js';
import type {
  DeclaredMapping,
  Hook,
  Locator,
  RuleSource,
  TypeConverter,
  ValueFunction,
} from './declared-mapping.js';
import type { HookOptions } from './profile.js';
import type { BatchRule } from './rule-sources.js';

const UNDEFINED_SUBTYPE = new Problem(
  'undefined_target',
  'subtype() takes two classes. If one is undefined, a circular import has not finished loading it.',
);

const NOT_A_CONVERTER = new Problem(
  'invalid_option',
  "A mapping's converter() takes two types and a function or a converter's name, as in converter(Money, String, format).",
);
const TWO_CONVERTERS = new Problem(
  'duplicate',
  'Two converters of this mapping take the same type to the same target. Remove one.',
);

function areTypes(from: unknown, to: unknown): from is TypeConverter['from'] {
  const isTarget = typeof to === 'function' || asBuiltIn(to)?.kind === 'date-only';
  return typeof from === 'function' && isTarget;
}

export function typeConverterOf(
  from: unknown,
  to: unknown,
  convert: unknown,
): TypeConverter | undefined {
  return areTypes(from, to) && typeof convert === 'function'
    ? { from, to, convert: convert as ValueFunction }
    : undefined;
}

function toRuleSource(source: unknown): RuleSource | Problem {
  if (typeof source === 'function') return { kind: 'function', compute: source as ValueFunction };
  if (isObject(source) && source.kind === 'batch')
    return { kind: 'batch', batch: source as unknown as BatchRule };
  if (isObject(source)) {
    const expression = parseExpression(source.text);
    return expression instanceof Problem
      ? expression
      : { kind: 'expression', text: source.text as string, expression };
  }
  const path = parsePath(source);
  return path instanceof Problem ? path : { kind: 'path', path };
}

/** Records the rules of one mapping. Faults are collected, so that start-up reports them all. */
export class RulesRecorder {
  readonly #mapping: DeclaredMapping;
  readonly #faults: MappingIssue[];

  constructor(mapping: DeclaredMapping, faults: MappingIssue[]) {
    this.#mapping = mapping;
    this.#faults = faults;
  }

  field(destinations: string | readonly string[], second: unknown, third?: FieldOptions): this {
    const onlyOptions = isObject(second) && second.kind !== 'batch' && second.kind !== 'expression';
    const options = (onlyOptions ? second : third) ?? NO_OPTIONS;
    const source = onlyOptions ? undefined : toRuleSource(second);
    for (const text of Array.isArray(destinations) ? destinations : [destinations]) {
      const path = this.#parse(text);
      if (path === undefined) continue;
      if (source instanceof Problem) this.#fail(text, source);
      else if (
        source &&
        this.#mapping.rules.some((rule) => rule.source && samePath(rule.path, path))
      ) {
        this.#fail(text, new Problem('duplicate', 'The field has two rules. Keep one.'));
      } else this.#mapping.rules.push({ path, source, options });
    }
    return this;
  }

  ignore(...texts: string[]): this {
    return this.#collect(texts, this.#mapping.ignored);
  }

  ignoreSource(...texts: string[]): this {
    return this.#collect(texts, this.#mapping.hidden);
  }

  subtype(source: unknown, destination: unknown): this {
    if (!isModelClass(source) || !isModelClass(destination))
      return this.#fail('', UNDEFINED_SUBTYPE);
    if (this.#mapping.subtypes.some((subtype) => subtype.source === source)) {
      return this.#fail(
        '',
        new Problem('duplicate', `${nameOf(source)} is a subtype twice. Keep one.`),
      );
    }
    this.#mapping.subtypes.push({ source, destination });
    return this;
  }

  construct(call: Hook['call'], options?: HookOptions): this {
    this.#mapping.construct = toHook(call, 1, options);
    return this;
  }

  create(call: Hook['call'], options?: HookOptions): this {
    this.#mapping.create = toHook(call, 0, options);
    return this;
  }

  include(...texts: string[]): this {
    return this.#collect(texts, this.#mapping.included);
  }

  converter(from: unknown, to: unknown, convert: unknown): this {
    const { converters, converterNames } = this.#mapping;
    if ([...converters, ...converterNames].some((other) => other.from === from && other.to === to))
      return this.#fail('', TWO_CONVERTERS);
    const converter = typeConverterOf(from, to, convert);
    if (converter !== undefined) converters.push(converter);
    else if (areTypes(from, to) && typeof convert === 'string')
      converterNames.push({ from, to, name: convert });
    else this.#fail('', NOT_A_CONVERTER);
    return this;
  }

  before(call: Hook['call'], options?: HookOptions): this {
    this.#mapping.before.push(toHook(call, 0, options));
    return this;
  }

  after(call: Hook['call'], options?: HookOptions): this {
    this.#mapping.after.push(toHook(call, 1, options));
    return this;
  }

  static locate(rules: RulesRecorder, locate: Locator): void {
    rules.#mapping.locate = locate;
  }

  #collect(texts: readonly string[], into: Path[]): this {
    for (const text of texts) {
      const path = this.#parse(text);
      if (path?.some((segment) => typeof segment === 'number')) {
        this.#fail(
          text,
          new Problem('invalid_path', "Leave the index out: 'lines.price' covers every line."),
        );
      } else if (path !== undefined) into.push(path);
    }
    return this;
  }

  #parse(text: string): Path | undefined {
    const path = parsePath(text);
    if (path instanceof Problem) this.#fail('', path);
    else if (typeof path[0] !== 'string' || path.includes('__proto__')) {
      this.#fail(
        text,
        new Problem(
          'invalid_path',
          "The path must start with a field's name, and not name __proto__.",
        ),
      );
    } else return path;
    return undefined;
  }

  #fail(field: string, problem: Problem): this {
    const owner = nameOf(this.#mapping.destination);
    this.#faults.push(problem.at(field === '' ? owner : `${owner}.${field}`));
    return this;
  }
}

/** For mapping files, so that errors found at start-up point into the file. */
export function locateRules(rules: object, locate: Locator): void {
  if (rules instanceof RulesRecorder) RulesRecorder.locate(rules, locate);
}

/** A hook that does not take the source as a parameter needs nothing from it. */
function toHook(
  call: Hook['call'],
  sourcePosition: number,
  options: HookOptions | undefined,
): Hook {
  return { call, needs: options?.needs ?? (call.length > sourcePosition ? undefined : []) };
}
