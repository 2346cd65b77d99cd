import { type SQL, sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { quote } from '../../errors.js';
import { formatPath, type Step } from '../../json/path.js';
import { type IndexKind, indexMethod, pathExpression } from '../../query/indexes/definition.js';
import { givesOrder, type KnownIndexes, serves } from '../../query/indexes/known.js';
import type { Need } from '../../query/indexes/needs.js';
import { textAt } from '../../query/jsonb/access.js';
import { caseAware } from '../../query/kinds/text.js';
import { type Column, columnSql, ROW } from '../../query/model.js';
import { orderBy, type SortKey } from '../../query/order.js';
import type { Page } from '../../query/page.js';
import { allRows, filtered, fromRows } from '../../query/row-set.js';
import { Compilation, type QuerySettings } from '../../query/scope.js';
import { commaList, identifier, render } from '../../query/sql.js';
import { type PlanNode, planNodes, planOf } from '../explain.js';
import type { Store } from '../store.js';
import { createIndexSql } from './statements.js';

export interface Suggestion {
  readonly collection: string | null;
  readonly path: string | null;
  readonly kind: IndexKind;
  readonly reason: string;
  readonly sql: string;
}

interface Wish {
  readonly path?: readonly Step[];
  readonly kind: IndexKind;
  readonly reason: string;
  statement(concurrently: boolean): SQL;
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

function describe(column: Column, path: readonly Step[] | undefined): string {
  return path?.length ? `${quote(formatPath(path))} in ${column.name}` : column.name;
}

function filterReason({ operator, column, path }: Need): string {
  return `No index finds the rows for ${operator} on ${describe(column, path)}.`;
}

function orderReason({ source, part }: SortKey): string {
  return `No index gives the order of ${describe(source, part?.path)}, so every match is sorted.`;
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
  const lacksOrder =
    first?.part && !givesOrder(indexes, keys) && !indexes.hasPathIndex(first.part.path, first.part.kind);
  return [
    ...(lacksOrder ? [wish(first.part.path, first.part.kind, orderReason(first))] : []),
    ...needs.flatMap((need) =>
      need.path && !serves(indexes, need) ? wish(need.path, need.kind, filterReason(need)) : [],
    ),
  ];
}

/** A user's indexes can be spelt in many ways, so the planner is asked whether it has one for each job. */
function tableWishes({ db, settings }: Store, { source, keys, needs }: Page): Promise<Wish[]> {
  const table = allRows(source.model);
  const create =
    (method: SQL) =>
    (concurrently: boolean): SQL =>
      sql`create index ${sql.raw(concurrently ? 'concurrently ' : '')}on ${source.model.table} ${withoutAlias(method)}`;
  const planHas = async (tx: Session, query: SQL, test: (node: PlanNode) => boolean): Promise<boolean> =>
    planNodes((await planOf(tx, query, false))[0].Plan).some(test);

  return db.transaction(
    async (tx) => {
      await tx.query(sql`set local enable_seqscan = off; set local enable_sort = off`);
      const wishes: Wish[] = [];
      const [first] = keys;
      const sorted =
        first && sql`select ${fromRows(table)} ${orderBy([{ ...first, nullable: false }])} limit 1`;
      if (
        first &&
        sorted &&
        first.source.kind.sqlType !== 'xml' &&
        (await planHas(tx, sorted, (node) => node['Node Type'] === 'Sort'))
      ) {
        const terms = keys.map(
          (key) => sql`(${key.sql})${sql.raw(key.descending === first.descending ? '' : ' desc')}`,
        );
        const kind = first.ignoresCase ? 'IGNORE_CASE' : 'VALUE';
        wishes.push({
          path: first.part?.path,
          kind,
          reason: orderReason(first),
          statement: create(sql`using btree (${commaList(terms)})`),
        });
      }
      for (const need of needs) {
        const alone = filtered(
          table,
          { [need.column.name]: need.filter },
          new Compilation(settings).argument('where'),
        );
        if (await planHas(tx, sql`select ${fromRows(alone)}`, (node) => 'Index Cond' in node)) continue;
        const served = need.suitsWholeColumn ? { ...need, path: [], kind: 'CONTAINMENT' as const } : need;
        wishes.push({
          ...served,
          reason: filterReason(need),
          statement: create(methodFor(served, settings)),
        });
      }
      return wishes;
    },
    { snapshot: true },
  );
}

function methodFor({ column, path, kind }: Need, settings: QuerySettings): SQL {
  const value = columnSql(column);
  const { output } = column.kind;
  if (typeof output === 'object' && output.form === 'record') return sql`using gist ((${value}))`;
  const root = path && column.kind.toJsonb(value);
  // In a table's filters, ignoreCase is spelt as people spell their own indexes.
  if (kind === 'IGNORE_CASE')
    return indexMethod(
      sql`lower(${caseAware(root && path ? textAt(root, path) : value, settings)})`,
      kind,
      [],
    );
  if (root && path) return indexMethod(pathExpression(root, path, kind, settings), kind, []);
  return indexMethod(kind === 'TRIGRAM' ? sql`${value}::text` : value, kind, []);
}

/** An index's expression names its columns without a table. Quoted text is passed over. */
function withoutAlias(expression: SQL): SQL {
  const alias = `${render(identifier(ROW)).text}.`;
  return sql.raw(
    render(expression).text.replace(/"t"\.|'(?:[^']|'')*'|"(?:[^"]|"")*"/g, (token) =>
      token === alias ? '' : token,
    ),
  );
}
