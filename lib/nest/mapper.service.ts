import { Mapper } from '../core/door/start-up.js';

/**
 * The application's mapper: a singleton that `MapperModule` provides.
 * @example constructor(private readonly mapper: MapperService) {}
 */
export class MapperService extends Mapper {}
