import { type SQL, sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { RequestError } from '../../errors.js';
import { parseJson } from '../../json/parse.js';
import { showJson } from '../../json/stringify.js';
import type { JsonObject } from '../../json/value.js';
import type { Change } from '../../query/kind.js';
import { columnSql, tableSql } from '../../query/model.js';
import { Projection } from '../../query/projection.js';
import { type Owner, type RowSet, rowsWith } from '../../query/row-set.js';
import type { Scope } from '../../query/scope.js';
import { bind, commaList, identifier, where } from '../../query/sql.js';
import { Row, selectRows } from '../rows.js';
import type { Store } from '../store.js';
import type { Table, TableColumn } from './table.js';
import { explainViolation, type Written } from './violations.js';

/** The new value of one column. */
export interface Assignment {
  readonly target: TableColumn;
  readonly change: Change;
  readonly readsStored?: boolean;
}

/** Null is SQL NULL. With `partly`, a column that has an update type of its own takes that. */
export function compileAssignments(
  table: Table,
  input: JsonObject,
  scope: Scope,
  partly: boolean,
): Assignment[] {
  return table.columns.flatMap((target): Assignment[] => {
    const { name, kind } = target.column;
    const value = Object.hasOwn(input, name) ? input[name] : undefined;
    if (value === undefined) {
      const compute = partly ? target.onUpdate : target.onInsert;
      return compute ? [{ target, change: compute }] : [];
    }
    if (value !== null && partly && kind.update) {
      return [
        {
          target,
          change: kind.update.compile(value, scope.field(name)),
          readsStored: kind.update.readsStored,
        },
      ];
    }
    const text = value === null ? null : kind.operand.read(value, scope.field(name));
    return [{ target, change: () => bind(text, kind.sqlType) }];
  });
}

export async function insertRow(
  store: Store,
  table: Table,
  assignments: readonly Assignment[],
  projection: Projection,
): Promise<Row> {
  const row = await writing(store, table, 'input', async (tx, written) => {
    written.push(...assignments.map(({ target, change }) => ({ target, value: change(sql`null`, null) })));
    const names = commaList(written.map(({ target }) => identifier(target.column.sqlName)));
    const values =
      written.length > 0
        ? sql`(${names}) values (${commaList(written.map(({ value }) => value))})`
        : sql`default values`;
    return returning(
      tx,
      sql`insert into ${tableSql(table.model)} ${values}`,
      projection,
      table.columns,
      'input',
    );
  });
  if (row) return row;
  throw new RequestError(
    'CONFLICT',
    `A trigger or rule of the table kept the ${table.model.name} from being created.`,
  );
}

export async function updateRow(
  store: Store,
  table: Table,
  key: Owner,
  assignments: readonly Assignment[],
  projection: Projection,
): Promise<Row> {
  const rows = oneRow(table, key);
  const row = await writing(store, table, 'update', async (tx, written) => {
    if (assignments.length === 0) return firstRow(tx, selectRows(rows, projection), projection);
    const edited = assignments.filter(({ readsStored }) => readsStored).map(({ target }) => target.column);
    const before = new Projection(table.model).addColumns(edited);
    const stored =
      edited.length > 0
        ? await firstRow(tx, sql`${selectRows(rows, before)} for no key update`, before)
        : undefined;
    if (edited.length > 0 && !stored) return undefined;

    for (const { target, change, readsStored } of assignments) {
      written.push({
        target,
        value: change(columnSql(target.column), readsStored && stored ? stored.cell(target.column) : null),
      });
    }
    const settings = commaList(
      written.map(({ target, value }) => sql`${identifier(target.column.sqlName)} = ${value}`),
    );
    const statement = sql`update ${tableSql(table.model)} set ${settings}${where(rows.condition)}`;
    return returning(
      tx,
      statement,
      projection,
      written.map(({ target }) => target),
      'update',
    );
  });
  if (row) return row;
  throw new RequestError(
    'NOT_FOUND',
    `There is no ${table.model.name} with the key ${showJson(key.length === 1 ? key[0] : key)}.`,
  );
}

export function deleteRow(
  store: Store,
  table: Table,
  key: Owner,
  projection: Projection,
): Promise<Row | undefined> {
  const statement = sql`delete from ${tableSql(table.model)}${where(oneRow(table, key).condition)}`;
  return writing(store, table, undefined, (tx) => returning(tx, statement, projection, [], ''));
}

function oneRow({ model }: Table, key: Owner): RowSet {
  return rowsWith(model, model.primaryKey, key);
}

/** `work` lists in `written` what it sends, so that a failure can be traced to its column. */
async function writing<Result>(
  store: Store,
  table: Table,
  at: string | undefined,
  work: (tx: Session, written: Written[]) => Promise<Result>,
): Promise<Result> {
  let written: Written[] = [];
  try {
    return await store.db.transaction(
      (tx) => {
        written = [];
        return work(tx, written);
      },
      { repeatable: true },
    );
  } catch (error) {
    throw (await explainViolation(store.db, error, table, written, at)) ?? error;
  }
}

/** A key that the configuration names is only a promise, and a write must not reach a second row through it. */
async function firstRow(tx: Session, query: SQL, projection: Projection): Promise<Row | undefined> {
  const [cells, ...others] = await tx.query(query);
  if (others.length === 0) return cells && new Row(projection, cells);
  throw new RequestError(
    'CONFLICT',
    `${others.length + 1} rows of ${projection.model.name} have this key; its primaryKey must be unique.`,
  );
}

/** Rules see what was really stored, after defaults and triggers. A broken one rolls the write back. */
async function returning(
  tx: Session,
  statement: SQL,
  projection: Projection,
  checked: readonly TableColumn[],
  at: string,
): Promise<Row | undefined> {
  const ruled = checked.filter(({ validate }) => validate);
  for (const target of ruled) projection.add(target, target.column.kind.toJsonb(columnSql(target.column)));
  const row = await firstRow(
    tx,
    sql`${statement} returning ${commaList([...projection.expressions, sql`null`])}`,
    projection,
  );

  const faults = ruled.flatMap((target) => {
    const value = row?.cell(target) ?? null;
    return value === null
      ? []
      : (target.validate?.(parseJson(value)) ?? []).map((fault) => ({ field: target.column.name, ...fault }));
  });
  const [first] = faults;
  if (!first) return row;
  const described = faults.slice(0, 3).map(describeFault).join('; ');
  throw new RequestError(
    'VALIDATION_FAILED',
    `The rules of ${projection.model.name} are broken: ${described}.`,
    {
      inputPath: `${at}.${first.field}`,
      columns: [...new Set(faults.map(({ field }) => field))],
      faults: faults.slice(0, 100),
      faultCount: faults.length,
    },
  );
}

function describeFault({ field, path, message }: { field: string; path: string; message: string }): string {
  return `${field}${/^(\[|$)/.test(path) ? '' : '.'}${path} ${message}`;
}
