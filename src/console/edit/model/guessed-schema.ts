import { childOf } from '../../../json/edit.js';
import { isObject, type Json, type JsonObject, member, setMember, typeOf } from '../../../json/value.js';
import { INSTANT_PATTERN } from '../../../query/time-patterns.js';
import type { Maybe } from './draft.js';
import { objectsIn } from './schema-parts.js';

/** An object with more keys than this is a map, and is better edited as JSON. */
const MOST_KEYS = 60;
const MOST_FIELDS = 200;
const INSTANT = new RegExp(INSTANT_PATTERN);

/**
 * A schema to lay out a form for a collection that has none. The document's own `data` decides the types, and
 * the `sampled` schema of its neighbours fills in what that leaves open. It requires nothing.
 */
export function guessSchema(data: Maybe, sampled: Maybe): JsonObject {
  const guesses = [guess([data], sampled), guess([data], undefined)];
  return guesses.find((schema) => fieldsIn(schema) <= MOST_FIELDS) ?? {};
}

function fieldsIn(schema: Maybe): number {
  if (!isObject(schema)) return 0;
  const parts = [schema.items, ...Object.values(isObject(schema.properties) ? schema.properties : {})];
  return parts.reduce<number>((sum, part) => sum + fieldsIn(part), 1);
}

function guess(values: readonly Maybe[], sampled: Maybe): JsonObject {
  const present = values.filter((value) => value !== undefined && value !== null);
  const seen = [childOf(sampled, 'type') ?? []].flat().map((type) => (type === 'integer' ? 'number' : type));
  const [type, ...others] = new Set<Json>(
    present.length > 0 ? present.map(typeOf) : seen.filter((name) => name !== 'null'),
  );
  if (type === undefined || others.length > 0) return {};

  const schema: JsonObject = { type: values.includes(null) || seen.includes('null') ? [type, 'null'] : type };
  if (type === 'array') schema.items = guess(present.flat(), childOf(sampled, 'items'));
  if (type === 'object')
    schema.properties = guessProperties(objectsIn(present), childOf(sampled, 'properties'));
  if (type === 'string' && present.length > 0 && present.every((text) => INSTANT.test(String(text))))
    schema['x-form'] = timeWidgetOf(present.map(String));
  return schema;
}

/** Only spellings that the widget writes the same way, so that an edit does not change a collection's habit. */
function timeWidgetOf(texts: readonly string[]): JsonObject {
  if (texts.every((text) => text.length === 10)) return { widget: 'date' };
  return texts.every((text) => /T.{8}.*(Z|[+-]\d\d:\d\d)$/.test(text)) ? { widget: 'dateTime' } : {};
}

function guessProperties(objects: readonly JsonObject[], sampled: Maybe): JsonObject {
  const own = new Set(objects.flatMap(Object.keys));
  const all = new Set([...own, ...Object.keys(isObject(sampled) ? sampled : {})]);
  const keys = [all, own].find(({ size }) => size <= MOST_KEYS) ?? [];
  const properties: JsonObject = {};
  for (const key of [...keys].sort()) {
    const values = objects.map((object) => member(object, key));
    setMember(properties, key, guess(values, childOf(sampled, key)));
  }
  return properties;
}
