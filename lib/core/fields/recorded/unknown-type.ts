import { Problem } from '../../issues/problem.js';
import { partsOf } from './fact-parts.js';
import type {
  ClassFact,
  ClassFacts,
  FieldFact,
  Objects,
  TypeFact,
  UnsupportedReason,
} from './facts.js';
import { classOfFact } from './store.js';

const GIVE_A_TARGET =
  'Give the field a target: @MapField(() => SomeDto), or @MapField(() => Json) for free-form data.';

/** What is wrong with a type, and the fix for a field that has it. */
type Explanation = readonly [cause: string, fix: string];

const EXPLANATIONS: Record<UnsupportedReason, Explanation> = {
  any: ['says nothing of what may be sent.', GIVE_A_TARGET],
  'type parameter': [
    'is a type parameter.',
    'Fill it in with genericOf(), or with a subclass in a DTO file.',
  ],
  'library class': [
    'is a class from another package or from inside a function.',
    'Give the field a target: @MapField(() => SomeDto), or @MapField(() => String) for a decimal, an id or bytes.',
  ],
  'outside DTO files': [
    'is not declared in a DTO file, so it may be a whole database row.',
    `Move it to one. ${GIVE_A_TARGET.replace('Give', 'Or give')}`,
  ],
  'part of a class': [
    "is made from a class's fields, and would lose their decorators and rules.",
    'Use a class that extends a mapped type such as PickType().',
  ],
  row: [
    "is an ORM's entity or row that nothing restricts, so it lists secrets too.",
    'Name a DTO in its place, or a Pick of the columns to send.',
  ],
  inferred: ['was inferred from a value, so it may list secrets too.', 'Name a DTO in its place.'],
  'too large': ['is nested too deeply or has too many parts.', 'Use DTO classes for its parts.'],
  other: ['has no matching target.', GIVE_A_TARGET],
};

function explainClass(fact: ClassFact): Explanation | undefined {
  const isLoaded = classOfFact(fact) !== undefined;
  if (fact.isPrebuilt && !isLoaded)
    return [
      'is a class from another package, which was built without the plugin or has not been loaded.',
      EXPLANATIONS['library class'][1],
    ];
  if (!fact.inDtoFile)
    return [
      'is not in a DTO file and has no @MapField or mapping, so it may be an entity.',
      'Type the field as a DTO, or give it one: @MapField(() => SomeDto).',
    ];
  return isLoaded
    ? undefined
    : ['has not been loaded. Export it, and import its file before the app starts.', ''];
}

/** The first part of a type that may be no target: its text, the cause, and `fix` or else that for a field. */
export function explainType(type: TypeFact, objects: Objects, fix?: string): string | undefined {
  for (const given of partsOf(type)) {
    const part = (given.kind === 'object' && objects[given.key].base) || given;
    const [text, explanation] =
      part.kind === 'unsupported'
        ? [part.text, EXPLANATIONS[part.reason] ?? EXPLANATIONS.other]
        : part.kind === 'class'
          ? [part.id.slice(part.id.lastIndexOf('#') + 1), explainClass(part)]
          : [];
    if (explanation) return `\`${text}\` ${explanation[0]} ${fix ?? explanation[1]}`.trim();
  }
  return undefined;
}

/** What to say if the field ends up with no target. */
export function unknownTypeOf(field: FieldFact, { objects = {} }: ClassFacts): Problem | undefined {
  const explanation = field.location && explainType(field.type, objects);
  return explanation
    ? new Problem('unsupported_type', `The type ${explanation} (${field.location})`)
    : undefined;
}
