import { sql } from 'drizzle-orm';
import { bind } from '../query/sql.js';
import type { Session } from './database.js';

export interface CatalogType {
  readonly oid: number;
  readonly name: string;
  /** Quoted, with its schema. */
  readonly sqlName: string;
  readonly description: string | null;
  /** `pg_catalog`, an extension's name, or null for a type of the user's own. */
  readonly origin: string | null;
  readonly form: 'domain' | 'array' | 'range' | 'enum' | 'other';
  /** The type under a domain, or the element of an array or range. */
  readonly inner: number;
  readonly labels: readonly string[];
  readonly dimensions: number;
  readonly notNull: boolean;
  readonly hasDefault: boolean;
}

export interface CatalogColumn {
  readonly name: string;
  readonly description: string | null;
  readonly type: number;
  /** With its length or precision. */
  readonly fullType: string;
  readonly dimensions: number;
  readonly collation: {
    readonly sqlName: string;
    readonly form: 'default' | 'bytewise' | 'own' | 'nondeterministic';
  } | null;
  readonly notNull: boolean;
  readonly hasDefault: boolean;
  readonly isReadable: boolean;
  /** False for a generated column, and for one that a view computes. */
  readonly isWritable: boolean;
}

export interface CatalogForeignKey {
  readonly columns: readonly string[];
  readonly target: number;
  readonly targetColumns: readonly string[];
}

export interface CatalogRelation {
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
  readonly description: string | null;
  /** A partition, or a relation of an extension: served only when it is named. */
  readonly isInternal: boolean;
  readonly isWritable: boolean;
  readonly columns: readonly CatalogColumn[];
  readonly primaryKey: readonly string[];
  readonly foreignKeys: readonly CatalogForeignKey[];
}

export interface Catalog {
  readonly relations: readonly CatalogRelation[];
  readonly types: ReadonlyMap<number, CatalogType>;
}

const namesOf = (relation: string, numbers: string) =>
  sql.raw(`array(select attname from unnest(${numbers}) with ordinality as listed(number, place)
    join pg_attribute on attrelid = ${relation} and attnum = number order by place)`);

/** Describes every table and view of some schemas, in two statements that any role may run. */
export async function readCatalog(session: Session, schemas: readonly string[]): Promise<Catalog> {
  const rows = await session.query(sql`
    select json_build_object(
      'oid', c.oid::int8, 'schema', n.nspname, 'name', c.relname, 'description', obj_description(c.oid, 'pg_class'),
      'isInternal', c.relispartition
        or exists (select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'e'),
      'isWritable', pg_relation_is_updatable(c.oid, true) & 28 = 28,
      'columns', array(
        select json_build_object(
          'name', attname, 'description', col_description(c.oid, attnum), 'type', atttypid::int8,
          'fullType', format_type(atttypid, atttypmod), 'dimensions', attndims, 'notNull', attnotnull,
          'collation', (
            select json_build_object('sqlName', format('%s.%I', collnamespace::regnamespace, collname), 'form', case
              when collprovider = 'd' then 'default' when not collisdeterministic then 'nondeterministic'
              when collname in ('C', 'POSIX', 'ucs_basic') or collcollate in ('C', 'POSIX') then 'bytewise' else 'own' end)
            from pg_collation where oid = attcollation),
          'hasDefault', atthasdef or attidentity <> '' or c.relkind = 'v',
          'isReadable', has_schema_privilege(n.oid, 'usage') and has_column_privilege(c.oid, attnum, 'select'),
          'isWritable', attgenerated = '' and attidentity <> 'a' and pg_column_is_updatable(c.oid, attnum, true))
        from pg_attribute where attrelid = c.oid and attnum > 0 and not attisdropped order by attnum),
      'primaryKey', coalesce(
        (select ${namesOf('c.oid', 'conkey')} from pg_constraint where conrelid = c.oid and contype = 'p'), '{}'),
      'foreignKeys', array(
        select json_build_object(
          'columns', ${namesOf('c.oid', 'conkey')}, 'target', confrelid::int8, 'targetColumns', ${namesOf('confrelid', 'confkey')})
        from pg_constraint where conrelid = c.oid and contype = 'f' and conparentid = 0 order by conname))
    from pg_class as c join pg_namespace as n on n.oid = c.relnamespace
    where c.relkind in ('r', 'p', 'v', 'm', 'f') and n.nspname = any(${bind(schemas, 'text[]')})
    order by n.nspname, c.relname`);
  const relations = rows.map(([json]): CatalogRelation => JSON.parse(String(json)));
  const used = new Set(relations.flatMap(({ columns }) => columns.map(({ type }) => type)));
  return { relations, types: await readTypes(session, [...used]) };
}

async function readTypes(session: Session, oids: readonly number[]): Promise<Map<number, CatalogType>> {
  const inner = sql`coalesce(nullif(t.typbasetype, 0), (select rngsubtype from pg_range where rngtypid = t.oid), t.typelem)`;
  const rows = await session.query(sql`
    with recursive used(oid) as (
      select unnest(${bind(oids, 'oid[]')}) union select ${inner} from used join pg_type as t using (oid)
    )
    select json_build_object(
      'oid', t.oid::int8, 'name', typname, 'sqlName', format('%s.%I', typnamespace::regnamespace, typname),
      'description', obj_description(t.oid, 'pg_type'), 'inner', ${inner}::int8,
      'origin', case when typnamespace = 'pg_catalog'::regnamespace then 'pg_catalog' else (
        select extname from pg_depend join pg_extension on pg_extension.oid = refobjid
        where classid = 'pg_type'::regclass and objid = t.oid and deptype = 'e') end,
      'form', case when typtype = 'd' then 'domain' when typtype = 'r' then 'range' when typtype = 'e' then 'enum'
        when typinput = 'pg_catalog.array_in'::regproc then 'array' else 'other' end,
      'labels', array(select enumlabel from pg_enum where enumtypid = t.oid order by enumsortorder),
      'dimensions', typndims, 'notNull', typnotnull, 'hasDefault', typdefault is not null)
    from used join pg_type as t using (oid)`);
  const types = rows.map(([json]): CatalogType => JSON.parse(String(json)));
  return new Map(types.map((type) => [type.oid, type]));
}

/** The columns of a constraint or a unique index. */
export async function constrainedColumns(
  session: Session,
  schema: string,
  table: string,
  name: string,
): Promise<string[]> {
  const rows = await session.query(sql`
    select attname from pg_class as c join pg_namespace as n on n.oid = c.relnamespace
    join pg_attribute on attrelid = c.oid
    where n.nspname = ${schema} and c.relname = ${table} and (
      exists (select from pg_constraint where conrelid = c.oid and conname = ${name} and attnum = any(conkey))
      or exists (
        select from pg_class as i join pg_depend on classid = 'pg_class'::regclass and objid = i.oid
        where i.relname = ${name} and refobjid = c.oid and refobjsubid = attnum))
    order by attnum`);
  return rows.map(([column]) => String(column));
}
