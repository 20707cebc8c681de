import { type ClassField, isGetterOnly, reflectedTypeOf } from '../../fields/class-field.js';
import { isExcluded } from '../../fields/class-model.js';
import { asBuiltIn } from '../../fields/target-kinds.js';
import { settingsIn } from '../../convert/settings.js';
import type { FieldOptions } from '../../fields/field-options.js';
import type { MappingIssue } from '../../issues/issue.js';
import { Problem } from '../../issues/problem.js';
import { checkOptions, FIELD_CHECKS } from '../../profile/check-options.js';
import { nameOf } from '../../values/class.js';
import { formatPath, parsePath, type Path } from '../../values/path.js';
import { reverseNode } from '../reverse/reverse-nodes.js';
import { followDestination, holdsJson, INSIDE_JSON } from './dotted-path.js';
import {
  converterOf,
  effectsOn,
  fieldPlan,
  ignoredField,
  isOptions,
  scopeInside,
  visibility,
  writeOf,
} from './build-field.js';
import { entityTarget, targetOf } from '../target/find-target.js';
import { overlayOptions } from '../mapping/inherit-rules.js';
import { type FieldPlan, type Read, type ScopeEntry, type ValueNode } from '../../plan/plan.js';
import { sameNameFieldPlanner } from './same-name-fields.js';
import { type MappingParts, ReadsPlanner } from '../read/build-read.js';
import type { PlanningContext } from '../planning-context.js';
import type { SourceField } from '../reverse/source-fields.js';
import { nodeFor, UNTYPED } from '../target/build-node.js';

const SHARED_HOLDER = new Problem(
  'invalid_option',
  'A dotted rule cannot write inside a `byReference` field, as that would change the source. Drop one of the two.',
);

/** Plans each destination field of one mapping. */
export class FieldsPlanner {
  readonly faults: MappingIssue[] = [];
  readonly #reads: ReadsPlanner;
  readonly #dotted: Path[];
  readonly #scope: ScopeEntry[];

