import { appendStep, EACH, formatPath, type Path, parsePath } from '../../json/path.js';
import { Shape } from '../../json/shape.js';
import { stringifyJson } from '../../json/stringify.js';
import type { Json, JsonObject } from '../../json/value.js';
import { defaultLimits } from '../../limits.js';
import { hasCode, request } from '../api/client.js';
import { type Column, DATA, type Dataset, keyOf, rowId, selectionOf } from './dataset.js';
import { describeField, type Field } from './field.js';
import { block, QueryWriter } from './operation.js';

const FIRST_LOOK = 3;
const SAMPLE_ROWS = 100;
const SAMPLE_BYTES = 500_000;
/** Objects that serve as maps have a path for every entry. The commonest are kept. */
const MOST_PATHS = 600;

interface KnownPath {
  readonly path: Path;
  readonly share: number;
  readonly examples: readonly Json[];
}

interface Sample {
  readonly rows: readonly JsonObject[];
  /** Whether these are all the rows, and about how many there are. */
  readonly isWhole: boolean;
  readonly size: number;
}

/** What the console has learnt of a dataset's shape. */
export class Profile {
  /** Every column and every known path, parents first. */
  readonly fields: readonly Field[];
  readonly isWhole: boolean;
  readonly size: number;
  private readonly rows: readonly JsonObject[];
  private readonly byId = new Map<string, Field>();

  constructor(
    readonly dataset: Dataset,
    { rows, isWhole, size }: Sample,
    serverPaths: readonly KnownPath[],
  ) {
    this.rows = rows;
    this.isWhole = isWhole;
    this.size = size;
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
    const field = describeField(column, path, this.rows);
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

export async function loadProfile(dataset: Dataset, signal: AbortSignal): Promise<Profile> {
  const [sample, paths] = await Promise.all([loadSample(dataset, signal), loadShape(dataset, signal)]);
  return new Profile(dataset, sample, paths);
}

/** Rows from both ends of the key. A first look tells how many can be taken without moving megabytes. */
async function loadSample(dataset: Dataset, signal: AbortSignal): Promise<Sample> {
  async function ends(count: number): Promise<Sample> {
    const writer = new QueryWriter();
    const end = (name: 'first' | 'last'): string =>
      block(`${name}: ${writer.call(dataset.listField, { ...dataset.rootArguments, [name]: count })}`, [
        ...(name === 'first' ? ['estimatedCount'] : []),
        block('nodes', dataset.columns.map(selectionOf)),
      ]);
    const { query } = writer.query('Sample', [end('first'), end('last')]);
    // A column that cannot be read must not keep the others from being shown.
    const { first, last } = await request<
      Record<'first' | 'last', { nodes: JsonObject[]; estimatedCount: number }>
    >(query, {}, { signal, partial: true });
    const rows = new Map(
      [...first.nodes, ...last.nodes].map((row) => [rowId(dataset.source, keyOf(dataset, row)), row]),
    );
    return { rows: [...rows.values()], isWhole: rows.size < 2 * count, size: first.estimatedCount };
  }

  const glance = await ends(FIRST_LOOK);
  const affordable = Math.floor((FIRST_LOOK * SAMPLE_BYTES) / stringifyJson(glance.rows).length);
  if (glance.isWhole || affordable <= FIRST_LOOK) return glance;
  return ends(Math.min(affordable, SAMPLE_ROWS)).catch((error) => {
    if (hasCode(error, 'LIMIT_EXCEEDED')) return glance;
    throw error;
  });
}

/** The server's sample is spread over the whole collection, and so finds paths that the two ends lack. */
async function loadShape({ source }: Dataset, signal: AbortSignal): Promise<KnownPath[]> {
  if (source.kind !== 'collection') return [];
  try {
    const { collection } = await request<{
      collection: { shape: { path: string; share: number; examples: Json[] }[] } | null;
    }>(
      'query Shape($name: String!) { collection(name: $name) { shape(sample: 300) { path share examples } } }',
      { name: source.name },
      { signal },
    );
    return (collection?.shape ?? []).map((known) => ({ ...known, path: readPath(known.path) ?? [] }));
  } catch (error) {
    if (hasCode(error, 'LIMIT_EXCEEDED') || hasCode(error, 'TIMEOUT')) return [];
    throw error;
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

function readPath(text: string): Path | undefined {
  try {
    return parsePath(text, 'path', defaultLimits);
  } catch {
    return undefined;
  }
}
