import type { MappingIssue } from '../issues/issue.js';
import { Problem } from '../issues/problem.js';
import { suggest } from '../issues/suggest.js';
import type { ObjectPlan } from '../plan/plan.js';
import { nameOf } from '../values/class.js';
import { parsePath } from '../values/path.js';
import type { Place, SourcePaths } from './projection-paths.js';

function missingNeeds(reader: string): Problem {
  return new Problem(
    'missing_needs',
    `Projection cannot tell what ${reader} reads. List the source paths in the option \`needs\`, as in { needs: ['lines.price'] }, or [] for none.`,
  );
}

/** Projection cannot see into user code. This marks what that code says it reads, and reports code that does not say. */
export class DeclaredNeeds {
  constructor(
    private readonly paths: SourcePaths,
    private readonly faults: MappingIssue[],
  ) {}

  reportMissing(reader: string, name: string): void {
    this.faults.push(missingNeeds(reader).at(name));
  }

  markHooks({ destination, before, creation, construct, after }: ObjectPlan, place: Place): void {
    const name = nameOf(destination);
    const hooks = {
      before,
      create: typeof creation === 'object' ? [creation] : [],
      construct: construct ? [construct] : [],
      after,
    };
    for (const [kind, list] of Object.entries(hooks)) {
      for (const { needs } of list) {
        if (needs === undefined) this.reportMissing(`its ${kind}() hook`, name);
        else this.mark(needs, place, name);
      }
    }
  }

  /** Gives the nested objects that the paths go through. */
  mark(needs: readonly string[], place: Place, name: string): Place[] {
    return needs.flatMap((text) => {
      const path = parsePath(text);
      const arrival = path instanceof Problem ? path : this.paths.follow(place, path);
      if (arrival instanceof Problem) {
        this.faults.push(arrival.at(name));
        return [];
      }
      if (arrival.kind === 'place') arrival.place.projection.whole = true;
      if (arrival.kind === 'missing' || arrival.kind === 'computed') {
        const { key, model } = arrival;
        const message = `\`needs\` names '${text}', but ${nameOf(model.types[0])} stores no '${key}'. List columns and relations.${suggest(key, model.keys ?? [])}`;
        this.faults.push({ path: name, code: 'unknown_name', message });
      }
      return arrival.passed;
    });
  }
}
