import { enforce, type Limits } from '../limits.js';
import { isMultipleOf } from './decimal.js';
import { canonicalJson } from './equal.js';
import { EACH, type Path } from './path.js';
import {
  isNumber,
  isObject,
  type Json,
  type JsonObject,
  type JsonType,
  numberText,
  setMember,
  typeOf,
} from './value.js';

const TYPES: readonly JsonType[] = ['object', 'array', 'string', 'number', 'boolean', 'null'];
const EXAMPLES = 3;
const LONGEST_EXAMPLE = 200;

/** What has been seen at one path. */
class Seen {
  readonly types = new Set<JsonType>();
  readonly examples = new Map<string, Json>();
  readonly children = new Map<string | typeof EACH, Seen>();
  values = 0;
  objects = 0;
  documents = 0;
  lastDocument = 0;
  hasFractions = false;
}

export interface PathShape {
  readonly path: Path;
  readonly types: readonly JsonType[];
  readonly share: number;
  readonly examples: readonly Json[];
}

/** Learns the shape of documents, one at a time. */
export class Shape {
  private readonly root = new Seen();
  private documents = 0;
  private pathCount = 0;

  constructor(private readonly limits: Limits) {}

  add(document: Json): void {
    this.documents++;
    this.visit(this.root, document);
  }

  /** Parents before children, keys in order. The whole value is listed only if it is not always an object. */
  paths(): PathShape[] {
    const list = (seen: Seen, path: Path): PathShape[] => [
      {
        path,
        types: typesOf(seen),
        share: seen.documents / this.documents,
        examples: [...seen.examples.values()],
      },
      ...sortedChildren(seen).flatMap(([step, child]) => list(child, [...path, step])),
    ];
    return list(this.root, []).slice(this.root.objects === this.documents ? 1 : 0);
  }

  /** A JSON Schema that every document seen fits, and that allows keys not seen. */
  schema(): JsonObject {
    return schemaOf(this.root);
  }

  private visit(seen: Seen, value: Json): void {
    seen.types.add(typeOf(value));
    seen.values++;
    if (seen.lastDocument !== this.documents) seen.documents++;
    seen.lastDocument = this.documents;

    if (Array.isArray(value)) {
      for (const item of value) this.visit(this.childOf(seen, EACH), item);
    } else if (isObject(value)) {
      seen.objects++;
      for (const [key, child] of Object.entries(value)) this.visit(this.childOf(seen, key), child);
    } else if (value !== null) {
      if (isNumber(value) && !Number.isInteger(value))
        seen.hasFractions ||= !isMultipleOf(numberText(value), '1');
      if (seen.examples.size < EXAMPLES) seen.examples.set(canonicalJson(shortened(value)), shortened(value));
    }
  }

  private childOf(parent: Seen, step: string | typeof EACH): Seen {
    const known = parent.children.get(step);
    if (known) return known;
    enforce(this.limits, 'operationRows', ++this.pathCount, 'The number of paths in the sample');
    const child = new Seen();
    parent.children.set(step, child);
    return child;
  }
}

function shortened(value: Json): Json {
  if (typeof value !== 'string' || value.length <= LONGEST_EXAMPLE) return value;
  return `${value.slice(0, LONGEST_EXAMPLE).replace(/[\ud800-\udbff]$/, '')}…`;
}

function typesOf(seen: Seen): JsonType[] {
  return TYPES.filter((type) => seen.types.has(type));
}

function sortedChildren(seen: Seen): [string | typeof EACH, Seen][] {
  return [...seen.children].sort(([a], [b]) => (a === EACH || (b !== EACH && a < b) ? -1 : 1));
}

function schemaOf(seen: Seen): JsonObject {
  const types = typesOf(seen).map((type) => (type === 'number' && !seen.hasFractions ? 'integer' : type));
  const schema: JsonObject = {};
  const properties: JsonObject = {};
  const required: string[] = [];
  if (types.length > 0) schema.type = types.length === 1 ? String(types[0]) : types;
  for (const [step, child] of sortedChildren(seen)) {
    if (step === EACH) {
      schema.items = schemaOf(child);
    } else {
      setMember(properties, step, schemaOf(child));
      if (child.values === seen.objects) required.push(step);
    }
  }
  if (seen.objects > 0) schema.properties = properties;
  if (required.length > 0) schema.required = required;
  return schema;
}
