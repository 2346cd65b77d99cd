import { appendStep, EACH, formatPath, type Path, parsePath } from '../../json/path.js';
import { Shape } from '../../json/shape.js';
import type { Json, JsonObject } from '../../json/value.js';
import { defaultLimits } from '../../limits.js';
import { type Column, DATA, type Dataset } from './dataset.js';
import { describeField, type Field } from './field.js';

/** Up to about this many rows, a pass over them all is quick enough to make often. */
export const CHEAP_TO_SCAN = 50_000;
/** Objects that serve as maps have a path for every entry. The commonest are kept. */
const MOST_PATHS = 600;

export interface KnownPath {
  readonly path: Path;
  readonly share: number;
  readonly examples: readonly Json[];
}

export interface Sample {
  readonly rows: readonly JsonObject[];
  /** Whether these are all the rows, and about how many there are. */
  readonly isWhole: boolean;
  readonly size: number;
}

/** What the console has learnt of a dataset's shape. */
export class Profile {
  /** Every column and every known path, parents first. */
  readonly fields: readonly Field[];
  private readonly byId = new Map<string, Field>();

  constructor(
    readonly dataset: Dataset,
    readonly sample: Sample,
    serverPaths: readonly KnownPath[],
  ) {
    const { rows } = sample;
    for (const column of dataset.columns) {
      const paths = commonest([...pathsIn(column, rows), ...(column === DATA ? serverPaths : [])]);
      for (const { path, examples } of [{ path: [], examples: [] }, ...paths]) {
        // An array's field stands for its elements too.
        if (path.at(-1) === EACH) continue;
        const field = describeField(column, path, rows, examples);
        this.byId.set(field.id, field);
      }
    }
    this.fields = [...this.byId.values()];
  }

  /** Also for a path that no sample has. Undefined if the id is no path, or starts at no column. */
  field(id: string): Field | undefined {
    const known = this.byId.get(id);
    if (known) return known;
    const [name, ...path] = readPath(id) ?? [];
    const column = this.dataset.columns.find((candidate) => candidate.name === name);
    if (!column || !takesPath(column, path)) return undefined;
    const field = describeField(column, path, this.sample.rows);
    this.byId.set(id, field);
    return field;
  }

  /** The field that a person means by this text. */
  fieldLabelled(label: string): Field | undefined {
    const known = this.fields.find((field) => field.label === label);
    if (known || label === '') return known;
    const path = readPath(label);
    if (this.dataset.source.kind === 'table' || path?.[0] === DATA.name) return this.field(label);
    return path && this.field(path.reduce<string>(appendStep, DATA.name));
  }
}

function pathsIn(column: Column, rows: readonly JsonObject[]): KnownPath[] {
  if (column.kind === 'range')
    return ['lower', 'upper'].map((end) => ({ path: [end], share: 1, examples: [] }));
  if (column.kind !== 'json' && column.kind !== 'map') return [];
  const shape = new Shape({ ...defaultLimits, operationRows: Number.POSITIVE_INFINITY });
  for (const row of rows) shape.add(row[column.name] ?? null);
  return shape.paths();
}

function commonest(paths: readonly KnownPath[]): KnownPath[] {
  return [...new Map(paths.map((known) => [formatPath(known.path), known]))]
    .sort(([, a], [, b]) => b.share - a.share)
    .slice(0, MOST_PATHS)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, known]) => known);
}

function takesPath({ kind }: Column, path: Path): boolean {
  const [first] = path;
  if (kind === 'json' || first === undefined) return true;
  if (path.length > 1) return false;
  return kind === 'map'
    ? typeof first === 'string'
    : kind === 'range' && (first === 'lower' || first === 'upper');
}

export function readPath(text: string): Path | undefined {
  try {
    return parsePath(text, 'path', defaultLimits);
  } catch {
    return undefined;
  }
}
