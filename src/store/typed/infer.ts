import { EACH } from '../../json/path.js';
import { type Seen, Shape, schemaTypesOf, sortedChildren } from '../../json/shape.js';
import { type JsonObject, setMember } from '../../json/value.js';
import { sampleShape } from '../documents/sample.js';
import type { Store } from '../store.js';
import { TYPE_LIMITS } from './from-schema.js';

/** A larger collection is sampled. */
export const INFERRED_DOCUMENTS = 100_000;

/** Objects that have no more keys than this between them are never taken for maps. */
const FEW_KEYS = 20;
/** A number or a date, a UUID or a hash, a short prefix and a number, an address. */
const IDENTIFIER = /^[-+\d][-+\d.:TZ _]*$|^[-\da-f]{16,}$|^[a-z]{0,8}[-_:]?\d+$|^\S+@\S+$|:\/\//i;

/** The JSON Schema, as text, that a collection's types come from. No key in it is required, and any may be null. */
export async function inferSchema(store: Store, collection: string): Promise<string> {
  const shape = new Shape(store.settings.limits, TYPE_LIMITS.width);
  await sampleShape(store, collection, INFERRED_DOCUMENTS, shape);
  return JSON.stringify(schemaOf(shape.root, 0));
}

function schemaOf(seen: Seen, depth: number): JsonObject {
  const [type, ...others] = schemaTypesOf(seen).filter((found) => found !== 'null');
  if (type === undefined || others.length > 0 || depth > 2 * TYPE_LIMITS.depth) return {};
  const schema: JsonObject = { type: [type, 'null'] };
  if (type === 'integer' && !seen.exceeds32Bits) schema.format = 'int32';
  if (seen.format) schema.format = seen.format;
  if (type === 'object' && isMap(seen, depth === 0)) return schema;
  const properties: JsonObject = {};
  for (const [step, child] of sortedChildren(seen)) {
    if (step === EACH) schema.items = schemaOf(child, depth + 1);
    else setMember(properties, step, schemaOf(child, depth + 1));
  }
  return type === 'object' ? { ...schema, properties } : schema;
}

/** Whether the keys are data: they all look like identifiers, or nearly all are rare. */
function isMap({ children, objects, isFolded }: Seen, isRoot: boolean): boolean {
  if (isFolded) return true;
  if (children.size <= FEW_KEYS) return false;
  const counts = [...children.values()].map(({ values }) => values);
  const isCommon = (count: number): boolean => count > Math.max(1, objects / 2);
  if (counts.every(isCommon)) return false;
  if ([...children.keys()].every((key) => IDENTIFIER.test(String(key)))) return true;
  // One key that most documents share is worth more than the rare ones cost.
  if (objects === 1 || (isRoot && counts.some(isCommon))) return false;
  return counts.filter((count) => count <= Math.max(1, objects / 20)).length >= 0.9 * counts.length;
}
