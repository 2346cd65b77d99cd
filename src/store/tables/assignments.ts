import type { JsonObject } from '../../json/value.js';
import type { Change } from '../../query/kind.js';
import type { Scope } from '../../query/scope.js';
import { bind } from '../../query/sql.js';
import type { Table, TableColumn } from './table.js';

/** The new value of one column. */
export interface Assignment {
  readonly target: TableColumn;
  readonly change: Change;
  readonly readsStored?: boolean;
}

/** Null is SQL NULL. With `partly`, a column that has an update type of its own takes that. */
export function compileAssignments(
  table: Table,
  input: JsonObject,
  scope: Scope,
  partly: boolean,
): Assignment[] {
  return table.columns.flatMap((target): Assignment[] => {
    const { name, kind } = target.column;
    const value = Object.hasOwn(input, name) ? input[name] : undefined;
    if (value === undefined) {
      const compute = partly ? target.onUpdate : target.onInsert;
      return compute ? [{ target, change: compute }] : [];
    }
    if (value !== null && partly && kind.update) {
      return [
        {
          target,
          change: kind.update.compile(value, scope.field(name)),
          readsStored: kind.update.readsStored,
        },
      ];
    }
    const text = value === null ? null : kind.operand.read(value, scope.field(name));
    return [{ target, change: () => bind(text, kind.sqlType) }];
  });
}
