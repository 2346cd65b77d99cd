import { type JsonObject, member } from '../../../json/value.js';
import { ApiError, request } from '../../api/client.js';
import type { RowKey } from '../../api/source.js';
import type { Field } from '../model/field.js';
import { sameJson } from '../model/same-json.js';
import { recordField } from '../model/schema-fields.js';
import { changeOf, columnField, fromApi, selectionOf, toApi } from './columns.js';
import { type Editable, notFound, type Stored, write } from './editable.js';
import { referenceTo } from './references.js';
import { findTable, type Table } from './tables.js';

/** The key as variables. They are numbered, since a column may be called `input` or `update`. */
function keyParts(
  { key, columns }: Table,
  rowKey: RowKey = {},
): { declared: string; passed: string; variables: JsonObject } {
  const typeOf = (name: string): string | undefined => columns.find((column) => column.name === name)?.scalar;
  return {
    declared: key.map((name, index) => `$key${index}: ${typeOf(name)}!`).join(', '),
    passed: key.map((name, index) => `${name}: $key${index}`).join(', '),
    variables: Object.fromEntries(key.map((name, index) => [`key${index}`, member(rowKey, name) ?? null])),
  };
}

export async function openRow(typeName: string, rowKey: RowKey | undefined): Promise<Editable> {
  const { table, tables } = await findTable(typeName);
  const { rowField, key, columns } = table;
  const { declared, passed, variables } = keyParts(table, rowKey);
  const writable = columns.filter(({ isGenerated }) => !isGenerated);
  const returned = `{ ${key.join(' ')} }`;

  async function read(): Promise<Stored | undefined> {
    const query = `query (${declared}) { row: ${rowField}(${passed}) { ${columns.map(selectionOf).join(' ')} } }`;
    const { row } = await request<{ row: JsonObject | null }>(query, variables);
    if (!row) return undefined;
    return {
      value: Object.fromEntries(
        columns.map((column) => [column.name, fromApi(column, row[column.name] ?? null)]),
      ),
    };
  }

  const stored = rowKey && (await read());
  if (rowKey && !stored) throw notFound('row');
  const fields = (stored ? columns : writable).map((column): [string, Field] => {
    const field = columnField(column, key.includes(column.name), !stored);
    return [column.name, { ...field, suggest: referenceTo(tables, table, column.name, field) }];
  });
  const aliases = new Map(columns.map(({ name, typedName }) => [typedName ?? name, name]));

  return {
    noun: 'row',
    field: recordField(new Map(fields)),
    stored,
    readAgain: read,
    create(value) {
      if (writable.length === 0) return write(`mutation { row: create${typeName} ${returned} }`, {});
      const given = writable.filter(({ name }) => Object.hasOwn(value, name));
      const input = Object.fromEntries(
        given.map((column) => [column.name, toApi(column, value[column.name] ?? null)]),
      );
      return write(
        `mutation ($input: ${typeName}Input!) { row: create${typeName}(input: $input) ${returned} }`,
        { input },
        aliases,
      );
    },
    async update({ value: before }, after) {
      const changed = writable.filter(({ name }) => !sameJson(before[name], after[name]));
      if (rowKey && changed.length === 0) return rowKey;
      // A row has no version, so the columns about to be written are read once more.
      const latest = await read();
      if (!latest) throw notFound('row');
      if (changed.some(({ name }) => !sameJson(before[name], latest.value[name])))
        throw new ApiError('This row has changed since it was read.', { code: 'VERSION_CONFLICT' });

      const update = Object.fromEntries(
        changed.map((column) => [
          column.name,
          changeOf(column, before[column.name] ?? null, after[column.name] ?? null),
        ]),
      );
      const argument = key.includes('update') ? 'changes' : 'update';
      return write(
        `mutation (${declared}, $update: ${typeName}Update!) { row: update${typeName}(${passed}, ${argument}: $update) ${returned} }`,
        { ...variables, update },
        aliases,
      );
    },
  };
}

export async function deleteRow(typeName: string, rowKey: RowKey): Promise<void> {
  const { declared, passed, variables } = keyParts((await findTable(typeName)).table, rowKey);
  await request(`mutation (${declared}) { delete${typeName}(${passed}) { __typename } }`, variables);
}
