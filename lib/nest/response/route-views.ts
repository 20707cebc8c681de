import type { ExecutionContext } from '@nestjs/common';
import { formatPath, orThrow, parsePath, type Path, startsWith } from '../../core/door/helpers.js';
import type { Intent } from '../../core/door/plan-reader.js';
import type { MapOptions } from '../../core/index.js';
import type { MapperHost } from '../module/mapper-host.js';
import { combineOptions } from '../routes/request-options.js';
import { callOptionsOf, intentOfResponse, type ResponseMapping } from '../routes/route-metadata.js';
import { offerRouteOptions, takesRouteOptions } from '../routes/route-options.js';
import { fieldsStart, requestedFields } from './fields-param.js';

/** What one request adds to its route. */
export interface View {
  readonly options: MapOptions | undefined;
  readonly narrowed: readonly Path[] | undefined;
}

/** The paths that lie in both lists. With no list, everything is picked. */
function pickedByBoth(
  first: readonly Path[] | undefined,
  second: readonly Path[] | undefined,
): readonly Path[] | undefined {
  if (first === undefined || second === undefined) return first ?? second;
  return first.flatMap((one) =>
    second.flatMap((other) =>
      startsWith(one, other) ? [one] : startsWith(other, one) ? [other] : [],
    ),
  );
}

/** The same options, for the objects at a path of the target. */
function optionsAt(start: Path, { options = {}, narrowed }: View): MapOptions {
  const { pick, omit, from, mapId, ...shared } = options;
  const parse = (text: string): Path => orThrow(parsePath(text));
  const below = (paths: readonly Path[]): string[] => [
    ...new Set(
      paths
        .filter((path) => path.length > start.length && startsWith(path, start))
        .map((path) => formatPath(path.slice(start.length))),
    ),
  ];
  const picked = pickedByBoth(pick?.map(parse), narrowed);
  const isWhole = picked === undefined || picked.some((path) => startsWith(start, path));
  const all: MapOptions = {
    ...shared,
    // These two choose the mapping of the target itself, and none inside it.
    ...(start.length === 0 && { from, mapId }),
    pick: isWhole ? undefined : below(picked),
    omit: omit && below(omit.map(parse)),
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

/** Works out each request's view of one route. */
export class RouteViews {
  /** Of a request that adds nothing. */
  readonly usual: View;
  readonly isTakenByHandler: boolean;
  readonly #intent: Intent;
  readonly #fieldsParam: string | undefined;

  constructor(
    private readonly host: MapperHost,
    private readonly mapping: ResponseMapping,
    sample: ExecutionContext,
  ) {
    const { fieldsParam, audit } = mapping.options;
    const transport = sample.getType<string>();
    this.usual = { options: callOptionsOf(mapping), narrowed: undefined };
    this.isTakenByHandler = takesRouteOptions(sample.getClass(), sample.getHandler().name);
    this.#intent = intentOfResponse(mapping, transport);
    this.#fieldsParam = transport === 'http' && audit !== true ? fieldsParam : undefined;
  }

  /** Gives the request's view, and offers it to a `@RouteOptions()` parameter. */
  open(context: ExecutionContext, asked: MapOptions | undefined): View {
    const { usual } = this;
    const options = combineOptions(asked, usual.options);
    const narrowed = this.#narrowedBy(context, options);
    const isUsual = options === usual.options && narrowed === undefined;
    const view = isUsual ? usual : { options: options ?? {}, narrowed };
    if (this.isTakenByHandler) offerRouteOptions(context, optionsAt(this.#fieldsAt, view));
    return view;
  }

  get #fieldsAt(): Path {
    return orThrow(parsePath(this.mapping.options.fieldsAt ?? '.'));
  }

  #narrowedBy(context: ExecutionContext, options: MapOptions = {}): Path[] | undefined {
    const param = this.#fieldsParam;
    if (param === undefined) return undefined;
    const { query } = context.switchToHttp().getRequest<{ query?: Record<string, unknown> }>();
    const given = query?.[param];
    if (given === undefined) return undefined;
    const { reader } = this.host;
    const target = reader.resolve(this.mapping.target, this.#intent, options);
    const start = fieldsStart(reader, target.node, this.#fieldsAt);
    // An instance has no other keys than its fields' own names.
    const byKey = this.#intent === 'send';
    const paths = requestedFields(reader, target, start, options, param, given, byKey);
    return paths && [...paths, ...start.beside];
  }
}
