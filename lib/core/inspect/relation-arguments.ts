import { MapperConfigError } from '../issues/errors.js';
import { suggest } from '../issues/suggest.js';
import type { OptionCheck } from '../profile/check-options.js';
import { isPlainObject, nameOf } from '../values/class.js';
import type { Fields } from '../values/kinds.js';
import type { RowModel } from './projection-model.js';

/** What the option `relations` says about one relation. */
export interface RelationArguments {
  /** The ORM's own arguments, such as `where`. */
  readonly own: Fields;
  readonly relations: ReadonlyMap<string, RelationArguments>;
}

export const RELATIONS_CHECK: OptionCheck = [
  'an object, as in { lines: { where } }',
  isPlainObject,
];

function refuse(path: readonly string[], message: string): never {
  throw new MapperConfigError([{ path: path.join('.'), code: 'invalid_option', message }]);
}

function givenEntries(value: unknown, path: readonly string[]): [string, unknown][] {
  if (value === undefined) return [];
  if (!isPlainObject(value)) refuse(path, 'Expected an object, as in { lines: { where } }.');
  return Object.entries(value).filter(([, entry]) => entry !== undefined);
}

function relatedModel(model: RowModel, name: string, path: readonly string[]): RowModel {
  const member = name.includes('.') ? undefined : model.member(name);
  if (member !== undefined && 'model' in member) return member.model();
  const owner = model.types[0] === Object ? 'The row' : nameOf(model.types[0]);
  const known = model.keys?.filter((key) => model.member(key)?.kind === 'relation') ?? [];
  const hint = name.includes('.')
    ? ' Nest them, as in { lines: { relations: { parts: { where } } } }.'
    : suggest(name, known);
  return refuse(path, `${owner} has no relation '${name}'.${hint}`);
}

/**
 * Reads the option `relations`. A wrong name is refused even where nothing loads it, since a
 * filter that does nothing would reveal rows.
 */
export function readRelations(
  given: unknown,
  model: RowModel,
  argumentNames: readonly string[],
  path: readonly string[] = ['relations'],
): ReadonlyMap<string, RelationArguments> {
  const read = (name: string, value: unknown): RelationArguments => {
    const here = [...path, name];
    const related = relatedModel(model, name, here);
    const { relations, ...own } = Object.fromEntries(givenEntries(value, here));
    const unknown = Object.keys(own).find((key) => !argumentNames.includes(key));
    if (unknown !== undefined) {
      refuse(
        [...here, unknown],
        `A relation takes ${argumentNames.join(', ')}, and \`relations\` for those inside it. The target decides what is selected.`,
      );
    }
    return {
      own,
      relations: readRelations(relations, related, argumentNames, [...here, 'relations']),
    };
  };
  return new Map(givenEntries(given, path).map(([name, value]) => [name, read(name, value)]));
}
