import type { MappingSettings } from '../declarations/field-options.js';

export interface Settings extends MappingSettings {
  readonly mapNull: boolean;
  readonly mapEmptyString: boolean;
  readonly trimStrings: boolean;
}

/** `timeZone` is left out, as `DateOnly` treats a given 'UTC' differently from none. */
export const DEFAULT_SETTINGS: Settings = Object.freeze({
  mapNull: true,
  mapEmptyString: true,
  trimStrings: false,
});

const SETTING_NAMES = [
  'mapNull',
  'mapEmptyString',
  'trimStrings',
  'dateFormat',
  'timeZone',
  'calendarZone',
] as const;

/** The settings among some options, or undefined when they hold none. */
export function settingsIn(options: MappingSettings): MappingSettings | undefined {
  const { mapNull, mapEmptyString, trimStrings, dateFormat, timeZone, calendarZone } = options;
  if (
    (mapNull ?? mapEmptyString ?? trimStrings ?? dateFormat ?? timeZone ?? calendarZone) ===
    undefined
  )
    return undefined;
  const given = SETTING_NAMES.filter((name) => options[name] !== undefined);
  return Object.fromEntries(given.map((name) => [name, options[name]]));
}

export function overlay(base: Settings, nearer: MappingSettings | undefined): Settings {
  return nearer === undefined ? base : Object.freeze({ ...base, ...nearer });
}
