export {
  foreignKeysOf,
  holdsBareId as isMongooseReference,
  holdsOwnRows,
  keyFieldsOf,
  primaryKeyOf,
} from './entities.js';
export type { ForeignKey } from './entity.js';
