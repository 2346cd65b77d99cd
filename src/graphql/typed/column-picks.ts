import { type SQL, type SQLWrapper, sql } from 'drizzle-orm';
import type { GraphQLResolveInfo } from 'graphql';
import { enforce, type Limits } from '../../limits.js';
import { columnSql } from '../../query/model.js';
import { render } from '../../query/sql.js';
import { type PickedObject, Picks, pickSql } from '../../query/typed/pick.js';
import { isObjectValue, itemTypeOf, type TypedColumn, type ValueType } from '../../query/typed/value-type.js';
import { Selection } from '../selection.js';
import { LONGEST_WRITTEN, valuesOfField, type WriteObject } from './stored-values.js';

/** All that one statement selects of a typed column, under whatever aliases and fragments. */
export class ColumnPicks implements SQLWrapper {
  readonly root = new Picks();
  private readonly writers = new WeakMap<object, WriteObject | undefined>();
  private text: SQL | undefined;

  constructor(private readonly typed: TypedColumn) {}

  /** Picks what one selection of the column asks for, and returns what writes its objects in the response. */
  add(under: (typeName: string) => Selection, limits: Limits): WriteObject | undefined {
    const { column, isEnforced } = this.typed;
    let count = 0;
    const visit = (type: ValueType, select: typeof under, picks: Picks): WriteObject | undefined => {
      const object = itemTypeOf(type);
      if (!isObjectValue(object)) return undefined;
      const selection = select(object.name);
      const members = selection.fields.map((nodes, index) => {
        // A few fragments on a recursive type can spell more paths than any memory holds.
        enforce(limits, 'listItems', ++count, `The number of fields selected inside ${column.name}`);
        const [{ alias, name } = {}] = nodes;
        const label = `${index > 0 ? ',' : ''}"${(alias ?? name)?.value}":`;
        const field = object.fields.find((candidate) => candidate.name === name?.value);
        // Only `__typename` is no key.
        if (!field) return { label, write: () => `"${object.name}"` };
        const { position, inner } = picks.add(field);
        const writeInner = visit(field.type, (typeName) => selection.inside(nodes, typeName), inner);
        const values = valuesOfField(field, isEnforced);
        return { label, write: (picked: PickedObject) => values.write(picked.at(position), writeInner) };
      });
      return (picked) => {
        let text = '{';
        for (const { label, write } of members) {
          const part = write(picked);
          if (part === undefined || text.length > LONGEST_WRITTEN) return undefined;
          text += label + part;
        }
        return `${text}}`;
      };
    };
    return visit(this.typed.type, under, this.root);
  }

  /** For the field that is being resolved, all of whose nodes have been added. */
  writerFor(info: GraphQLResolveInfo, limits: Limits): WriteObject | undefined {
    if (!this.writers.has(info.fieldNodes))
      this.writers.set(
        info.fieldNodes,
        this.add((typeName) => new Selection(info, typeName), limits),
      );
    return this.writers.get(info.fieldNodes);
  }

  /** Asked for once the whole selection has been seen, and then with each request. It has no parameters. */
  getSQL(): SQL {
    const { column, type } = this.typed;
    this.text ??= sql.raw(render(pickSql(column.kind.toJsonb(columnSql(column)), type, this.root)).text);
    return this.text;
  }
}
