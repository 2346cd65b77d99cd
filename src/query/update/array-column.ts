import { type SQL, sql } from 'drizzle-orm';
import { arrayOperand } from '../array-operand.js';
import type { ScalarKind, Update } from '../kind.js';
import { readField, readObject } from '../operands.js';
import { bind } from '../sql.js';
import { bothSets, listUpdateType, readListUpdate } from './list-update.js';

/** Elements are compared in SQL, where `1.0` is `1` and citext ignores case. */
export function arrayUpdate(name: string, element: ScalarKind, dimensions: number): Update {
  const sqlType = `${element.sqlType}[]`;
  if (dimensions > 1) return nestedUpdate(name, element, dimensions);
  const elements = (array: SQL): SQL => sql`unnest(${array}) with ordinality as element(value, place)`;
  return {
    type: listUpdateType(element),
    compile(input, scope) {
      const update = readObject(input, scope);
      const withNulls = readField(update, 'setWithNulls', arrayOperand(element, 1, true), scope);
      const {
        set = withNulls,
        add,
        remove,
      } = readListUpdate(element.operand, { ...update, setWithNulls: null }, scope);
      if (withNulls && set !== withNulls) throw bothSets(scope);
      return (current) => {
        const start = set ? bind(set, sqlType) : current;
        const missing = sql`select value from ${elements(bind(add, sqlType))}
          where (value = any(${start})) is not true group by value order by min(place)`;
        const added = add.length > 0 ? sql`(${start} || array(${missing}))` : start;
        const kept = sql`select value from ${elements(added)} where (value = any(${bind(remove, sqlType)})) is not true order by place`;
        return remove.length > 0 ? sql`case when ${added} is not null then array(${kept}) end` : added;
      };
    },
  };
}

function nestedUpdate(name: string, element: ScalarKind, dimensions: number): Update {
  const whole = arrayOperand(element, dimensions, true);
  return {
    type: {
      form: 'object',
      name: `${name}Update`,
      description: `A change to an array of ${element.name} with ${dimensions} dimensions.`,
      fields: () => ({ set: { type: whole.type, description: 'Replaces the whole array.' } }),
    },
    compile(input, scope) {
      const set = readField(readObject(input, scope), 'set', whole, scope);
      return (current) => (set === undefined ? current : bind(set, `${element.sqlType}[]`));
    },
  };
}
