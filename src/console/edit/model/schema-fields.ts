import type { FormSettings } from '../../../form-config.js';
import { EACH, formatPath, type Path } from '../../../json/path.js';
import { isObject, type Json, member } from '../../../json/value.js';
import type { Choice, Field } from './field.js';
import { choiceOf, SchemaParts } from './schema-parts.js';
import { widgetFor } from './widget-choice.js';

/** The configuration's settings, as the API serves them. */
export interface Configured {
  readonly path: string;
  readonly settings: FormSettings;
}

/** What the surroundings of a value say of it. */
export interface Place {
  readonly label: string;
  readonly isRequired: boolean;
  readonly isNullable?: boolean;
  readonly choices?: readonly Choice[];
  readonly configured?: readonly Configured[];
  /** Used where neither the schema nor the configuration says otherwise. */
  readonly defaults?: FormSettings;
}

/** The field of a value that fits all of `schemas`. A `$ref` points into the first. */
export function fieldOf(schemas: readonly Json[], place: Place): Field {
  return build(new SchemaParts(schemas, schemas[0] ?? {}), place, []);
}

/** The server refuses a schema whose `x-form` is anything else. */
function isSettings(value: unknown): value is FormSettings {
  return isObject(value);
}

function settingsAt(schema: SchemaParts, { configured = [], defaults }: Place, path: Path): FormSettings {
  const forEach = formatPath(path.map((step) => (typeof step === 'number' ? EACH : step)));
  const given = [forEach, formatPath(path)].map((text) => configured.find((entry) => entry.path === text));
  const own: unknown[] = schema.all('x-form').reverse();
  return Object.assign({}, defaults, ...own.filter(isSettings), ...given.map((entry) => entry?.settings));
}

function build(schema: SchemaParts, place: Place, path: Path): Field {
  const settings = settingsAt(schema, place, path);
  const { type } = schema;
  const given = settings.choices?.map((choice) =>
    typeof choice === 'object' ? choiceOf(choice.value, choice.label) : choiceOf(choice),
  );
  const part = (schemas: readonly Json[], step: Path[number], own: Place): Field =>
    build(new SchemaParts(schemas, schema.root), { ...own, configured: place.configured }, [...path, step]);

  // Draft-07 spells `prefixItems` as a list under `items`.
  const tuple = [...schema.all('prefixItems'), ...schema.all('items')].find(Array.isArray) ?? [];
  const minItems = settings.minItems ?? schema.count('minItems');
  const maxItems = settings.maxItems ?? schema.count('maxItems');
  const isFixed = settings.widget === 'fixed' || (minItems !== undefined && minItems === maxItems);
  const size = settings.size ?? (tuple.length || (isFixed && maxItems) || 0);
  const item = memoised((step: number | typeof EACH) => {
    const own = step === EACH ? true : (tuple[step] ?? true);
    return part([own, ...schema.objects('items')], step, {
      label: '',
      isRequired: true,
      isNullable: settings.itemsRequired === undefined ? undefined : !settings.itemsRequired,
      choices: given,
    });
  });

  const properties = memoised((): ReadonlyMap<string, Field> => {
    const declared = schema.objects('properties');
    const required = schema.all('required').flat();
    const keys = new Set([...declared.flatMap(Object.keys), ...required.map(String)]);
    const fieldAt = (key: string): Field =>
      part(
        declared.map((each) => member(each, key) ?? true),
        key,
        { label: key || '""', isRequired: required.includes(key) },
      );
    return new Map([...keys].map((key) => [key, fieldAt(key)]));
  });

  const field: Omit<Field, 'widget'> = {
    label: settings.label ?? schema.text('title') ?? place.label,
    help: settings.help ?? schema.text('description'),
    placeholder: settings.placeholder,
    type,
    typeName: type === 'any' ? undefined : type,
    format: schema.text('format'),
    choices: type === 'array' ? undefined : (given ?? place.choices ?? schema.choices),
    isRequired: place.isRequired,
    isNullable: place.isNullable ?? schema.isNullable,
    isReadOnly: schema.first('readOnly') === true,
    initial: schema.all('default').concat(place.isRequired ? schema.all('const') : [])[0],
    list: {
      delimiter: settings.delimiter,
      outerDelimiter: settings.outerDelimiter,
      minItems,
      maxItems,
      size,
      dropTrailingBlanks: settings.dropTrailingBlanks ?? false,
    },
    item: (index) => item(index < size ? index : EACH),
    isClosed: false,
    properties: () => properties(undefined),
  };
  return { ...field, widget: widgetFor(field, settings.widget, schema) };
}

/** An object with exactly these properties. */
export function recordField(properties: ReadonlyMap<string, Field>): Field {
  const field = fieldOf([{ type: 'object' }], { label: '', isRequired: true });
  return { ...field, widget: 'group', isClosed: true, properties: () => properties };
}

function memoised<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new Map<Key, Value>();
  return (key) => {
    const value = made.get(key) ?? make(key);
    made.set(key, value);
    return value;
  };
}
