import { quote } from '../../../errors.js';
import { ApiError, request } from '../../api/client.js';
import type { Relation } from '../../data/dataset.js';
import type { Column } from './columns.js';

/** A `ServedTable` of the API. */
export interface Table {
  readonly typeName: string;
  readonly rowField: string;
  readonly listField: string;
  readonly key: readonly string[];
  readonly columns: readonly Column[];
  readonly relations: readonly Omit<Relation, 'name'>[];
}

const TABLES = `{ servedTables {
  typeName rowField listField key
  relations { typeName isMany columns targetColumns }
  columns {
    name typedName sqlType description kind scalar dimensions choices { name label }
    isNullable hasDefault isGenerated rules formFields { path settings }
  }
} }`;

export async function findTable(typeName: string): Promise<{ table: Table; tables: Table[] }> {
  const { servedTables: tables } = await request<{ servedTables: Table[] }>(TABLES);
  const table = tables.find((each) => each.typeName === typeName);
  if (table) return { table, tables };
  throw new ApiError(`No table ${quote(typeName)} is served.`, { code: 'NOT_FOUND' });
}
