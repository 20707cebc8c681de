import {
  type ArgumentMetadata,
  type ExecutionContext,
  HttpException,
  type Paramtype,
  type PipeTransform,
  type Type,
  ValidationPipe,
} from '@nestjs/common';
import { type ApplicationConfig, ContextIdFactory, type ModuleRef } from '@nestjs/core';
import {
  copyData,
  type Fields,
  formatPath,
  isObject,
  isPlainObject,
} from '../../../core/door/helpers.js';
import type { RequestMapping } from '../../routes/request-metadata.js';
import { pipesOn } from '../../routes/request-pipes.js';
import { needsFields } from '../parameter-value.js';
import { MOST_FAULTS } from '../refusal.js';
import { RequestScope } from '../request-scope.js';
import { isCheckedBySchemaAlone } from '../schemas/schema-validation.js';

/** The messages of `ValidationPipe`'s usual error: a list, or lists by path. */
function messagesOf(error: unknown): string[] | Fields | undefined {
  const response = error instanceof HttpException ? error.getResponse() : undefined;
  const messages = isObject(response) ? response.message : undefined;
  if (Array.isArray(messages))
    return messages.every((message) => typeof message === 'string') ? messages : undefined;
  return isPlainObject(messages) && Object.values(messages).every(Array.isArray)
    ? messages
    : undefined;
}

/** The first item's error, made to list every item's messages, each after its item's path. */
function combine(failures: readonly { path: string; error: unknown }[]): unknown {
  const [{ error: first }] = failures;
  const isList = Array.isArray(messagesOf(first));
  if (messagesOf(first) === undefined) return first;
  const entries = failures.flatMap(({ path, error }) =>
    Object.entries(messagesOf(error) ?? {}).map(([key, message]) =>
      isList ? `${path}.${message as string}` : ([`${path}.${key}`, message] as const),
    ),
  );
  ((first as HttpException).getResponse() as Fields).message = isList
    ? entries.slice(0, MOST_FAULTS)
    : Object.fromEntries(entries as [string, unknown][]);
  return first;
}

/** Validates what `ValidationPipe` passes over, as the parameter has no class: the items of a list, and a union. */
export class ItemPipes {
  constructor(
    private readonly config: ApplicationConfig,
    private readonly moduleRef: ModuleRef,
  ) {}

  async validate(scope: RequestScope, mapping: RequestMapping, data: unknown): Promise<unknown> {
    const { part, key } = mapping;
    const root = scope.nodeOf(mapping);
    const node = root.kind === 'list' ? root.item : root;
    const pipes = needsFields(node) ? await this.#pipesFor(scope.context, mapping) : [];
    if (pipes.length === 0) return data;
    const validateOne = async (item: unknown): Promise<unknown> => {
      const plan = scope.plans.planOf(node, item, 'name');
      if (plan === undefined || isCheckedBySchemaAlone(plan.destination)) return item;
      const metadata = { type: part as Paramtype, data: key, metatype: plan.destination as Type };
      if (node.kind !== 'union' || plan.fields.some(({ name }) => name === node.tagPath[0]))
        return this.#validateItem(pipes, item, metadata);
      // A tag that its class does not declare is no extra key.
      const { [node.tagPath[0]]: tag, ...rest } = item as Fields;
      return {
        ...((await this.#validateItem(pipes, rest, metadata)) as Fields),
        [node.tagPath[0]]: tag,
      };
    };
    if (!Array.isArray(data)) return validateOne(data);
    const results: unknown[] = [];
    const failures: { path: string; error: unknown }[] = [];
    for (const [index, item] of data.entries()) {
      try {
        results.push(await validateOne(item));
      } catch (error) {
        const path = formatPath(key === undefined ? [index] : [key, index]);
        const count = failures.push({ path, error });
        if (messagesOf(error) === undefined) throw error;
        if (count === MOST_FAULTS) break;
      }
    }
    if (failures.length > 0) throw combine(failures);
    return results;
  }

  async #validateItem(
    pipes: readonly PipeTransform[],
    item: unknown,
    metadata: ArgumentMetadata,
  ): Promise<unknown> {
    let value = item;
    for (const pipe of pipes) {
      if (pipe instanceof ValidationPipe) {
        value = await pipe.transform(value, metadata);
        continue;
      }
      // Any other pipe has had the whole list, and must not trim or escape its values twice.
      const result: unknown = await pipe.transform(copyData(value), metadata);
      if (result instanceof (metadata.metatype as Type)) value = result;
    }
    return value;
  }

  /** A pipe of the method or the parameter was chosen for the list, unless it is a `ValidationPipe`. */
  async #pipesFor(context: ExecutionContext, mapping: RequestMapping): Promise<PipeTransform[]> {
    const contextId = ContextIdFactory.getByRequest(context.switchToHttp().getRequest<Fields>());
    const resolve = async (token: unknown, strict = true): Promise<PipeTransform> =>
      isObject(token)
        ? (token as unknown as PipeTransform)
        : this.moduleRef.resolve<PipeTransform>(token as Type, contextId, { strict });
    const general = await Promise.all([
      ...this.config.getGlobalPipes().map((pipe) => resolve(pipe)),
      ...this.config.getGlobalRequestPipes().map(({ token }) => resolve(token, false)),
      ...pipesOn(context.getClass()).map((pipe) => resolve(pipe)),
    ]);
    const own = await Promise.all(
      [...pipesOn(context.getHandler()), ...mapping.pipes].map((pipe) => resolve(pipe)),
    );
    return [...general, ...own.filter((pipe) => pipe instanceof ValidationPipe)];
  }
}
