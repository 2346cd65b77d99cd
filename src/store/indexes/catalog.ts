import { sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { INDEX_PREFIX, type IndexDefinition, indexName, isOrdered } from '../../query/indexes/definition.js';
import { columnSql } from '../../query/model.js';
import { allRows, type RowSet } from '../../query/row-set.js';
import type { QuerySettings } from '../../query/scope.js';
import { literal } from '../../query/sql.js';
import { documentColumn, documentModel } from '../documents/model.js';

export interface StoredIndex {
  readonly name: string;
  readonly bytes: number;
  /** False for what a failed build left. */
  readonly isValid: boolean;
  /** Kept as the index's comment, so the two cannot part. One made from a suggestion's SQL has none. */
  readonly definition?: IndexDefinition;
}

export interface Index extends IndexDefinition {
  readonly name: string;
  readonly bytes: number;
}

export async function readStoredIndexes(session: Session): Promise<StoredIndex[]> {
  const rows = await session.query(sql`
    select relname, pg_relation_size(indexrelid), indisvalid, obj_description(indexrelid, 'pg_class')
    from pg_index join pg_class on pg_class.oid = indexrelid
    where indrelid = 'jsonbql.documents'::regclass and starts_with(relname, ${INDEX_PREFIX}) order by relname`);
  return rows.map(([name, bytes, isValid, comment]) => ({
    name: String(name),
    bytes: Number(bytes),
    isValid: isValid === 't',
    definition: comment?.startsWith('{"collection":') ? JSON.parse(comment) : undefined,
  }));
}

/** The indexes of one collection, or of all. */
export async function listIndexes(session: Session, collection?: string): Promise<Index[]> {
  return (await readStoredIndexes(session)).flatMap(({ name, bytes, isValid, definition }) =>
    isValid && definition && (collection ?? definition.collection) === definition.collection
      ? { ...definition, name, bytes }
      : [],
  );
}

/** How long an index made or dropped through another server may go unnoticed, which only costs speed. */
const FRESH_MILLISECONDS = 10_000;

const [collectionColumn, keyColumn] = [documentColumn('collection'), documentColumn('key')];
const inverted = [documentColumn('data'), documentColumn('tags')];
const collectionOrders = [[keyColumn], [documentColumn('createdAt'), keyColumn]];

/** Knows which path indexes exist, without a statement on a request's way. */
export class IndexCatalog {
  private names = new Set<string>();
  private generation = 0;
  private readAt = 0;

  constructor(
    private readonly session: Session,
    private readonly settings: QuerySettings,
  ) {}

  async refresh(): Promise<void> {
    this.readAt = Date.now();
    const names = (await readStoredIndexes(this.session)).flatMap(({ name, isValid }) =>
      isValid ? name : [],
    );
    if (names.join() !== [...this.names].join()) this.generation++;
    this.names = new Set(names);
  }

  /** The documents of a collection, or of all, with what is known of their indexes. */
  documents(collection: string | null): RowSet {
    // The request itself will meet and report a database that is down.
    if (Date.now() - this.readAt > FRESH_MILLISECONDS) this.refresh().catch(() => {});
    if (collection === null) {
      return {
        ...allRows(documentModel),
        indexes: { orders: [documentModel.primaryKey], inverted, hasPathIndex: () => false },
      };
    }
    const exists = (definition: IndexDefinition): boolean =>
      this.names.has(indexName(definition, this.settings));
    return {
      ...allRows(documentModel),
      // As a parameter, the name would hide the collection's partial indexes and its size from a prepared plan.
      condition: sql`${columnSql(collectionColumn)} = ${literal(collection)}`,
      collection,
      pinned: [collectionColumn],
      indexes: {
        collection,
        generation: this.generation,
        orders: collectionOrders,
        inverted,
        hasPathIndex: (path, kind) =>
          this.names.size > 0 &&
          (exists({ collection, path, kind, unique: false }) ||
            (isOrdered(kind) && exists({ collection, path, kind, unique: true }))),
      },
    };
  }
}
