import { createHash } from 'node:crypto';
import { type SQL, sql } from 'drizzle-orm';
import type { Step } from '../../json/path.js';
import { sortValue, textAt, valueAt } from '../jsonb/access.js';
import { searchLanguage, toWords } from '../jsonb/conversions.js';
import type { QuerySettings } from '../scope.js';
import { commaList } from '../sql.js';

export const INDEX_KINDS = ['VALUE', 'IGNORE_CASE', 'TRIGRAM', 'FULL_TEXT', 'CONTAINMENT'] as const;
export type IndexKind = (typeof INDEX_KINDS)[number];

/** An index on a path of one collection's documents. */
export interface IndexDefinition {
  readonly collection: string;
  readonly path: readonly Step[];
  readonly kind: IndexKind;
  readonly unique: boolean;
}

export function isOrdered(kind: IndexKind): boolean {
  return kind === 'VALUE' || kind === 'IGNORE_CASE';
}

/** What an index on a path holds. Each comes from the function that writes it into filters and orders. */
export function pathExpression(
  root: SQL,
  path: readonly Step[],
  kind: IndexKind,
  settings: QuerySettings,
): SQL {
  const value = valueAt(root, path);
  const expressions: Record<IndexKind, SQL> = {
    VALUE: sortValue(value, false, settings),
    IGNORE_CASE: sortValue(value, true, settings),
    TRIGRAM: textAt(root, path),
    FULL_TEXT: toWords(value, searchLanguage(settings)),
    CONTAINMENT: value,
  };
  return expressions[kind];
}

/** `using ... (...)`. With the tie-breakers after it, an ordered index holds a page's rows side by side. */
export function indexMethod(
  expression: SQL,
  kind: IndexKind,
  tieBreakers: readonly SQL[],
  trigrams: SQL = sql`gin_trgm_ops`,
): SQL {
  if (isOrdered(kind)) return sql`using btree (${commaList([sql`(${expression})`, ...tieBreakers])})`;
  return sql`using gin ((${expression})${kind === 'TRIGRAM' ? sql` ${trigrams}` : sql``})`;
}

export const INDEX_PREFIX = 'path_';

/** The definition decides the name. So creating an index twice is harmless, and the name alone says that it exists. */
export function indexName(
  { collection, path, kind, unique }: IndexDefinition,
  settings: QuerySettings,
): string {
  const language = kind === 'FULL_TEXT' ? settings.searchLanguage : null;
  const hash = createHash('sha256')
    .update(JSON.stringify([collection, path, kind, unique, language]))
    .digest('hex');
  const words = [collection, ...path]
    .join('_')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '_')
    .slice(0, 32);
  return `${INDEX_PREFIX}${words}_${kind.toLowerCase()}_${hash.slice(0, 12)}`;
}
