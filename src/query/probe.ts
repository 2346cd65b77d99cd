import { type SQL, sql } from 'drizzle-orm';
import { ROW } from './model.js';
import { orderBy, type SortKey } from './order.js';
import { fromRows, type RowSet } from './row-set.js';
import { type Condition, commaList, identifier, integer, where } from './sql.js';

/** With no match among this many rows, matches are rare or far away. Reading them costs about 0.3 ms. */
const SNIFFED_ROWS = 512;
/** The walk gives up where fewer than one row in this many matches. */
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
  /** When this is false, nothing is read. */
  readonly gate?: Condition;
}

/**
 * The first rows that match, in order, wherever the matches lie.
 *
 * The planner assumes that matches are spread evenly, and so walks the order's index. If they all lie at its
 * far end, that reads the whole table. Here the data decides: walk if a match turns up early, and for a bounded
 * way; otherwise fetch all the matches through the filter's index, and sort them.
 */
export function probeQuery({ range, filter, keys, columns, limit, gate }: Probe): SQL {
  const walked = Math.min(limit * WALKED_FOR_EACH_WANTED, MOST_WALKED);
  const stored = range.model.columns.map(({ sqlName }) => identifier(ROW, sqlName));
  const named = keys.map((key, index) => ({ ...key, sql: identifier(`s${index}`) }));
  const sortValues = keys.map((key, index) => sql`${key.sql} as ${identifier(`s${index}`)}`);
  const inner = sql`select ${commaList([...stored, ...sortValues])}`;
  const outer = sql`select ${commaList([...columns, ...named.map((key) => key.sql)])}`;
  const alias = identifier(ROW);
  // A limit, even `limit all`, is a fence: the planner cannot move the filter in, nor the order.
  const firstRows = (count: number, selection = inner): SQL =>
    sql`(${selection} ${fromRows(range)} ${orderBy(keys)} limit ${integer(count)}) as ${alias}`;
  const top = sql`${orderBy(named)} limit ${integer(limit)}`;

  return sql`with
    sniff as materialized (select from ${firstRows(SNIFFED_ROWS)}${where(gate, filter)} limit 1),
    walk as materialized (${outer} from ${firstRows(walked)} where exists (select from sniff) and ${filter} ${top}),
    settled as materialized (select from sniff where (select count(*) from walk) = ${integer(limit)}
      or (select count(*) from ${firstRows(walked, sql`select`)}) < ${integer(walked)})
    select * from walk where exists (select from settled)
    union all (${outer} from (${inner} ${fromRows(range, filter)} limit all) as ${alias}
      ${where(gate, sql`not exists (select from settled)`)} ${top})
    ${orderBy(named)}`;
}