  constructor(
    private readonly context: PlanningContext,
    private readonly parts: MappingParts,
  ) {
    const { node, rules } = parts;
    this.#reads = new ReadsPlanner(context, parts, (name, problem) => this.#report(name, problem));
    const dottedRules = [...rules.fields.values()].filter(({ path }) => path.length > 1);
    const written = [
      ...this.#reads.inversions.rules.values(),
      ...dottedRules.filter((rule) => rule.source),
    ];
    this.#dotted = [
      ...new Map(written.map(({ path }) => [formatPath(path), path])).values(),
    ].filter((path) => path.length > 1);
    this.#scope = [
      ...node.scope,
      ...rules.ignored.map((path): ScopeEntry => ({ path, effect: 'ignore' })),
      ...dottedRules
        .filter((rule) => !rule.source)
        .map(({ path, options }) => ({ path, effect: options })),
      ...this.#dotted
        .filter((path) => path.every((key) => typeof key === 'string'))
        .map((path): ScopeEntry => ({ path, effect: 'skip' })),
    ];
  }

  plan(): FieldPlan[] {
    const { fields, rules } = this.parts;
    const planPlain =
      this.#scope.length + this.#dotted.length === 0
        ? sameNameFieldPlanner(this.context, this.parts)
        : undefined;
    const own = Array.from(fields.values(), (field) => planPlain?.(field) ?? this.#ownField(field));
    for (const { path, effect } of this.#scope.slice(this.parts.node.scope.length)) {
      const head = fields.get(path[0] as string);
      if (head === undefined || path.length === 1 || effect === 'skip') continue;
      const options = overlayOptions(head.options, rules.fields.get(head.name)?.options);
      const followed = followDestination(this.context, head, options, path, {
        inverted: false,
        namesOnly: true,
      });
      if (followed instanceof Problem) this.#report(formatPath(path), followed);
    }
    // An id decides which object a holder is, so it is written before the holder's other fields.
    const idsFirst = this.#dotted.toSorted(
      (a, b) => Number(b.at(-1) === 'id') - Number(a.at(-1) === 'id'),
    );
    return [...own, ...idsFirst.flatMap((path) => this.#dottedField(path, own) ?? [])];
  }

  #ownField(field: ClassField): FieldPlan {
    const { node, model, rules, source } = this.parts;
    const { name } = field;
    const path = [name];
    const effects = effectsOn(this.#scope, name);
    if (field.ignored || effects.includes('ignore')) {
      return ignoredField(name);
    }
    const rule = rules.fields.get(name);
    const declared = overlayOptions(field.options, rule?.options);
    const outer = effects.filter(isOptions);
    const own = outer.reduce(overlayOptions, declared);
    const constructs = rules.construct !== undefined;
    const write = writeOf(field, own, constructs);
    const target = targetOf(this.context, field, own);
    const isHolder = this.#dotted.some((dotted) => dotted[0] === name);
    const isAssembled =
      target === undefined &&
      this.#dotted.some((dotted) => dotted[0] === name && typeof dotted[1] === 'string');

    let read: Read;
    if (effects.includes('skip')) read = { kind: 'none', reason: 'outer rule' };
    else if (write === 'none' || (field.decorated && isGetterOnly(field) && !constructs))
      read = { kind: 'none', reason: 'getter' };
    else
      read = this.#reads.ruled(path, rule, field.aliases) ?? this.#reads.search(field, isAssembled);

    const behind = source.fieldBehind(read);
    const options = overlayOptions(behind?.options ?? own, own);
    const scope = [...scopeInside(this.#scope, name), ...this.#reads.sourceScopeInside(name, read)];
    if (
      holdsJson(target) &&
      source.reverse === undefined &&
      scope.some(({ effect }) => effect === 'hide')
    )
      this.#report(name, INSIDE_JSON);
    const entity = {
      target: target ?? (behind?.target ? this.#entityTarget(field) : undefined),
      reflected: source.reverse && reflectedTypeOf(field),
    };
    return fieldPlan({
      path,
      read,
      value:
        node.entry && target === undefined
          ? node.entry
          : this.#value(name, entity, behind, options, scope),
      write,
      options,
      ...visibility([
        declared,
        ...outer,
        ...source.fieldsAlong(read).map((along) => along.options),
      ]),
      sent:
        !isExcluded(model, field) &&
        (model.fields.has(name) || rule !== undefined || write !== 'values'),
      hasInitialValue: field.hasInitialValue,
      onlyObjects: isHolder && rule?.source === undefined,
      convert: this.#converter(name, own, rule?.source ? undefined : behind, field.aliases),
    });
  }

  #dottedField(given: Path, own: readonly FieldPlan[]): FieldPlan | undefined {
    const { fields, rules, source } = this.parts;
    const name = formatPath(given);
    const head = own.find((field) => field.name === given[0]) as FieldPlan;
    const rule = rules.fields.get(name);
    const inverted = rule?.source === undefined;
    const isIgnored = this.#scope.some(
      ({ path, effect }) => effect === 'ignore' && path.every((key, step) => key === given[step]),
    );
    const walk = { inverted: inverted || source.reverse?.isReverse === true, namesOnly: false };
    const followed = followDestination(
      this.context,
      fields.get(head.name) as ClassField,
      head.options,
      given,
      walk,
    );
    if (followed instanceof Problem) return inverted ? undefined : this.#report(name, followed);
    if (isIgnored || followed.fields.some((field) => field.ignored)) return undefined;
    if (head.options.byReference) return this.#report(name, SHARED_HOLDER);

    const read = this.#reads.ruled(given, rule, []) as Read;
    const behind = source.fieldBehind(read);
    const leaf =
      typeof given.at(-1) === 'string' && followed.fields.length > 1
        ? followed.fields.at(-1)?.options
        : undefined;
    const ownOptions = overlayOptions(
      { ...(leaf && settingsIn(leaf)), convert: leaf?.convert },
      rule?.options,
    );
    const options = overlayOptions(behind?.options ?? ownOptions, ownOptions);
    const target = options.type
      ? targetOf(this.context, followed.fields[0], options)
      : followed.target;
    const inner = followed.fields.slice(1).map((field) => ({ groups: field.options.groups }));
    const { groups, when } = visibility([
      ownOptions,
      ...inner,
      ...source.fieldsAlong(read).map((along) => along.options),
    ]);
    return fieldPlan({
      path: followed.path,
      holders: followed.holders,
      read,
      value: this.#value(name, { target, reflected: undefined }, behind, options, []),
      write: options.set ? 'method' : 'assign',
      options,
      groups: [...head.groups, ...groups],
      when: [...head.when, ...when],
      sent: head.sent,
      inverted: walk.inverted,
      convert: this.#converter(name, ownOptions, inverted ? behind : undefined, []),
    });
  }

  #entityTarget(field: ClassField): unknown {
    return this.parts.source.reverse?.isReverse ? entityTarget(this.context, field) : undefined;
  }

  #value(
    name: string,
    entity: { target: unknown; reflected: unknown },
    behind: SourceField | undefined,
    options: FieldOptions,
    scope: ScopeEntry[],
  ): ValueNode {
    const { node, source } = this.parts;
    const intent = node.intent === 'update' || node.intent === 'back' ? 'update' : node.intent;
    const request = {
      intent,
      mapId: options.mapId,
      scope,
      report: (problem: Problem) => this.#report(name, problem),
    } as const;
    const isConverted = options.convert !== undefined || behind?.convertBack !== undefined;
    if (
      behind?.target !== undefined &&
      !(behind.target instanceof Problem) &&
      (source.reverse?.isReverse || asBuiltIn(behind.target)?.kind === 'enum') &&
      !isConverted
    ) {
      return reverseNode(this.context, behind.target, entity, request);
    }
    return entity.target === undefined ? UNTYPED : nodeFor(this.context, entity.target, request);
  }

  #converter(
    name: string,
    options: FieldOptions,
    behind: SourceField | undefined,
    aliases: readonly string[],
  ): FieldPlan['convert'] {
    const convert = converterOf(this.context, options);
    const paths = [...aliases, ...(Array.isArray(options.needs) ? options.needs : [])].map(
      parsePath,
    );
    for (const problem of [convert, ...paths, ...checkOptions(options, FIELD_CHECKS)]) {
      if (problem instanceof Problem) this.#report(name, problem);
    }
    return convert instanceof Problem ? undefined : (convert ?? behind?.convertBack);
  }

  #report(name: string, problem: Problem): undefined {
    this.faults.push(problem.at(`${nameOf(this.parts.model.type)}.${name}`));
    return undefined;
  }
}
