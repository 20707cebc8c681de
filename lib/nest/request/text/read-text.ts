import { hasFields } from '../../../core/door/helpers.js';
import { objectNodesIn } from '../../../core/door/plan-reader.js';
import type { RequestMapping } from '../../routes/request-metadata.js';
import { responseMappingOf } from '../../routes/route-metadata.js';
import { hideMissingKeys } from '../raw-data.js';
import { faultAt, refuseAll } from '../refusal.js';
import { type IncomingRequest, RequestScope } from '../request-scope.js';
import { isIndex, MOST_ITEMS, unfoldBrackets } from './brackets.js';
import { unwrapParts } from './form-parts.js';

const FORM = /^\s*(?:application\/x-www-form-urlencoded|multipart\/form-data)\s*(?:;|$)/i;

export function isText({ headers }: IncomingRequest, part: RequestMapping['part']): boolean {
  const type = headers?.['content-type'];
  return part !== 'body' || (typeof type === 'string' && FORM.test(type));
}

/** Express's parsers drop what comes after 1,000 parameters, and say nothing. */
function checkParameterCount({ url = '' }: IncomingRequest): void {
  const start = url.indexOf('?');
  if (start >= 0 && url.slice(start).split('&', MOST_ITEMS + 1).length > MOST_ITEMS)
    refuseAll([faultAt([], `at most ${MOST_ITEMS} parameters`, 'max_objects')]);
}

/** The keys that the parameters read directly from the part. */
export function declaredKeys(
  scope: RequestScope,
  mappings: readonly RequestMapping[],
): Set<string> {
  const keysOf = (mapping: RequestMapping): string[] =>
    objectNodesIn(scope.nodeOf(mapping)).flatMap(
      (node) => scope.plans.planOfClass(node)?.fields.map(({ key }) => key) ?? [],
    );
  return new Set(mappings.flatMap((mapping) => mapping.key ?? keysOf(mapping)));
}

function isWholeList({ key, isList }: RequestMapping): boolean {
  return key === undefined && isList === true;
}

/** A query, a form or a route's parameters in one form, whichever parser made them. The values are still text. */
export function unfoldPart(
  scope: RequestScope,
  mappings: readonly RequestMapping[],
  raw: unknown,
): unknown {
  const [{ part }] = mappings;
  if (part === 'query') checkParameterCount(scope.request);
  if (!hasFields(raw)) return raw;
  const keys = declaredKeys(scope, mappings);
  const takesIndexes = mappings.some(isWholeList);
  const values = part === 'body' ? unwrapParts(raw) : raw;
  const data = unfoldBrackets(values, (key) => keys.has(key) || (takesIndexes && isIndex(key)));
  if (takesIndexes && Object.keys(data).length === 0) return [];
  const { context } = scope;
  const { fieldsParam } =
    responseMappingOf(context.getClass(), context.getHandler())?.options ?? {};
  // It belongs to @MapTo, so `forbidNonWhitelisted` must not see it.
  if (part === 'query' && fieldsParam !== undefined && !keys.has(fieldsParam))
    delete data[fieldsParam];
  return hideMissingKeys(data, raw, (key) => !keys.has(key));
}
