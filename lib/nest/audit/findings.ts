import { isThenable } from '../../core/door/helpers.js';
import type { AuditFinding } from '../module/audit-finding.js';
import { logger } from '../routes/logger.js';

/** @internal */
export type Difference = Omit<AuditFinding, 'count'>;

type Listener = (finding: AuditFinding, route: string) => unknown;

const MOST_FINDINGS = 100;

const TOO_MANY: Difference = {
  kind: 'error',
  path: '',
  fix: `This route has more than ${MOST_FINDINGS - 1} findings, and no more are kept. Settle these first. If its keys are data, declare a dictionary: recordOf(Dto) or Json.`,
};

interface Tally {
  readonly difference: Difference;
  count: number;
  lastResponse: object | undefined;
}

function keyOf({ kind, path, fix }: Difference): string {
  return kind === 'error' ? `${kind} ${path} ${fix}` : `${kind} ${path}`;
}

/** @internal What the audit has seen of one route. */
export class Findings {
  responses = 0;
  readonly #tallies = new Map<string, Tally>();

  constructor(
    private readonly route: string,
    private readonly listener: Listener | undefined,
  ) {}

  get all(): AuditFinding[] {
    return Array.from(this.#tallies.values(), ({ difference: { kind, path, fix }, count }) => ({
      kind,
      path,
      count,
      fix,
    }));
  }

  /** `response` is any empty object that stands for one response, so that it counts once. */
  add(given: Difference, response?: object): void {
    const isFull = this.#tallies.size >= MOST_FINDINGS - 1;
    const difference = isFull && !this.#tallies.has(keyOf(given)) ? TOO_MANY : given;
    const tally = this.#tallies.get(keyOf(difference));
    if (tally === undefined) {
      this.#tallies.set(keyOf(difference), { difference, count: 1, lastResponse: response });
      this.#announce(difference);
    } else if (tally.lastResponse !== response) {
      tally.lastResponse = response;
      tally.count++;
    }
  }

  #announce({ kind, path, fix }: Difference): void {
    const { route, listener } = this;
    logger.warn(`${route}: ${kind}${path && ` ${path}`}. ${fix} [audit]`);
    // The listener is given no value, so what it throws holds none.
    const complain = (error: unknown): void =>
      logger.error(`${route}: \`onAuditFinding\` threw.`, (error as Error | undefined)?.stack);
    try {
      const outcome = listener?.({ kind, path, count: 1, fix }, route);
      if (isThenable(outcome)) outcome.then(undefined, complain);
    } catch (error) {
      complain(error);
    }
  }
}
