import { type SQL, sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { RequestError } from '../../errors.js';
import { showJson } from '../../json/stringify.js';
import type { Access } from '../../query/access/access.js';
import { columnSql, type Model, tableSql } from '../../query/model.js';
import { Projection } from '../../query/projection.js';
import { fromRows, narrowed, type Owner, type RowSet, rowsWith } from '../../query/row-set.js';
import { commaList, identifier, where } from '../../query/sql.js';
import { mayNot, requireWriter } from '../access/refusals.js';
import { Row, selectRows } from '../rows.js';
import type { Store } from '../store.js';
import type { Assignment } from './assignments.js';
import { watchRules } from './column-rules.js';
import { WritePermission } from './permission.js';
import type { Table } from './table.js';
import { explainViolation, type Written } from './violations.js';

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
    return returning(tx, sql`insert into ${tableSql(table.model)} ${values}`, projection, {
      permission: new WritePermission(store.access, table, assignments, 'input').watch(projection),
      rules: watchRules(projection, table.columns, 'input'),
    });
  });
  if (row) return row;
  throw keptFrom(table.model, 'create');
}

export async function updateRow(
  store: Store,
  table: Table,
  key: Owner,
  assignments: readonly Assignment[],
  projection: Projection,
): Promise<Row> {
  const rows = changeable(store, table, key);
  const row = await writing(store, table, 'update', async (tx, written) => {
    const untouched = (): Promise<undefined> => refuseIfThere(tx, store.access, oneRow(table, key), 'update');
    if (assignments.length === 0)
      return (await firstRow(tx, selectRows(rows, projection), projection)) ?? untouched();
    const permission = new WritePermission(store.access, table, assignments, 'update');
    const edited = [
      ...assignments.filter(({ readsStored }) => readsStored).map(({ target }) => target.column),
      ...permission.linkColumns,
    ];
    const before = new Projection(table.model).addColumns(edited);
    const stored =
      edited.length > 0
        ? await firstRow(tx, sql`${selectRows(rows, before)} for no key update`, before)
        : undefined;
    if (edited.length > 0 && !stored) return untouched();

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
    const changed = written.map(({ target }) => target);
    const checks = {
      permission: permission.watch(projection, stored),
      rules: watchRules(projection, changed, 'update'),
    };
    return (await returning(tx, statement, projection, checks)) ?? untouched();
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
  const rows = changeable(store, table, key);
  const statement = sql`delete from ${tableSql(table.model)}${where(rows.condition)}`;
  return writing(
    store,
    table,
    undefined,
    async (tx) =>
      (await returning(tx, statement, projection)) ??
      refuseIfThere(tx, store.access, oneRow(table, key), 'delete'),
  );
}

function oneRow({ model }: Table, key: Owner): RowSet {
  return rowsWith(model, model.primaryKey, key);
}

function changeable({ access }: Store, table: Table, key: Owner): RowSet {
  return narrowed(oneRow(table, key), access.changeCondition(table));
}

/** `work` lists in `written` what it sends, so that a failure can be traced to its column. */
async function writing<Result>(
  store: Store,
  table: Table,
  at: string | undefined,
  work: (tx: Session, written: Written[]) => Promise<Result>,
): Promise<Result> {
  requireWriter(store.access, table.model);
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
    throw (await explainViolation(store, error, table, written, at)) ?? error;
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

/** A check that throws rolls the write back. */
async function returning(
  tx: Session,
  statement: SQL,
  projection: Projection,
  checks?: { permission(tx: Session, row: Row): Promise<void>; rules(row: Row): void },
): Promise<Row | undefined> {
  const query = sql`${statement} returning ${commaList([...projection.expressions, sql`null`])}`;
  const row = await firstRow(tx, query, projection);
  if (!row) return undefined;
  await checks?.permission(tx, row);
  checks?.rules(row);
  return row;
}

/** A write that touched nothing must not pass for one that found nothing. */
async function refuseIfThere(tx: Session, access: Access, rows: RowSet, verb: string): Promise<undefined> {
  const isAllowed = access.condition('write', rows) ?? sql`true`;
  const [found] = await tx.query(sql`select ${isAllowed} ${fromRows(access.readable(rows))} limit 1`);
  if (!found) return undefined;
  throw found[0] === 't' ? keptFrom(rows.model, verb) : mayNot(access, `${verb} this ${rows.model.name}`);
}

function keptFrom({ name }: Model, verb: string): RequestError {
  return new RequestError(
    'CONFLICT',
    `A trigger, rule or policy of the table kept the ${name} from being ${verb}d.`,
  );
}
