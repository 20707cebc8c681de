import type { FieldPlan, ObjectPlan } from '../../core/door/plan-reader.js';
import type { View } from './views.js';

export type PlannedField = readonly [FieldPlan, ObjectPlan];

type Settings = ObjectPlan['settings'];

/** The field's setting, or else the route's, or else the mapping's. */
export function nearestSetting<Name extends 'mapNull' | 'mapEmptyString' | 'dateFormat'>(
  name: Name,
  view: View,
  [field, plan]: PlannedField,
): Settings[Name] {
  return (field.settings?.[name] ?? view.settings?.[name] ?? plan.settings[name]) as Settings[Name];
}
