import { Mapper } from '../core/door/start-up.js';
import type { MapIntoOptions } from '../core/index.js';
import { noteRefusedUpdate } from './refused-updates.js';

/**
 * The application's mapper: a singleton that `MapperModule` provides.
 * @example constructor(private readonly mapper: MapperService) {}
 */
export class MapperService extends Mapper {
  /** @internal */
  override mapInto<Existing extends object>(
    source: unknown,
    existing: Existing,
    options?: MapIntoOptions,
  ): Existing {
    try {
      return super.mapInto(source, existing, options);
    } catch (error) {
      noteRefusedUpdate(error, source, existing, options);
      throw error;
    }
  }
}
