import type { Class } from '../../values/class.js';
import type { ForeignField } from '../foreign/foreign-field.js';

export function recordedFields(_owner: Class): ForeignField[] {
  return [];
}
