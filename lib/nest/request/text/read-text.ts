import { type Fields, hasFields, isNil, isPlainObject } from '../../../core/door/helpers.js';
import type { RequestMapping } from '../../routes/request-metadata.js';
import { responseMappingOf } from '../../routes/route-metadata.js';
import { pathOf, valueFor, withValue } from '../parameter-value.js';
import { hideMissingKeys } from '../raw-data.js';
import { faultAt, refuseAll } from '../refusal.js';
import type { IncomingRequest, RequestScope } from '../request-scope.js';
import { isIndex, MOST_ITEMS, unfoldBrackets } from './brackets.js';
import { TextConverter } from './convert-text.js';
import { unwrapParts } from './form-parts.js';
import { TextShaper } from './shape-text.js';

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
function declaredKeys(scope: RequestScope, mappings: readonly RequestMapping[]): Set<string> {
  return new Set(
    mappings.flatMap((mapping) => {
      if (mapping.key !== undefined) return mapping.key;
      const node = scope.nodeOf(mapping);
      const plan = scope.plans.planOf(node.kind === 'list' ? node.item : node, {}, 'key');
      return plan?.fields.map(({ key }) => key) ?? [];
    }),
  );
}

function isWholeList({ key, isList }: RequestMapping): boolean {
  return key === undefined && isList === true;
}

async function readFor(
  scope: RequestScope,
  mapping: RequestMapping,
  data: unknown,
): Promise<unknown> {
  const given = valueFor(mapping, data);
  const isEmpty = isWholeList(mapping) && hasFields(given) && Object.keys(given).length === 0;
  if (isEmpty) return [];
  // The parameter's own pipe may be there to make sense of the text.
  const isForPipe = typeof given === 'string' && mapping.pipes.length > 0;
  const node = scope.nodeOf(mapping);
  if (isNil(given) || (isForPipe && node.kind !== 'scalar')) return data;
  const text = new TextShaper(scope, mapping, 'key').shape(node, given, pathOf(mapping));
  return withValue(mapping, data, await new TextConverter(scope, mapping).convert(text));
}

/** A query, a form or a route's parameters, with the lists, objects and types that JSON would have had. */
export async function readText(
  scope: RequestScope,
  mappings: readonly RequestMapping[],
  raw: unknown,
): Promise<unknown> {
  const [{ part }] = mappings;
  if (part === 'query') checkParameterCount(scope.request);
  const keys = declaredKeys(scope, mappings);
  let data = raw;
  if (hasFields(raw)) {
    const takesIndexes = mappings.some(isWholeList);
    const values: Fields = part === 'body' ? unwrapParts(raw) : raw;
    const unfolded = unfoldBrackets(
      values,
      (key) => keys.has(key) || (takesIndexes && isIndex(key)),
    );
    data = hideMissingKeys(unfolded, raw, (key) => !keys.has(key));
  }
  for (const mapping of mappings) data = await readFor(scope, mapping, data);

  const { context } = scope;
  const { fieldsParam } =
    responseMappingOf(context.getClass(), context.getHandler())?.options ?? {};
  // It belongs to @MapTo, so `forbidNonWhitelisted` must not see it.
  const isForResponse = part === 'query' && fieldsParam !== undefined && !keys.has(fieldsParam);
  if (isForResponse && isPlainObject(data) && Object.hasOwn(data, fieldsParam))
    Object.defineProperty(data, fieldsParam, { enumerable: false });
  return data;
}
