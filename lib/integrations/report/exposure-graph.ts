import { type Class, identityOf, remember } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  hasStep,
  type ObjectPlan,
  type PlanReader,
  Selection,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import { describeSourceRead, parsePaths, pathsOf, type SourceRead } from './source-reads.js';

/** Something that an object of a response sends. */
export interface Exposure {
  /** The destination path. Empty for the response as a whole. */
  readonly name: string;
  readonly reads: readonly SourceRead[];
  /** The groups and `when` that guard it. */
  readonly conditions: readonly string[];
  /** The objects inside it, by their number in the graph. */
  readonly inner: readonly number[];
  /** Why it may send more than `reads` tells. */
  readonly opaque: string | undefined;
}

/** Whether a value's own keys go out, which no declaration names. */
function isFreeForm(value: ValueNode): boolean {
  if (value.kind === 'transformed') return isFreeForm(value.declared);
  return (
    ['json', 'map', 'record'].includes(value.kind) || ('item' in value && isFreeForm(value.item))
  );
}

function opacityOf(field: FieldPlan, readsObject: boolean): string | undefined {
  const { read, value, needs } = field;
  if (hasStep(field, 'transform') && needs === undefined) return 'a @Transform with no needs';
  if (value.kind === 'chosen') return 'a @Type function';
  if (value.kind === 'untyped' && value.byClass && readsObject)
    return 'an object that goes by its own class';
  if ((read.kind === 'function' || read.kind === 'batch') && needs === undefined)
    return 'a function with no needs';
  const isConverted =
    hasStep(field, 'convert') || ('converters' in value && value.converters.length > 0);
  if (isConverted && readsObject && needs === undefined) return 'a converter with no needs';
  return isFreeForm(value) ? 'free-form data' : undefined;
}

/**
 * What responses send, as a graph for the page to search. Listing each route's paths instead would
 * grow exponentially where DTOs are shared, and without end where they are recursive.
 */
export class ExposureGraph {
  readonly #objects: Exposure[][] = [];
  readonly #numbers = new Map<string, number>();
  readonly #pending: [number, ObjectPlan, Selection][] = [];

  constructor(private readonly reader: PlanReader) {}

  addResponse(value: ValueNode, selection: Selection, at = ''): number {
    const inner = this.#inside(value, undefined, selection);
    const opaque = isFreeForm(value) ? 'free-form data' : undefined;
    return this.#objects.push([{ name: at, reads: [], conditions: [], inner, opaque }]) - 1;
  }

  finish(): readonly Exposure[][] {
    for (const [number, plan, selection] of this.#pending)
      this.#objects[number] = [...this.#fields(plan, selection), ...this.#hooks(plan)];
    return this.#objects;
  }

  #inside(value: ValueNode, source: Class | undefined, selection: Selection): number[] {
    const { reader } = this;
    const rules = 'rules' in value && value.rules ? reader.plansFor(value.rules, source) : [];
    return [...reader.plansInside(value, source), ...rules].map((plan) =>
      remember(this.#numbers, `${identityOf(plan)} ${identityOf(selection)}`, () => {
        const number = this.#objects.push([]) - 1;
        this.#pending.push([number, plan, selection]);
        return number;
      }),
    );
  }

  #fields(plan: ObjectPlan, selection: Selection): Exposure[] {
    const { reader } = this;
    const withholdsSome = plan.fields.some(({ sent, read }) => !sent && read.kind !== 'none');
    const readsOthers =
      withholdsSome || selection !== Selection.ALL || plan.copiesKeysExcept !== undefined;
    const output = plan.needsInstance ? reader.outputOf(plan) : undefined;
    return plan.fields.flatMap((field): Exposure | [] => {
      const { name, read, value } = field;
      const wanted = field.sent ? selection.at(field.path) : undefined;
      if (wanted === undefined) return [];
      const { conditions } = this.reader.explainField(plan, field);
      // Like a getter, a transform that runs on the filled DTO can read its other fields.
      const late = output?.fields.find((other) => other.name === name);
      const ofDto =
        readsOthers && late && hasStep(late, 'transform')
          ? 'a @Transform that is given the DTO'
          : undefined;
      if (read.kind === 'none') {
        // A getter sees the mapped instance, with the fields that are not sent themselves.
        const opaque = read.reason === 'getter' && readsOthers ? 'a getter' : ofDto;
        return opaque ? { name, reads: [], conditions, inner: [], opaque } : [];
      }
      const paths = pathsOf(field);
      return {
        name,
        reads: paths.map((path) => describeSourceRead(reader, plan.source, path)),
        conditions,
        inner: this.#inside(value, reader.sourceClassOf(plan, field), wanted),
        opaque:
          ofDto ??
          opacityOf(
            field,
            paths.some((path) => reader.classesAlong(plan.source, path).at(-1)),
          ),
      };
    });
  }

  #hooks({ source, after, construct, creation }: ObjectPlan): Exposure[] {
    const builders = [construct ?? [], typeof creation === 'object' ? creation : []].flat();
    return [...after, ...builders].map(({ needs }) => ({
      name: '(hook)',
      reads: parsePaths(needs ?? []).map((path) => describeSourceRead(this.reader, source, path)),
      conditions: [],
      inner: [],
      opaque: needs === undefined ? 'a hook with no needs' : undefined,
    }));
  }
}
