import { type FieldOptions, NO_OPTIONS } from '../../declarations/field-options.js';
import {
  ANYTHING,
  COLLECTION,
  FLAG,
  FUNCTION,
  oneOfWords,
  type OptionCheck,
  type OptionChecks,
  SETTING_CHECKS,
  TEXT,
  TEXTS,
} from '../../profile/check-options.js';

/** A place where a field's options hold, other than the mapping that they were written for. */
export type Place =
  /** Reading a client's data into the DTO. */
  | 'request'
  /** Copying or sending a value that is already mapped. */
  | 'copy'
  /** Mapping the field back to an entity. */
  | 'reverse'
  /** An outer mapping's dotted rule writes the field. */
  | 'dotted'
  /** A subclass's mapping gives the field another source. */
  | 'subclass';

/** `report`: dropped with a warning. `block`: the field is not mapped there at all. */
type Fate = 'keep' | 'drop' | 'report' | 'block';

type Row = { readonly check: OptionCheck } & Readonly<Record<Place, Fate>>;

function row(
  check: OptionCheck,
  request: Fate,
  copy: Fate,
  reverse: Fate,
  dotted: Fate,
  subclass: Fate,
): Row {
  return { check, request, copy, reverse, dotted, subclass };
}

const { mapNull, mapEmptyString, trimStrings, dateFormat, timeZone, calendarZone } = SETTING_CHECKS;
const CONVERTER: OptionCheck = [
  "a function or a converter's name",
  (value) => typeof value === 'string' || typeof value === 'function',
];
const TARGET: OptionCheck = [
  'a function that gives the target, such as () => [LineDto]',
  FUNCTION[1],
];
const ENCODING = oneOfWords('json', 'commas');
const KEY: OptionCheck = [
  'a string that is neither empty nor __proto__',
  (value) => typeof value === 'string' && value !== '' && value !== '__proto__',
];

/** What becomes of each option in each place. An option with no row does not compile. */
// prettier-ignore
const OPTIONS: Readonly<Record<keyof FieldOptions, Row>> = {
  //                  check           request   copy    reverse  dotted    subclass
  mapNull:        row(mapNull,        'keep',   'keep', 'keep',  'keep',   'drop'),
  mapEmptyString: row(mapEmptyString, 'keep',   'keep', 'keep',  'keep',   'drop'),
  trimStrings:    row(trimStrings,    'keep',   'keep', 'keep',  'keep',   'drop'),
  dateFormat:     row(dateFormat,     'keep',   'keep', 'keep',  'keep',   'drop'),
  timeZone:       row(timeZone,       'keep',   'keep', 'keep',  'keep',   'drop'),
  calendarZone:   row(calendarZone,   'keep',   'keep', 'keep',  'keep',   'drop'),
  default:        row(ANYTHING,       'keep',   'drop', 'drop',  'keep',   'drop'),
  required:       row(FLAG,           'keep',   'drop', 'drop',  'keep',   'drop'),
  groups:         row(TEXTS,          'keep',   'keep', 'keep',  'keep',   'keep'),
  when:           row(FUNCTION,       'keep',   'keep', 'block', 'keep',   'keep'),
  convert:        row(CONVERTER,      'drop',   'drop', 'block', 'keep',   'drop'),
  parse:          row(FUNCTION,       'keep',   'drop', 'drop',  'drop',   'keep'),
  sentAs:         row(ENCODING,       'keep',   'drop', 'drop',  'drop',   'keep'),
  byReference:    row(FLAG,           'drop',   'keep', 'keep',  'keep',   'drop'),
  nullIfEmpty:    row(FLAG,           'report', 'drop', 'drop',  'keep',   'drop'),
  collection:     row(COLLECTION,     'drop',   'keep', 'keep',  'keep',   'drop'),
  set:            row(FUNCTION,       'keep',   'keep', 'drop',  'report', 'drop'),
  type:           row(TARGET,         'keep',   'keep', 'drop',  'keep',   'keep'),
  mapId:          row(TEXT,           'keep',   'keep', 'keep',  'keep',   'drop'),
  oneWay:         row(FLAG,           'drop',   'drop', 'block', 'drop',   'drop'),
  needs:          row(TEXTS,          'drop',   'drop', 'drop',  'drop',   'keep'),
  as:             row(KEY,            'keep',   'keep', 'drop',  'drop',   'keep'),
  readOnly:       row(FLAG,           'block',  'drop', 'drop',  'drop',   'keep'),
  writeOnly:      row(FLAG,           'keep',   'keep', 'drop',  'drop',   'keep'),
};

export const FIELD_CHECKS: OptionChecks = Object.fromEntries(
  Object.entries(OPTIONS).map(([name, { check }]) => [name, check]),
);

/** The names of the options that are set and that meet this fate there. An unknown one meets none. */
export function optionsThat(
  fate: Fate,
  place: Place,
  options: FieldOptions,
): (keyof FieldOptions)[] {
  return (Object.keys(options) as (keyof FieldOptions)[]).filter(
    (name) =>
      Object.hasOwn(OPTIONS, name) &&
      OPTIONS[name][place] === fate &&
      options[name] !== undefined &&
      (fate === 'keep' || options[name] !== false),
  );
}

/** The options that still hold in a place. */
export function optionsIn(place: Place, options: FieldOptions): FieldOptions {
  if (options === NO_OPTIONS) return options;
  return Object.fromEntries(
    optionsThat('keep', place, options).map((name) => [name, options[name]]),
  );
}

export function overlayOptions(base: FieldOptions, nearer: FieldOptions | undefined): FieldOptions {
  if (nearer === undefined || nearer === base || nearer === NO_OPTIONS) return base;
  const given = Object.entries(nearer).filter(([, value]) => value !== undefined);
  return given.length === 0 ? base : { ...base, ...Object.fromEntries(given) };
}
