import type { ClassSpec, Decorators, FieldSpec, Scenario } from './class-specs.js';

// Takes out of a generated class each combination for which the mapper means to differ from
// class-transformer. differences.spec.ts has both results of each.

export type Replaces = 'serializer' | 'plainToInstance';

type Edit = (field: FieldSpec, scenario: Scenario) => void;

const layersOf = (field: FieldSpec): Decorators[] => [field, field.inBase ?? {}];
const transformsOf = (field: FieldSpec) => layersOf(field).flatMap((one) => one.transforms ?? []);
const exposesOf = (field: FieldSpec) => layersOf(field).flatMap(({ expose }) => expose ?? []);
const isLimited = (field: FieldSpec) =>
  exposesOf(field).some(({ groups, since, until }) => groups ?? since ?? until);
const isExcluded = (field: FieldSpec) => layersOf(field).some(({ exclude }) => exclude);

const ALWAYS: Record<string, Edit> = {
  "a transform's object has only the keys of the field's class"(field) {
    if (field.nested)
      for (const one of transformsOf(field)) if (one.does === 'wrap') one.does = 'same';
  },
  'a plain object in a field with no decorator has no target'(field) {
    const isBare = !field.expose && !field.exclude && !field.transforms;
    if (field.kind === 'reflected' && isBare) field.kind = 'object';
  },
  "a method's transform gets its result, and not the function"(field) {
    if (field.kind === 'method') for (const one of layersOf(field)) one.transforms = undefined;
  },
};

const EDITS: Record<Replaces, Record<string, Edit>> = {
  serializer: {
    ...ALWAYS,
    "a transform's result that @Type would corrupt is sent as it is"(field) {
      const fits = ({ does }: { does: string }) =>
        ['same', 'nothing'].includes(does) || (field.kind.startsWith('string') && does !== 'wrap');
      if (!transformsOf(field).every(fits)) field.typed = false;
    },
  },
  plainToInstance: {
    ...ALWAYS,
    'a name does not lift @Exclude, groups or versions'(field) {
      if (isLimited(field) || isExcluded(field))
        for (const expose of exposesOf(field)) expose.renamed = false;
    },
    'a hidden field does not show its initial value'(field) {
      if (isLimited(field) || isExcluded(field)) field.initialised = false;
    },
    'a reflected class is a target'(field, { options }) {
      if (field.kind === 'reflected' && !options.enableImplicitConversion) field.kind = 'object';
    },
    'a field that gets no value is not sent for the sake of a toPlainOnly transform'(field) {
      const isFilled =
        exposesOf(field).length > 0 &&
        exposesOf(field).every(({ direction }) => direction !== 'toPlainOnly');
      if (isFilled && !isLimited(field) && !isExcluded(field)) return;
      for (const one of transformsOf(field))
        if (one.direction === 'toPlainOnly') one.direction = 'both';
    },
    'what either class says of a field holds for its output too'(field) {
      if (!exposesOf(field).some(({ direction }) => direction === 'toPlainOnly')) return;
      if (field.expose && field.inBase) field.inBase.expose = undefined;
      for (const one of layersOf(field)) one.exclude &&= 'toPlainOnly';
    },
    'a transform that gives undefined leaves the initial value of a field with no @Expose'(field) {
      const isExposed = exposesOf(field).some(({ direction }) => direction !== 'toPlainOnly');
      if (!isExposed && transformsOf(field).some(({ does }) => does === 'nothing'))
        field.initialised = false;
    },
    'an inherited getter is no error'(field) {
      if (field.kind === 'getter') field.inherited = false;
    },
  },
};

export function lessIntendedDifferences(given: Scenario, replaces: Replaces): Scenario {
  const scenario = JSON.parse(JSON.stringify(given)) as Scenario;
  const visit = ({ fields }: ClassSpec) => {
    for (const field of fields) {
      for (const edit of Object.values(EDITS[replaces])) edit(field, scenario);
      if (field.nested) visit(field.nested);
    }
  };
  visit(scenario.spec);
  return scenario;
}
