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

/** The most paths that are kept while maps are folded. */
const MOST_PATHS = 200_000;
const DATE_OR_TIME =
  /^((?!0000)\d{4}-\d\d-\d\d)(T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,9})?(Z|[+-](0\d|1[0-5]):[0-5]\d))?$/;

type Format = 'date' | 'date-time';

/** What has been seen at one path. */
export class Seen {
  readonly types = new Set<JsonType>();
  readonly examples = new Map<string, Json>();
  readonly children = new Map<string | typeof EACH, Seen>();
  values = 0;
  objects = 0;
  documents = 0;
  lastDocument = 0;
  hasFractions = false;
  exceeds32Bits = false;
  /** The one that every string has: null if there is none, and undefined before the first string. */
  format: Format | null | undefined;
  /** Its objects had too many keys, which are no longer told apart. */
  isFolded = false;
}

export interface PathShape {
  readonly path: Path;
  readonly types: readonly JsonType[];
  readonly share: number;
  readonly examples: readonly Json[];
}

/** Learns the shape of documents, one at a time. */
export class Shape {
  readonly root = new Seen();
  private documents = 0;
  private pathCount = 0;

  /** With `mostKeys`, objects that have more keys between them are folded, and no number of paths is refused. */
  constructor(
    private readonly limits: Limits,
    private readonly mostKeys?: number,
  ) {}

  add(document: Json): void {
    this.documents++;
    this.visit(this.root, document);
    while (this.mostKeys !== undefined && this.pathCount > MOST_PATHS)
      this.fold(everySeen(this.root).reduce((a, b) => (b.children.size > a.children.size ? b : a)));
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
      for (const [key, child] of Object.entries(value)) {
        if (seen.isFolded) break;
        this.visit(this.childOf(seen, key), child);
        if (this.mostKeys !== undefined && seen.children.size > this.mostKeys) this.fold(seen);
      }
    } else if (value !== null) {
      if (isNumber(value) && !Number.isInteger(value))
        seen.hasFractions ||= !isMultipleOf(numberText(value), '1');
      if (isNumber(value)) seen.exceeds32Bits ||= !fits32Bits(Number(numberText(value)));
      if (typeof value === 'string' && seen.format !== null) {
        const format = formatOf(value);
        seen.format = (seen.format ?? format) === format ? format : null;
      }
      if (seen.examples.size < EXAMPLES) seen.examples.set(canonicalJson(shortened(value)), shortened(value));
    }
  }

  private childOf(parent: Seen, step: string | typeof EACH): Seen {
    const known = parent.children.get(step);
    if (known) return known;
    this.pathCount++;
    if (this.mostKeys === undefined)
      enforce(this.limits, 'operationRows', this.pathCount, 'The number of paths in the sample');
    const child = new Seen();
    parent.children.set(step, child);
    return child;
  }

  private fold(seen: Seen): void {
    this.pathCount -= everySeen(seen).length - 1;
    seen.children.clear();
    seen.isFolded = true;
  }
}

function everySeen(root: Seen): Seen[] {
  const all = [root];
  for (const seen of all) for (const child of seen.children.values()) all.push(child);
  return all;
}

export function fits32Bits(number: number): boolean {
  return number >= -(2 ** 31) && number < 2 ** 31;
}

/** Only RFC 3339, which is what JSON Schema means by these formats. */
function formatOf(text: string): Format | null {
  const [, day, time] = DATE_OR_TIME.exec(text) ?? [];
  if (day === undefined || new Date(day).getUTCDate() !== Number(day.slice(-2))) return null;
  return time === undefined ? 'date' : 'date-time';
}

function shortened(value: Json): Json {
  if (typeof value !== 'string' || value.length <= LONGEST_EXAMPLE) return value;
  return `${value.slice(0, LONGEST_EXAMPLE).replace(/[\ud800-\udbff]$/, '')}…`;
}

function typesOf(seen: Seen): JsonType[] {
  return TYPES.filter((type) => seen.types.has(type));
}

export function sortedChildren(seen: Seen): [string | typeof EACH, Seen][] {
  return [...seen.children].sort(([a], [b]) => (a === EACH || (b !== EACH && a < b) ? -1 : 1));
}

/** As JSON Schema names them. */
export function schemaTypesOf(seen: Seen): string[] {
  return typesOf(seen).map((type) => (type === 'number' && !seen.hasFractions ? 'integer' : type));
}

function schemaOf(seen: Seen): JsonObject {
  const types = schemaTypesOf(seen);
  const schema: JsonObject = {};
  const properties: JsonObject = {};
  const required: string[] = [];
  if (types.length > 0) schema.type = types.length === 1 ? String(types[0]) : types;
  if (seen.format) schema.format = seen.format;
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
