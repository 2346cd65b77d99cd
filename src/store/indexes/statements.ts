import { type SQL, sql } from 'drizzle-orm';
import { documents } from '../../db/tables.js';
import { badInput } from '../../errors.js';
import { parseSinglePath } from '../../json/path.js';
import type { Json } from '../../json/value.js';
import type { Limits } from '../../limits.js';
import {
  type IndexDefinition,
  type IndexKind,
  indexMethod,
  indexName,
  isOrdered,
  pathExpression,
} from '../../query/indexes/definition.js';
import type { QuerySettings } from '../../query/scope.js';
import { identifier, literal } from '../../query/sql.js';
import { checkName } from '../documents/draft.js';

export interface IndexInput {
  readonly collection: string;
  readonly path?: Json;
  readonly kind: IndexKind;
  readonly unique: boolean;
}

export function checkIndex(
  { collection, path, kind, unique }: IndexInput,
  at: string,
  limits: Limits,
): IndexDefinition {
  if (unique && !isOrdered(kind))
    throw badInput(`kind ${kind}`, `${at}.kind`, 'expected VALUE or IGNORE_CASE for a unique index');
  return {
    collection: checkName(collection, `${at}.collection`, limits),
    path: parseSinglePath(path ?? '', `${at}.path`, limits, 'in an index'),
    kind,
    unique,
  };
}

function expressionOf({ path, kind }: IndexDefinition, settings: QuerySettings): SQL {
  return pathExpression(identifier('data'), path, kind, settings);
}

export function createIndexSql(
  definition: IndexDefinition,
  settings: QuerySettings,
  concurrently: boolean,
  trigrams?: SQL,
): SQL {
  const { collection, kind, unique } = definition;
  const tieBreakers = unique ? [] : [identifier('key')];
  const method = indexMethod(expressionOf(definition, settings), kind, tieBreakers, trigrams);
  const create = sql.raw(
    `create ${unique ? 'unique ' : ''}index ${concurrently ? 'concurrently ' : ''}if not exists`,
  );
  return sql`${create} ${identifier(indexName(definition, settings))} on ${documents} ${method} where collection = ${literal(collection)}`;
}

/** What follows a build. The planner ignores a partial index's statistics, so the expression gets its own. */
export function describeIndexSql(definition: IndexDefinition, settings: QuerySettings): SQL[] {
  const name = identifier('jsonbql', indexName(definition, settings));
  const statistics = sql`create statistics if not exists ${name} on (${expressionOf(definition, settings)}) from ${documents}`;
  return [
    ...(isOrdered(definition.kind) ? [statistics] : []),
    sql`comment on index ${name} is ${literal(JSON.stringify(definition))}`,
  ];
}
