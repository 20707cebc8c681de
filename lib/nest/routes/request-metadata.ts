import type { Class } from '../../core/door/helpers.js';
import type { Intent } from '../../core/door/plan-reader.js';

/** One parameter that is read from a request. */
export interface RequestMapping {
  readonly part: 'body' | 'query' | 'param';
  /** The one property of that part which the parameter takes, as in `@Body('user')`. */
  readonly key?: string;
  /** The data is a list of the DTO. */
  readonly isList?: boolean;
  readonly dto: Class;
  readonly entity: Class | undefined;
  /** Whether an entity was named, though a circular import may have left it undefined. */
  readonly hasEntity: boolean;
}

export const REQUEST_MAPPINGS = 'nestjs-mapto:request';

export function intentOf({ entity }: RequestMapping): Intent {
  return entity === undefined ? 'request' : 'request-for-entity';
}

export function requestMappingsOf(
  _controller: Function,
  handler: Function,
): readonly RequestMapping[] {
  return (Reflect.getMetadata(REQUEST_MAPPINGS, handler) as RequestMapping[] | undefined) ?? [];
}
