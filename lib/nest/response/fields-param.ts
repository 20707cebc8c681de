import { BadRequestException } from '@nestjs/common';
import { type Path, Problem } from '../../core/door/helpers.js';
import { isVisible, type PlanReader, Selection } from '../../core/door/plan-reader.js';
import type { MapOptions } from '../../core/index.js';

const LONGEST_LIST = 4_000;
const MOST_FIELDS = 200;
const LONGEST_NAME_SHOWN = 100;

/** The paths that a client asks for. A hidden name gets the same answer as one that does not exist. */
export function requestedFields(
  reader: PlanReader,
  entry: ReturnType<PlanReader['resolve']>,
  options: MapOptions,
  param: string,
  given: unknown,
  byKey: boolean,
): Path[] | undefined {
  const lists: unknown[] = [given ?? []].flat();
  if (!lists.every((list) => typeof list === 'string'))
    throw new BadRequestException([`${param}: Expected names with commas between them`]);
  const text = lists.join(',');
  const names =
    text.length > LONGEST_LIST
      ? undefined
      : new Set(
          text
            .split(',')
            .map((name) => name.trim())
            .filter(Boolean),
        );
  if (names === undefined || names.size > MOST_FIELDS) {
    throw new BadRequestException([
      `${param}: Expected at most ${MOST_FIELDS} names and ${LONGEST_LIST} characters`,
    ]);
  }
  if (names.size === 0) return undefined;

  const allowed = entry.select(options);
  const paths = [...names].map((name) => {
    const path = reader.findDestinationPath(
      entry.node,
      name,
      (field) => field.sent && isVisible(field, options),
      byKey,
    );
    const isHidden =
      path instanceof Problem || (allowed instanceof Selection && allowed.at(path) === undefined);
    return isHidden ? `${param}: There is no field '${name.slice(0, LONGEST_NAME_SHOWN)}'` : path;
  });
  const messages = paths.filter((path) => typeof path === 'string');
  if (messages.length > 0) throw new BadRequestException(messages);
  return paths as Path[];
}
