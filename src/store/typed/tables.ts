import { quote, SetupError } from '../../errors.js';
import { parseJson } from '../../json/parse.js';
import { stringifyJson } from '../../json/stringify.js';
import { columnNamed, type Model } from '../../query/model.js';
import type { RowView, TypedColumn } from '../../query/typed/value-type.js';
import type { ColumnConfig } from '../../table-config.js';
import { typeOfSchema } from './from-schema.js';
import { GivenNames } from './given-names.js';
import { typedView, untypedNameOf } from './views.js';

/** A table's rows, with a type on each JSON column whose configuration names one. Its rules are valid. */
export function tableView(
  model: Model,
  columns: readonly { readonly name: string; readonly config: ColumnConfig }[],
  table: string,
): RowView {
  const typed = columns.flatMap(({ name, config: { typeName, rules, nonNull = false } }): TypedColumn[] => {
    const column = columnNamed(model, name);
    const untypedName = untypedNameOf(name);
    const refuse = (problem: string): never => {
      throw new SetupError(`The column ${quote(column.sqlName)} of ${table} ${problem}.`);
    };
    if (typeName === undefined) return nonNull ? refuse('has "nonNull", which needs a "typeName"') : [];
    if (column.kind.output !== 'JSON') return refuse('has a "typeName", which only json and jsonb can have');
    if (rules === undefined) return refuse('has a "typeName", which needs a JSON Schema under "rules"');
    if (columns.some((other) => other.name === untypedName))
      return refuse(
        `needs the field ${untypedName}, which is another column's. Give that one another "name"`,
      );
    const type = typeOfSchema(parseJson(stringifyJson(rules)), typeName, new GivenNames());
    return [{ column, type, untypedName, isEnforced: nonNull }];
  });
  return typedView(model.name, model, typed, new GivenNames());
}
