import type { JsonObject } from '../../../json/value.js';
import { request } from '../../api/client.js';
import type { Field } from '../model/field.js';
import { readScalar, scalarText } from '../model/scalar-text.js';
import { fromApi } from './columns.js';
import type { Table } from './tables.js';

const LIKELY_TITLE = /name|title|label|email/i;

/** For a column that is a foreign key by itself: offers the rows that it may refer to, by key or by name. */
export function referenceTo(
  tables: readonly Table[],
  table: Table,
  name: string,
  field: Field,
): Field['suggest'] {
  const relation = table.relations.find(({ isMany, columns }) => !isMany && columns.join() === name);
  const target = tables.find(({ typeName }) => typeName === relation?.typeName);
  const key = target?.columns.find((column) => column.name === relation?.targetColumns[0]);
  if (!target || !key) return undefined;
  const texts = target.columns.filter(
    (column) => column !== key && column.kind === 'SCALAR' && column.scalar === 'String',
  );
  const title = texts.find((column) => LIKELY_TITLE.test(column.name));
  const query = `query ($where: ${target.typeName}Filter) {
    rows: ${target.listField}(where: $where, first: 8) { nodes { ${key.name} ${title?.name ?? ''} } }
  }`;

  return async (text, signal) => {
    const reading = readScalar(field, text);
    const isKey = 'value' in reading && (key.scalar !== 'UUID' || text.length === 36);
    const byKey = key.scalar === 'String' ? { startsWith: text } : isKey && { equals: reading.value };
    const or = [
      byKey && { [key.name]: byKey },
      title && { [title.name]: { contains: text, ignoreCase: true } },
    ];
    const where = text === '' ? null : { or: or.filter(Boolean) };
    const { rows } = await request<{ rows: { nodes: JsonObject[] } }>(query, { where }, { signal });
    return rows.nodes.map((row) => ({
      value: scalarText(fromApi(key, row[key.name] ?? null)),
      note: title && scalarText(row[title.name]),
    }));
  };
}
