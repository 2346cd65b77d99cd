import { type SQL, type SQLWrapper, sql } from 'drizzle-orm';
import type { GraphQLResolveInfo } from 'graphql';
import { enforce, type Limits } from '../../limits.js';
import { columnSql } from '../../query/model.js';
import { render } from '../../query/sql.js';
import { type Picks, pickSql } from '../../query/typed/pick.js';
import { isObjectValue, itemTypeOf, type TypedColumn, type ValueType } from '../../query/typed/value-type.js';
import { Selection } from '../selection.js';
import { fittingText } from './fitting-text.js';

type Select = (typeName: string) => Selection;

/** All that one statement selects of a typed column, under whatever aliases and fragments. */
export class ColumnPicks implements SQLWrapper {
  private readonly root: Picks = new Map();
  private readonly checks = new WeakMap<object, (cell: string) => boolean>();
  private count = 0;
  private text: SQL | undefined;

  constructor(private readonly typed: TypedColumn) {}

  add(select: Select, limits: Limits, type = this.typed.type, picks = this.root): void {
    const object = itemTypeOf(type);
    if (!isObjectValue(object)) return;
    const selection = select(object.name);
    for (const nodes of selection.fields) {
      // A few fragments on a recursive type can spell more paths than any memory holds.
      enforce(
        limits,
        'listItems',
        ++this.count,
        `The number of fields selected inside ${this.typed.column.name}`,
      );
      const name = nodes[0]?.name.value ?? '';
      const pick = picks.get(name) ?? {
        field: object.fields.find((field) => field.name === name),
        inner: new Map(),
      };
      picks.set(name, pick);
      if (pick.field)
        this.add((typeName) => selection.inside(nodes, typeName), limits, pick.field.type, pick.inner);
    }
  }

  /** Asked for once the whole selection has been seen, and then with each request. It has no parameters. */
  getSQL(): SQL {
    const { column, type } = this.typed;
    this.text ??= sql.raw(render(pickSql(column.kind.toJsonb(columnSql(column)), type, this.root)).text);
    return this.text;
  }

  /** Whether the cell is the very JSON of the field that is being resolved. */
  isResponse(cell: string, info: GraphQLResolveInfo): boolean {
    let check = this.checks.get(info.fieldNodes);
    if (!check) {
      const isAll = selectsExactly((typeName) => new Selection(info, typeName), this.typed.type, this.root);
      check = isAll ? fittingText(this.typed, this.root) : () => false;
      this.checks.set(info.fieldNodes, check);
    }
    return check(cell);
  }
}

/** Whether the selection is these picks, in their order and with no alias. */
function selectsExactly(select: Select, type: ValueType, picks: Picks): boolean {
  const object = itemTypeOf(type);
  if (!isObjectValue(object)) return true;
  const selection = select(object.name);
  return (
    selection.fields.length === picks.size &&
    [...picks].every(([name, { field, inner }], index) => {
      const nodes = selection.fields[index] ?? [];
      if (nodes[0]?.name.value !== name || nodes[0].alias) return false;
      return !field || selectsExactly((typeName) => selection.inside(nodes, typeName), field.type, inner);
    })
  );
}
