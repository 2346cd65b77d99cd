import { sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { collections } from '../../db/tables.js';
import { bind, type Condition, where } from '../../query/sql.js';

/** The schemas and the names are JSON text. */
export interface Definition {
  readonly name: string;
  readonly description: string | null;
  readonly dataSchema: string | null;
  readonly tagsSchema: string | null;
  readonly typeName: string | null;
  /** What its types come from while it has a `typeName` and no `dataSchema`. */
  readonly inferredSchema: string | null;
  readonly givenNames: string | null;
}

export function emptyDefinition(name: string): Definition {
  return {
    name,
    description: null,
    dataSchema: null,
    tagsSchema: null,
    typeName: null,
    inferredSchema: null,
    givenNames: null,
  };
}

const COLUMNS = sql`name, description, data_schema, tags_schema, type_name, inferred_schema, given_names`;
const HAS_TYPES = sql`type_name is not null`;

/** The stored definitions of these collections, or of all. */
export function readDefinitions(session: Session, names?: readonly string[]): Promise<Definition[]> {
  return selectDefinitions(session, names && sql`name = any(${bind([...new Set(names)], 'text[]')})`);
}

export function readTypedDefinitions(session: Session): Promise<Definition[]> {
  return selectDefinitions(session, HAS_TYPES);
}

/** A short text that changes whenever `readTypedDefinitions` would give another answer. */
export async function readTypesFingerprint(session: Session): Promise<string> {
  // `xmin` is the transaction that last wrote the row, so no schema has to be read.
  const [[fingerprint] = []] = await session.query(
    sql`select string_agg(type_name || ' ' || xmin, ' ' order by name) from ${collections} where ${HAS_TYPES}`,
  );
  return fingerprint ?? '';
}

async function selectDefinitions(session: Session, condition: Condition): Promise<Definition[]> {
  const rows = await session.query(
    sql`select ${COLUMNS} from ${collections}${where(condition)} order by name`,
  );
  return rows.map(([name, description = null, dataSchema = null, tagsSchema = null, ...types]) => {
    const [typeName = null, inferredSchema = null, givenNames = null] = types;
    return { name: String(name), description, dataSchema, tagsSchema, typeName, inferredSchema, givenNames };
  });
}

export async function saveDefinition(tx: Session, definition: Definition): Promise<void> {
  const { name, description, dataSchema, tagsSchema, typeName, inferredSchema, givenNames } = definition;
  await tx.query(sql`
    insert into ${collections} (${COLUMNS})
    values (${name}, ${description}, ${dataSchema}, ${tagsSchema}, ${typeName}, ${inferredSchema}, ${givenNames})
    on conflict (name) do update
    set description = excluded.description, data_schema = excluded.data_schema, tags_schema = excluded.tags_schema,
      type_name = excluded.type_name, inferred_schema = excluded.inferred_schema, given_names = excluded.given_names`);
}
