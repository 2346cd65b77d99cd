import { type SQL, sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { indexMethod, pathExpression } from '../../query/indexes/definition.js';
import type { Need } from '../../query/indexes/needs.js';
import { textAt } from '../../query/jsonb/access.js';
import { caseAware } from '../../query/kinds/text.js';
import { columnSql, type Model, ROW } from '../../query/model.js';
import { orderBy, type SortKey } from '../../query/order.js';
import type { Page } from '../../query/page.js';
import { allRows, filtered, fromRows } from '../../query/row-set.js';
import { Compilation, type QuerySettings } from '../../query/scope.js';
import { commaList, identifier, render } from '../../query/sql.js';
import { type PlanNode, planNodes, planOf } from '../explain.js';
import type { Store } from '../store.js';
import { filterReason, orderReason, type Wish } from './wish.js';

/** A user's indexes can be spelt in many ways, so the planner is asked whether it has one for each job. */
export function tableWishes(
  { db, settings }: Store,
  { source: { model }, keys, needs }: Page,
): Promise<Wish[]> {
  return db.transaction(
    async (tx) => {
      await tx.query(sql`set local enable_seqscan = off; set local enable_sort = off`);
      const wishes = [await orderWish(tx, model, keys)];
      for (const need of needs) wishes.push(await filterWish(tx, model, need, settings));
      return wishes.filter((wish) => wish !== undefined);
    },
    { snapshot: true },
  );
}

async function orderWish(tx: Session, model: Model, keys: readonly SortKey[]): Promise<Wish | undefined> {
  const [first] = keys;
  if (!first || first.source.kind.sqlType === 'xml') return undefined;
  const sorted = sql`select ${fromRows(allRows(model))} ${orderBy([{ ...first, nullable: false }])} limit 1`;
  if (!(await planHas(tx, sorted, (node) => node['Node Type'] === 'Sort'))) return undefined;
  const terms = keys.map((key) =>
    key.descending === first.descending ? sql`(${key.sql})` : sql`(${key.sql}) desc`,
  );
  return {
    path: first.part?.path,
    kind: first.ignoresCase ? 'IGNORE_CASE' : 'VALUE',
    reason: orderReason(first),
    statement: createOn(model, sql`using btree (${commaList(terms)})`),
  };
}

async function filterWish(
  tx: Session,
  model: Model,
  need: Need,
  settings: QuerySettings,
): Promise<Wish | undefined> {
  const alone = filtered(
    allRows(model),
    { [need.column.name]: need.filter },
    new Compilation(settings).argument('where'),
  );
  if (await planHas(tx, sql`select ${fromRows(alone)}`, (node) => 'Index Cond' in node)) return undefined;
  const wanted: Need = need.suitsWholeColumn ? { ...need, path: [], kind: 'CONTAINMENT' } : need;
  return {
    path: wanted.path,
    kind: wanted.kind,
    reason: filterReason(need),
    statement: createOn(model, methodFor(wanted, settings)),
  };
}

async function planHas(tx: Session, query: SQL, test: (node: PlanNode) => boolean): Promise<boolean> {
  const [{ Plan: plan }] = await planOf(tx, query);
  return planNodes(plan).some(test);
}

function methodFor({ column, path, kind }: Need, settings: QuerySettings): SQL {
  const value = columnSql(column);
  const { output } = column.kind;
  if (typeof output === 'object' && output.form === 'record') return sql`using gist ((${value}))`;
  if (kind === 'IGNORE_CASE') {
    // In a table's filters, ignoreCase is spelt as people spell their own indexes.
    const text = path ? textAt(column.kind.toJsonb(value), path) : value;
    return indexMethod(sql`lower(${caseAware(text, settings)})`, kind, []);
  }
  if (path) return indexMethod(pathExpression(column.kind.toJsonb(value), path, kind, settings), kind, []);
  return indexMethod(kind === 'TRIGRAM' ? sql`${value}::text` : value, kind, []);
}

function createOn(model: Model, method: SQL): Wish['statement'] {
  // An index names its columns without a table. Quoted text is passed over.
  const alias = `${render(identifier(ROW)).text}.`;
  const bare = render(method).text.replace(/"t"\.|'(?:[^']|'')*'|"(?:[^"]|"")*"/g, (token) =>
    token === alias ? '' : token,
  );
  return (concurrently) =>
    sql`create index ${sql.raw(concurrently ? 'concurrently ' : '')}on ${model.table} ${sql.raw(bare)}`;
}
