import type { SQL } from 'drizzle-orm';
import { type Column, columnSql, type Model } from './model.js';

/** What to select of each row: only what the client asked for. */
export class Projection {
  readonly expressions: SQL[] = [];
  private readonly positions = new Map<unknown, number>();

  constructor(readonly model: Model) {}

  /** `key` is anything by which the value is asked for later. */
  add(key: unknown, expression: SQL): void {
    if (!this.positions.has(key)) this.positions.set(key, this.expressions.push(expression) - 1);
  }

  addColumns(columns: readonly Column[]): this {
    for (const column of columns)
      this.add(column, column.kind.select?.(columnSql(column)) ?? columnSql(column));
    return this;
  }

  positionOf(key: unknown): number {
    const position = this.positions.get(key);
    if (position === undefined) throw new Error(`A value of ${this.model.name} was read but not selected.`);
    return position;
  }
}
