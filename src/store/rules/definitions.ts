import { sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { collections } from '../../db/tables.js';
import { bind, where } from '../../query/sql.js';

/** The schemas are JSON text. */
export interface Definition {
  readonly name: string;
  readonly description: string | null;
  readonly dataSchema: string | null;
  readonly tagsSchema: string | null;
}

export function emptyDefinition(name: string): Definition {
  return { name, description: null, dataSchema: null, tagsSchema: null };
}

/** The stored definitions of these collections, or of all. */
export async function readDefinitions(session: Session, names?: readonly string[]): Promise<Definition[]> {
  const isNamed = names && sql`name = any(${bind([...new Set(names)], 'text[]')})`;
  const rows = await session.query(
    sql`select name, description, data_schema, tags_schema from ${collections}${where(isNamed)} order by name`,
  );
  return rows.map(([name, description = null, dataSchema = null, tagsSchema = null]) => ({
    name: String(name),
    description,
    dataSchema,
    tagsSchema,
  }));
}

export async function saveDefinition(
  tx: Session,
  { name, description, dataSchema, tagsSchema }: Definition,
): Promise<void> {
  await tx.query(sql`
    insert into ${collections} (name, description, data_schema, tags_schema)
    values (${name}, ${description}, ${dataSchema}, ${tagsSchema})
    on conflict (name) do update
    set description = excluded.description, data_schema = excluded.data_schema, tags_schema = excluded.tags_schema`);
}
