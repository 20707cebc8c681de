import type { Claim } from '../declarations/claim.js';
import { hasOwnReflectedType } from '../declarations/reflection.js';
import { decoratorsOf } from '../interop/class-transformer/decorators.js';
import {
  derivationOf,
  isLiftedIn,
  originsHaving,
  pickedNames,
} from '../interop/mapped-types/derivation.js';
import { declaredAncestry } from '../interop/orm/declared-ancestry.js';
import { declaringClassOf } from '../interop/orm/entities.js';
import { ancestry, type Class, extendsClass } from '../values/class.js';
import { NONE } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import { accessorsOf } from '../values/properties.js';
import { bareField, type ClassField } from './class-field.js';
import { type Source, type SourceClaim, SOURCES, withClaim } from './field-facts.js';
import { declaredBy, extendDeclared } from './own-declarations.js';
import { recordedFields } from './recorded/recorded-fields.js';

function applyClaim(field: ClassField, source: Source, claim: SourceClaim): void {
  field.facts = withClaim(field.facts, source, claim);
  if (claim.neverSet) field.ignored = true;
  if (claim.groups !== undefined) field.options = { ...field.options, groups: claim.groups };
  if (claim.alias !== undefined && claim.alias !== field.name) field.aliases = [claim.alias];
}

/** The plugin's record of a class holds its inherited fields too. An inline mapped type has none, but its originals may. */
function recordedClaims(type: Class): readonly Claim[] {
  const own = recordedFields(type);
  const origins =
    own.length === 0 ? derivationOf(ancestry(type).at(-1) as Class)?.origins : undefined;
  return (
    origins?.flatMap(({ type: origin, keeps }) =>
      recordedClaims(origin)
        .filter(({ name }) => keeps(name))
        .map((claim) => ({ ...claim, optional: claim.optional || undefined })),
    ) ?? own
  );
}

/** Whether a subclass of a mapped type declares the field again. */
function isRestated(type: Class, name: string): boolean {
  return ancestry(type).some(
    (owner) => derivationOf(owner) === undefined && hasOwnReflectedType(owner, name),
  );
}

function isLifted(type: Class, { name, decorated, facts }: ClassField): boolean {
  // Without this library's decorators, such a subclass says itself whether the field is optional.
  if (!decorated && (isRestated(type, name) || (facts.optional === false && !facts.schema)))
    return false;
  return isLiftedIn(type, name, (origin) => namesDeclaredBy(origin).has(name));
}

const declaredNames = new WeakMap<Class, ReadonlySet<string>>();

function namesDeclaredBy(type: Class): ReadonlySet<string> {
  return remember(declaredNames, type, () => new Set(declaredFields(type, NONE).keys()));
}

const SOURCE_NAMES = Object.keys(SOURCES) as (keyof typeof SOURCES)[];

/** The fields that decorators, a schema, the plugin or a setter declare. */
export function declaredFields(type: Class, sampled: readonly string[]): Map<string, ClassField> {
  const fields = new Map<string, ClassField>();
  const accessors = accessorsOf(type.prototype);
  const fieldNamed = (name: string): ClassField => {
    let field = fields.get(name);
    if (field === undefined) fields.set(name, (field = bareField(type, name, accessors)));
    return field;
  };
  const remarks: [Source, SourceClaim][] = [];
  const take = (source: Source, claims: Iterable<SourceClaim>): void => {
    for (const claim of claims) {
      if (claim.remarkOnly) remarks.push([source, claim]);
      else applyClaim(fieldNamed(claim.name), source, claim);
    }
  };
  const chain = declaredAncestry(type).toReversed();
  const declaring = declaringClassOf(type);
  take('plugin', recordedClaims(type));
  for (const owner of chain) {
    const subject = declaring && extendsClass(declaring, owner) ? declaring : type;
    for (const source of SOURCE_NAMES) {
      const claims: Iterable<SourceClaim> = SOURCES[source](owner, subject);
      // What an ORM's own schema says that a field holds wins over the class that it was made from.
      take(
        source,
        subject === type ? claims : Array.from(claims, (claim) => ({ ...claim, type: undefined })),
      );
    }
    for (const declaration of declaredBy(owner)) {
      const field = fieldNamed(declaration.name);
      extendDeclared(field, declaration);
      field.decorated = true;
      field.owner = declaration.owner === owner ? type : declaration.owner;
    }
  }
  for (const [name, { writable }] of accessors) if (writable) fieldNamed(name);
  if (chain.length > 0 && derivationOf(chain[0]) !== undefined) {
    for (const name of pickedNames(chain[0])) fieldNamed(name).isPicked = true;
    for (const field of fields.values()) {
      const originals = originsHaving(chain[0], field.name);
      if (!isRestated(type, field.name)) field.originals = originals;
      else field.isRestated = originals.length === 0;
      if (isLifted(type, field)) field.facts = { ...field.facts, isLifted: true };
      // An original's `@Exclude()` hides a field that has no decorator of class-transformer itself.
      const transformer = decoratorsOf(type, field.name);
      if (transformer.isFromAllowList) field.facts = { ...field.facts, transformer };
    }
  }
  for (const [source, remark] of remarks)
    if (fields.has(remark.name) || sampled.includes(remark.name))
      applyClaim(fieldNamed(remark.name), source, remark);
  return fields;
}
