import { inspect } from 'node:util';
import { isModelClass } from '../core/door/declarations.js';
import { type Class, classOf, isObject, nameOf } from '../core/door/helpers.js';
import { diff, type MapOptions, type Mapper, MappingError } from '../core/index.js';
import { failOn, isExcepted } from './findings.js';

/** `from`, `pick` and `omit` apply on the way to the DTO; the other call options apply both ways. */
export interface RoundTripOptions extends MapOptions {
  /** Source paths that need not come back. `lines.cost` covers every line. */
  readonly except?: readonly string[];
}

function show(value: unknown): string {
  return inspect(value, {
    depth: 1,
    breakLength: Infinity,
    maxArrayLength: 5,
    maxStringLength: 80,
  });
}

/**
 * Maps the source to the DTO and back to its own class, and fails where the result differs.
 * @example assertRoundTrip(mapper, order, OrderDto, { except: ['passwordHash'] })
 * @throws AssertionError naming each path that was lost or changed
 */
export function assertRoundTrip(
  mapper: Mapper,
  source: object,
  dto: Class,
  options: RoundTripOptions = {},
): void {
  const { except = [], from, pick, omit, ...bothWays } = options;
  const type = isObject(source) ? (from ?? classOf(source)) : undefined;
  if (!isModelClass(type) || !isModelClass(dto)) {
    const message =
      'Expected one instance of a class, and a DTO class. For a plain object, name the class to map back to with the option `from`.';
    throw new MappingError([{ path: 'assertRoundTrip', code: 'invalid_target', message }]);
  }
  const mapped = mapper.map(source, dto, { ...bothWays, from, pick, omit });
  const findings = diff(source, mapper.map(mapped, type, bothWays))
    .filter(({ path }) => !isExcepted(path, except))
    .map(({ path, before, after }) => ({
      path,
      message:
        after === undefined
          ? `${show(before)} was lost`
          : `${show(before)} came back as ${show(after)}`,
    }));
  const heading = `${nameOf(type)} does not survive a round trip through ${nameOf(dto)} (list intended losses in \`except\`)`;
  failOn(findings, heading, assertRoundTrip);
}
