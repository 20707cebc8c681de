import { isModelClass } from '../../declarations/target-kinds.js';
import { bareField, type ClassField } from '../../fields/class-field.js';
import { type ClassModel, mayHideFields } from '../../fields/class-model.js';
import { holdsBareId, keyFieldsOf } from '../../interop/orm/entities.js';
import { type Candidate, findSpelling } from '../../policies/candidates.js';
import { wordsKey } from '../../policies/words.js';
import { remember } from '../../values/memo.js';
import { formatPath, type Path } from '../../values/path.js';
import type { PlanningContext } from '../planning-context.js';
import { entityTarget } from '../target/find-target.js';
import type { Reverse } from './find-reverse.js';
import type { SourceField } from './source-fields.js';

export interface InvertedRule {
  readonly path: Path;
  readonly candidates: Candidate[];
}

export interface Inversions {
  readonly rules: ReadonlyMap<string, InvertedRule>;
  /** Source fields that go back to their origin, and so not also to a field of their own name. */
  readonly consumed: readonly Path[];
}

/** Adds the DTO's names to an entity whose fields cannot be seen. */
export function addUnseenFields(
  fields: Map<string, ClassField>,
  model: ClassModel,
  dto: ClassModel,
  reverse: Reverse,
): void {
  for (const name of model.entityMembers.keys())
    remember(fields, name, () => bareField(model.type, name));
  const isSeen = model.sampled ? fields.size > 0 && !mayHideFields(model, dto) : model.decorated;
  if (isSeen || model.entityMembers.size > 0) return;
  for (const { origin, path, blocked } of reverse.fields.values()) {
    const name = (origin ?? path)[0];
    if (!blocked && typeof name === 'string')
      remember(fields, name, () => bareField(model.type, name));
  }
}

function canShareRule(first: SourceField, other: SourceField): boolean {
  return (
    first.convertBack === other.convertBack &&
    String(first.options.groups) === String(other.options.groups)
  );
}

const NO_INVERSIONS: Inversions = { rules: new Map(), consumed: [] };

/** `rackId` goes back to `rack.id`, where the entity has that relation and no field of that name. */
function relationKeyNamed(
  context: PlanningContext,
  path: Path,
  fields: ReadonlyMap<string, ClassField>,
): Path | undefined {
  const words = wordsKey(String(path[0]));
  if (
    path.length > 1 ||
    !words.includes('_') ||
    findSpelling([...fields.keys()], String(path[0]), 'words')
  )
    return undefined;
  for (const field of fields.values()) {
    if (words === `${wordsKey(field.name)}_id` && holdsBareId(field.owner, field.name))
      return [field.name, '_id'];
    const related = words.startsWith(`${wordsKey(field.name)}_`) && entityTarget(context, field);
    const key =
      isModelClass(related) &&
      keyFieldsOf(related).find((name) => words === `${wordsKey(field.name)}_${wordsKey(name)}`);
    if (key) return [field.name, key];
  }
  return undefined;
}

/** Turns path rules and first aliases around, where the destination has the field that they name. */
export function invertRules(
  context: PlanningContext,
  reverse: Reverse | undefined,
  fields: ReadonlyMap<string, ClassField>,
): Inversions {
  if (reverse === undefined) return NO_INVERSIONS;
  const fieldNames = [...fields.keys()];
  const rules = new Map<string, InvertedRule & { first: SourceField }>();
  const consumed: Path[] = [];
  for (const field of reverse.fields.values()) {
    const origin =
      field.origin ??
      (reverse.isReverse ? relationKeyNamed(context, field.path, fields) : undefined);
    if (
      field.blocked ||
      origin === undefined ||
      typeof origin[0] !== 'string' ||
      origin.includes('__proto__')
    )
      continue;
    const head = findSpelling(fieldNames, origin[0], 'case');
    if (head === undefined) continue;
    const path = [head, ...origin.slice(1)];
    const rule = remember(rules, formatPath(path), () => ({ path, candidates: [], first: field }));
    if (canShareRule(rule.first, field))
      rule.candidates.push({ path: field.path, via: 'opposite rule' });
    consumed.push(field.path);
  }
  for (const [name, rule] of rules) {
    const namesake = reverse.fields.get(name);
    const isOwn = namesake !== undefined && namesake.origin === undefined && !namesake.blocked;
    const holdsOrigin = rule.candidates.some(({ path }) => path[0] === name);
    if (isOwn && !holdsOrigin && reverse.closedKeys?.includes(name)) {
      const own = { path: namesake.path, via: 'same name' };
      rule.candidates.splice(
        0,
        canShareRule(rule.first, namesake) ? 0 : rule.candidates.length,
        own,
      );
    }
  }
  return { rules, consumed };
}
