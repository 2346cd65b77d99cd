import { sql } from 'drizzle-orm';
import { formatPath, type Step } from '../../json/path.js';
import type { IndexKind } from '../../query/indexes/definition.js';
import { type KnownIndexes, serves } from '../../query/indexes/known.js';
import type { Page } from '../../query/page.js';
import type { QuerySettings } from '../../query/scope.js';
import { render } from '../../query/sql.js';
import type { Store } from '../store.js';
import { createIndexSql } from './statements.js';
import { tableWishes } from './table-advice.js';
import { filterReason, orderReason, type Wish } from './wish.js';

export interface Suggestion {
  readonly collection: string | null;
  readonly path: string | null;
  readonly kind: IndexKind;
  readonly reason: string;
  readonly sql: string;
}

/** The indexes that this page's order and filter lack. */
export async function suggestIndexes(store: Store, page: Page): Promise<Suggestion[]> {
  const { indexes } = page.source;
  const wishes = indexes ? documentWishes(page, indexes, store.settings) : await tableWishes(store, page);
  const [[trigramSchema, relationKind] = []] = await store.db.query(sql`
    select (select extnamespace::regnamespace from pg_extension where extname = 'pg_trgm'), relkind
    from pg_class where oid = ${render(sql`${page.source.model.table}`).text}::regclass`);
  if (relationKind === 'v' || relationKind === 'f') return [];

  const suggestions = wishes.map(({ path, kind, reason, statement }) => {
    // Two statements sent together are a transaction, in which no index is built concurrently.
    const prelude = kind === 'TRIGRAM' && !trigramSchema ? 'create extension if not exists pg_trgm; ' : '';
    const { text } = render(statement(prelude === '' && relationKind !== 'p'));
    // Whoever runs this may not have the extension on their search path.
    const qualified = trigramSchema
      ? text.replace(/\) gin_trgm_ops\)/, () => `) ${trigramSchema}.gin_trgm_ops)`)
      : text;
    return {
      collection: indexes?.collection ?? null,
      path: path ? formatPath(path) : null,
      kind,
      reason,
      sql: prelude + qualified,
    };
  });
  return suggestions.filter(
    (suggestion, index) => suggestions.findIndex(({ sql }) => sql === suggestion.sql) === index,
  );
}

function documentWishes({ keys, needs }: Page, indexes: KnownIndexes, settings: QuerySettings): Wish[] {
  const { collection } = indexes;
  if (collection === undefined) return [];
  const wish = (path: readonly Step[], kind: IndexKind, reason: string): Wish => ({
    path,
    kind,
    reason,
    statement: (concurrently) =>
      createIndexSql({ collection, path, kind, unique: false }, settings, concurrently),
  });
  const [first] = keys;
  const lacksOrder = first?.part && !indexes.hasPathIndex(first.part.path, first.part.kind);
  return [
    ...(lacksOrder ? [wish(first.part.path, first.part.kind, orderReason(first))] : []),
    ...needs.flatMap((need) =>
      need.path && !serves(indexes, need) ? wish(need.path, need.kind, filterReason(need)) : [],
    ),
  ];
}
