import { type SQL, sql } from 'drizzle-orm';
import { changes } from '../../db/change-tables.js';
import type { Session } from '../../db/database.js';
import { RequestError } from '../../errors.js';
import { ownerValue, type RowSet } from '../../query/row-set.js';
import { bind, type Condition, commaList } from '../../query/sql.js';
import { documentModel } from '../documents/model.js';

export type ChangeKind = 'CREATED' | 'UPDATED' | 'DELETED';

/** Some of what one statement did to one collection: the changes numbered `first` to `last`. */
export interface Span {
  readonly statement: string;
  readonly first: number;
  readonly last: number;
}

/** What a subscriber may read, and what it asked for. */
export interface Interest {
  readonly readable: Condition;
  readonly wanted: Condition;
}

/** A change as one interest sees it. */
export interface Notice {
  readonly kind: ChangeKind;
  readonly key: string;
  /** Whether the document meets the filter now. */
  readonly matches: boolean;
  /** The size of its data now. */
  readonly bytes: number;
  /** Its owner in `afterImages`. */
  readonly place: readonly [statement: string, number: string];
}

/** The document as a change left it. */
export const afterImages: RowSet = {
  model: documentModel,
  source: sql`${changes}`,
  condition: sql`t.statement = ${ownerValue(0, 'int8')} and t.number = ${ownerValue(1, 'int4')} and t.is_after`,
  pinned: [],
  isOwned: true,
};

/**
 * What has committed since `snapshot`, by collection, and the snapshot to go on from. A counter could not serve
 * as the position: a transaction that took a low number may commit after one that took a higher.
 */
export async function readSince(
  session: Session,
  snapshot: string | undefined,
): Promise<{ snapshot: string; spans: Map<string, Span[]> }> {
  const earlier = bind(snapshot ?? null, 'pg_snapshot');
  const rows = await session.query(sql`
    select pg_current_snapshot(), found.* from (select) as one left join (
      select collection, statement, min(number), max(number) from ${changes}
      where xid >= pg_snapshot_xmax(${earlier}) or xid = any(array(select pg_snapshot_xip(${earlier})))
      group by 1, 2
    ) as found on true order by statement`);
  const spans = new Map<string, Span[]>();
  for (const [, collection, statement, first, last] of rows) {
    if (!collection || !statement) continue;
    const own = spans.get(collection) ?? [];
    own.push({ statement, first: Number(first), last: Number(last) });
    spans.set(collection, own);
  }
  return { snapshot: String(rows[0]?.[0]), spans };
}

/** The spans cut and gathered into batches of at most `size` changes. */
export function* batchesOf(spans: readonly Span[], size: number): Generator<Span[]> {
  let batch: Span[] = [];
  let room = size;
  for (const span of spans) {
    for (let { first } = span; first <= span.last; ) {
      const count = Math.min(room, span.last - first + 1);
      batch.push({ ...span, first, last: first + count - 1 });
      first += count;
      room -= count;
      if (room > 0) continue;
      yield batch;
      batch = [];
      room = size;
    }
  }
  if (batch.length > 0) yield batch;
}

const [HIDDEN, UNWANTED, WANTED] = ['0', '1', '2'];

function verdictSql({ readable = sql`true`, wanted = sql`true` }: Interest): SQL {
  return sql`case when (${readable}) is not true then ${sql.raw(HIDDEN)} when ${wanted} then ${sql.raw(WANTED)} else ${sql.raw(UNWANTED)} end`;
}

/** What to tell each interest of these changes, from one statement that tries them all on both images. */
export async function readNotices(
  session: Session,
  spans: readonly Span[],
  interests: readonly Interest[],
): Promise<Notice[][]> {
  const column = (name: keyof Span): SQL =>
    bind(
      spans.map((span) => span[name]),
      'int8[]',
    );
  const rows = await session.query(sql`
    select statement, number, min(key), max(bytes), min(verdicts) filter (where not is_after), min(verdicts) filter (where is_after)
    from unnest(${column('statement')}, ${column('first')}, ${column('last')}) as span(id, first_number, last_number),
    lateral (
      select t.statement, t.number, t.is_after, t.key, case when t.is_after then octet_length(t.data::text) end as bytes,
        array_to_string(array[${commaList(interests.map(verdictSql))}], '') as verdicts
      from ${changes} as t where t.statement = span.id and t.number between first_number and last_number limit all
    ) as image
    group by 1, 2 order by 1, 2`);
  if (rows.length < spans.reduce((count, { first, last }) => count + last - first + 1, 0))
    throw noLongerKept();
  return interests.map((_, index) =>
    rows.flatMap(([statement, number, key, bytes, beforeVerdicts, afterVerdicts]): Notice | [] => {
      const [before = HIDDEN, after = HIDDEN] = [beforeVerdicts?.[index], afterVerdicts?.[index]];
      if (before !== WANTED && after !== WANTED) return [];
      const kind = after === HIDDEN ? 'DELETED' : before === HIDDEN ? 'CREATED' : 'UPDATED';
      return {
        kind,
        key: String(key),
        matches: after === WANTED,
        bytes: Number(bytes),
        place: [String(statement), String(number)],
      };
    }),
  );
}

export function noLongerKept(): RequestError {
  return new RequestError(
    'LIMIT_EXCEEDED',
    'The stream is so far behind that its changes are no longer kept; subscribe again, and read afresh.',
  );
}
