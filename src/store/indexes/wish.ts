import type { SQL } from 'drizzle-orm';
import { quote } from '../../errors.js';
import { formatPath, type Step } from '../../json/path.js';
import type { IndexKind } from '../../query/indexes/definition.js';
import type { Need } from '../../query/indexes/needs.js';
import type { Column } from '../../query/model.js';
import type { SortKey } from '../../query/order.js';

/** An index that a page lacks. */
export interface Wish {
  readonly path?: readonly Step[];
  readonly kind: IndexKind;
  readonly reason: string;
  statement(concurrently: boolean): SQL;
}

function describe(column: Column, path: readonly Step[] | undefined): string {
  return path?.length ? `${quote(formatPath(path))} in ${column.name}` : column.name;
}

export function filterReason({ operator, column, path }: Need): string {
  return `No index finds the rows for ${operator} on ${describe(column, path)}.`;
}

export function orderReason({ source, part }: SortKey): string {
  return `No index gives the order of ${describe(source, part?.path)}, so every match is sorted.`;
}
