import { instanceToPlain, plainToInstance } from 'class-transformer';
import { createMapper, type CreateMapperOptions } from 'nestjs-mapto/core';

export const asJson = (value: unknown): any => JSON.parse(JSON.stringify(value));

export const AS_SERIALIZER = { classTransformer: { replaces: 'serializer' } } as const;
export const AS_PLAIN_TO_INSTANCE = { classTransformer: { replaces: 'plainToInstance' } } as const;

export const serialized = (value: unknown, options?: object) =>
  asJson(instanceToPlain(value, options));
export const filled = (type: new () => object, row: unknown, options?: object) =>
  asJson(plainToInstance(type, row, options));

/** What the action gives, and each warning that a mapper outside Nest logged meanwhile, as its path and code. */
export function withWarnings<T>(action: () => T): [T, string[]] {
  const { warn } = console;
  const lines: string[] = [];
  console.warn = (line: string) => lines.push(line.replace(/^\S+ (.*?): .*\[(\w+)\]$/, '$1 $2'));
  try {
    return [action(), lines];
  } finally {
    console.warn = warn;
  }
}

/** `toPlain` of a new mapper, which must not warn. */
export function send(
  source: unknown,
  target: any,
  options?: object,
  root?: CreateMapperOptions,
): any {
  const [sent, warnings] = withWarnings(() => createMapper(root).toPlain(source, target, options));
  expect(warnings).toEqual([]);
  return sent;
}

export const profile = (configure: (maps: any) => unknown) => ({ profiles: [{ configure }] });
