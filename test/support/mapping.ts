import {
  createMapper,
  type MapperOptions,
  type MappingBuilder,
  type MappingIssue,
} from 'nestjs-mapto/core';

/** A mapper with one inline profile. Unmapped fields are not warned of unless a test asks. */
export function mapperWith(
  configure: (maps: MappingBuilder) => unknown = () => {},
  options: MapperOptions = {},
) {
  return createMapper({ unmapped: 'ignore', ...options, profiles: [{ configure }] });
}

export function errorOf(action: () => unknown): Error & { issues: MappingIssue[] } {
  try {
    action();
  } catch (error) {
    return error as Error & { issues: MappingIssue[] };
  }
  throw new Error('Nothing was thrown');
}

/** What the action throws, as `path code` for each issue. */
export function issuesOf(action: () => unknown): string[] {
  const error = errorOf(action);
  if (error.issues === undefined) throw error;
  return error.issues.map(({ path, code }) => `${path} ${code}`.trim());
}

export function make<T extends object>(type: new () => T, values: Partial<T> = {}): T {
  return Object.assign(new type(), values);
}
