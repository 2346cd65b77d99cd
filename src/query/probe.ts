import { type SQL, sql } from 'drizzle-orm';
import { ROW, tableSql } from './model.js';
import { orderBy, type SortKey } from './order.js';
import { fromRows, type RowSet } from './row-set.js';
import { type Condition, commaList, identifier, integer, where } from './sql.js';

/** With no match among this many rows, matches are rare or far away. */
const SNIFFED_ROWS = 512;
/** With this many among them, they are common. With fewer, the filter's index is asked. */
const COMMON_HITS = 3;
/** Fewer matches than this in all are sorted sooner than they are walked to. */
const FEW_MATCHES = 128;
/** A walk gives up where fewer than one row in this many matches. */
const WALKED_FOR_EACH_WANTED = 512;
const MOST_WALKED = 100_000;

export interface Probe {
  /** The rows before the client's filter, from the cursor on. */
  readonly range: RowSet;
  readonly filter: SQL;
  readonly keys: readonly SortKey[];
  /** Each with its name. */
  readonly columns: readonly SQL[];
  readonly limit: number;
  /** Leaves out all but the walk. */
  readonly walksOnly?: boolean;
  /** When this is false, nothing is read. */
  readonly gate?: Condition;
}

/**
 * The first rows that match, in order, wherever the matches lie.
 *
 * The planner assumes that matches are spread evenly, and so walks the order's index. If they all lie at its
 * far end, that reads the whole table. Here the data decides: walk if matches turn up early, and for a bounded
 * way; otherwise fetch them all through the filter's index, and sort them. PostgreSQL reads each part of the
 * statement only as far as another asks. Each row ends with whether it was walked to.
 */
export function probeQuery({ range, filter, keys, columns, limit, walksOnly, gate }: Probe): SQL {
  const walked = Math.min(limit * WALKED_FOR_EACH_WANTED, MOST_WALKED);
  const named = keys.map((key, index) => ({ ...key, sql: identifier(`s${index}`) }));
  const sortNames = named.map((key) => key.sql);
  const sortValues = keys.map((key, index) => sql`${key.sql} as ${sortNames[index]}`);
  const whole = commaList([
    ...range.model.columns.map(({ sqlName }) => identifier(ROW, sqlName)),
    ...sortValues,
  ]);
  const selection = commaList([...columns, ...sortNames]);
  // The limit is a fence: the planner can move neither the filter in nor the order out.
  const firstRows = (count: number, inner = whole): SQL =>
    sql`(select ${inner} ${fromRows(range)} ${orderBy(keys)} limit ${integer(count)}) as ${identifier(ROW)}`;
  const top = sql`${orderBy(named)} limit ${integer(limit)}`;

  const walk = (condition: Condition): SQL =>
    sql`select ${selection}, true as walked from ${firstRows(walked)}${where(condition, filter)} ${top}`;
  if (walksOnly) return walk(gate);

  // Only one side of the union has rows, and each is in order. Only keys are sorted, not whole documents.
  return sql`with
    matches as materialized (select t.ctid as address, ${commaList(sortValues)} ${fromRows(range, filter)}),
    promising as materialized (
      select from (select from ${firstRows(SNIFFED_ROWS)}${where(gate, filter)} limit ${integer(COMMON_HITS)}) as hit
      having count(*) = ${integer(COMMON_HITS)}
        or count(*) > 0 and (select count(*) from (select from matches limit ${integer(FEW_MATCHES)}) as few) = ${integer(FEW_MATCHES)}),
    walk as materialized (${walk(sql`exists (select from promising)`)}),
    settled as materialized (
      select where case when not exists (select from promising) then false
        when (select count(*) from walk) = ${integer(limit)} then true
        else (select count(*) from ${firstRows(walked, sql``)}) < ${integer(walked)} end)
    select * from walk where exists (select from settled)
    union all (
      select ${selection}, false from (select * from matches${where(gate, sql`not exists (select from settled)`)} ${top}) as chosen
      cross join lateral (select * from ${tableSql(range.model)} where ctid = address limit 1) as ${identifier(ROW)}
      ${orderBy(named)})`;
}
