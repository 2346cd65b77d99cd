import { type SQL, sql } from 'drizzle-orm';
import pg from 'pg';
import { constrainedColumns } from '../../db/catalog.js';
import type { Session } from '../../db/database.js';
import { FOREIGN_KEY_VIOLATION, UNIQUE_VIOLATION } from '../../db/failures.js';
import { type ErrorCode, quote, RequestError } from '../../errors.js';
import { tableSql } from '../../query/model.js';
import type { Store } from '../store.js';
import type { Table, TableColumn } from './table.js';

export interface Written {
  readonly target: TableColumn;
  readonly value: SQL;
}

type Verdict = readonly [code: ErrorCode, reason: string];

const NOT_NULL_VIOLATION = '23502';
const RESTRICT_VIOLATION = '23001';
const INSUFFICIENT_PRIVILEGE = '42501';

const NO_TARGET: Verdict = ['NOT_FOUND', 'the row that it refers to does not exist'];

/** PostgreSQL's own detail is never passed on: it quotes the whole row, hidden columns included. */
const verdicts: Readonly<Record<string, Verdict>> = {
  [NOT_NULL_VIOLATION]: ['VALIDATION_FAILED', 'a value is required'],
  '23514': ['VALIDATION_FAILED', 'a check fails'],
  [UNIQUE_VIOLATION]: ['CONFLICT', 'another row has the same value'],
  '44000': ['VALIDATION_FAILED', 'the row would fall outside the view'],
  '23P01': ['CONFLICT', 'another row excludes this value'],
  [FOREIGN_KEY_VIOLATION]: NO_TARGET,
};
const STILL_REFERRED_TO: Verdict = ['CONFLICT', 'other rows still refer to it'];
const NO_PARTITION: Verdict = ['VALIDATION_FAILED', 'no partition takes such a row'];
const UNSERVED_IS_REQUIRED: Verdict = ['VALIDATION_FAILED', 'a column that is not served needs a value'];

/** A coded error that names the column, for a write that PostgreSQL refused. `at` is undefined for a delete. */
export async function explainViolation(
  { db, access }: Store,
  error: unknown,
  table: Table,
  written: readonly Written[],
  at: string | undefined,
): Promise<RequestError | undefined> {
  if (!(error instanceof pg.DatabaseError) || !error.code) return undefined;
  const { code, constraint } = error;
  const fail = (verdict: Verdict, culprits: readonly TableColumn[]): RequestError =>
    violation(
      table,
      verdict,
      culprits.map(({ column }) => column.name),
      at,
      constraint,
    );

  const named = (names: readonly (string | undefined)[]): TableColumn[] =>
    table.columns.filter(({ catalog }) => names.includes(catalog.name));

  if (isRaised(error)) {
    const coded =
      code === INSUFFICIENT_PRIVILEGE ? 'FORBIDDEN' : (verdicts[code]?.[0] ?? 'VALIDATION_FAILED');
    return fail([coded, error.message.replace(/[.!]$/, '')], named([error.column]));
  }
  if (error.routine === 'ExecFindPartition') return fail(NO_PARTITION, []);
  if (code.startsWith('22') || error.dataType) {
    const verdict: Verdict = (error.dataType && verdicts[code]) || ['BAD_USER_INPUT', error.message];
    return fail(verdict, await findUnfit(db, table, written));
  }
  const verdict = verdicts[code];
  if (!verdict && code !== RESTRICT_VIOLATION) return undefined;

  // A trigger or a foreign key's action wrote elsewhere, where a column may have the name of one of ours.
  if (verdict && error.where && error.table !== table.relation.name) {
    if (!at) return fail(STILL_REFERRED_TO, []);
    return fail([verdict[0], `in a write that it sets off, ${verdict[1]}`], []);
  }

  const names = error.column
    ? [error.column]
    : await constrainedColumns(db, error.schema ?? '', error.table ?? '', constraint ?? '');
  const culprits = named(names);
  if (code === NOT_NULL_VIOLATION && culprits.length === 0 && error.table === table.relation.name)
    return fail(UNSERVED_IS_REQUIRED, []);
  const refersOut = at === 'input' || written.some(({ target }) => culprits.includes(target));
  if (!verdict || (code === FOREIGN_KEY_VIOLATION && !refersOut)) return fail(STILL_REFERRED_TO, []);
  const hidesRows = table.links.some(({ target }) => access.restricts('read', { model: target }));
  if (code === FOREIGN_KEY_VIOLATION && at && hidesRows)
    return missingTarget(
      table,
      culprits.map(({ column }) => column.name),
      at,
    );
  return fail(verdict, culprits);
}

/** The same whether the row is missing or hidden, and so without the constraint's name. */
export function missingTarget(table: Table, columns: readonly string[], at: string): RequestError {
  const inTableOrder = table.model.columns.map(({ name }) => name).filter((name) => columns.includes(name));
  return violation(table, NO_TARGET, inTableOrder, at);
}

function violation(
  table: Table,
  [code, reason]: Verdict,
  columns: readonly string[],
  at: string | undefined,
  constraint?: string,
): RequestError {
  const subject = columns.length > 0 ? `${columns.join(' and ')} of ` : '';
  const by = constraint ? ` (constraint ${quote(constraint)})` : '';
  return new RequestError(
    code,
    `Cannot ${at ? 'write' : 'delete'} ${subject}this ${table.model.name}: ${reason}${by}.`,
    {
      inputPath: at && (columns[0] ? `${at}.${columns[0]}` : at),
      columns,
      constraint,
    },
  );
}

/** A trigger's RAISE may carry any SQLSTATE, and its message is meant for the client. */
function isRaised({ code, routine }: pg.DatabaseError): boolean {
  return routine === 'exec_stmt_raise' || code?.startsWith('P0') === true;
}

/** A value that does not fit its type or domain fails without a column's name, so each is tried alone. */
async function findUnfit(
  session: Session,
  table: Table,
  written: readonly Written[],
): Promise<TableColumn[]> {
  for (const { target, value } of written) {
    // An explicit cast would cut long text short, where storing it fails. Reading a record is as strict.
    const json = /^jsonb?$/.test(target.column.kind.sqlType) ? value : sql`(${value})::text`;
    try {
      await session.query(sql`select tried.value from (select) as one left join ${tableSql(table.model)} on false,
        json_to_record(json_build_object('value', ${json})) as tried(value ${sql.raw(target.catalog.fullType)})`);
    } catch {
      return [target];
    }
  }
  return [];
}
