import { identityOf, nameOf, remember } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  type ObjectPlan,
  type PlanReader,
  whyUnfilled,
} from '../../core/door/plan-reader.js';
import type { FieldExplanation } from '../../core/index.js';
import { describeSourceRead, pathsOf, type SourceRead } from './source-reads.js';

export interface DrawnField extends FieldExplanation {
  readonly reads: readonly SourceRead[];
  readonly isComputed: boolean;
  readonly isIgnored: boolean;
  readonly isGroupOnly: boolean;
  /** A DTO does not supply it to an entity, which is usual and no fault. */
  readonly isLeftAlone: boolean;
  /** Why nothing fills it. */
  readonly unfilled: string | undefined;
  /** The drawing of its nested mapping. */
  nested?: number;
}

/** One mapping, as the page shows it. */
export interface Drawing {
  readonly source: string;
  readonly destination: string;
  readonly notes: readonly string[];
  readonly fields: readonly DrawnField[];
  readonly unused: readonly string[];
}

const ORIGINS: Record<ObjectPlan['origin'], string> = {
  declared: 'declared',
  derived: 'reverse mapping',
  conventions: 'by conventions',
  copy: 'copy',
  request: 'exact names',
};

function namesOf({
  source,
  destination,
  origin,
  node,
}: ObjectPlan): Pick<Drawing, 'source' | 'destination'> {
  const classless = node.entry ? 'dictionary' : 'plain object';
  return {
    source: origin === 'request' ? 'request' : source === Object ? 'any source' : nameOf(source),
    destination: destination === Object ? classless : nameOf(destination),
  };
}

/** Numbers the plans that are added and those nested in them. Plans that look alike share a number. */
export class Drawings {
  readonly #numbers = new Map<ObjectPlan, number>();
  readonly #byContent = new Map<string, number>();
  readonly #drawings: Drawing[] = [];

  constructor(private readonly reader: PlanReader) {}

  add(plan: ObjectPlan): number {
    return remember(this.#numbers, plan, () => {
      const drawing = this.#draw(plan);
      const content = JSON.stringify([
        identityOf(plan.source),
        identityOf(plan.destination),
        drawing,
      ]);
      return remember(this.#byContent, content, () => this.#drawings.push(drawing) - 1);
    });
  }

  finish(): readonly Drawing[] {
    const { reader } = this;
    // The map grows while it is walked, so a long chain of DTOs needs no deep recursion.
    for (const [plan, number] of this.#numbers) {
      for (const [index, field] of plan.fields.entries()) {
        if (field.read.kind === 'none') continue;
        const inside = reader.plansInside(field.value, reader.sourceClassOf(plan, field));
        const [first] = inside.map((nested) => this.add(nested));
        this.#drawings[number].fields[index].nested ??= first;
      }
    }
    return this.#drawings;
  }

  #draw(plan: ObjectPlan): Drawing {
    const { node, origin, after, construct, creation } = plan;
    const notes = [
      ORIGINS[origin],
      node.mapId === undefined ? [] : `mapId: ${node.mapId}`,
      node.entry ? 'other fields keep their names' : [],
      construct ? 'construct' : [],
      typeof creation === 'object' ? 'create' : [],
      after.length > 0 ? 'after hook' : [],
    ];
    return {
      ...namesOf(plan),
      notes: notes.flat(),
      fields: plan.fields.map((field) => this.#drawField(plan, field)),
      unused: node.entry ? [] : this.reader.unusedKeys(plan),
    };
  }

  #drawField(plan: ObjectPlan, field: FieldPlan): DrawnField {
    const { read, groups } = field;
    const unfilled = whyUnfilled(plan, field);
    const isLeftAlone = unfilled !== undefined && plan.isReverse;
    const paths = unfilled === undefined ? pathsOf(field) : [];
    return {
      ...this.reader.explainField(plan, field),
      ...(isLeftAlone && { from: undefined, via: 'not supplied' }),
      reads: paths.map((path) => describeSourceRead(this.reader, plan.source, path)),
      isComputed: ['function', 'batch', 'expression'].includes(read.kind),
      isIgnored: read.kind === 'none' && read.reason === 'ignored',
      isGroupOnly: groups.length > 0,
      isLeftAlone,
      unfilled: isLeftAlone ? undefined : unfilled,
    };
  }
}
