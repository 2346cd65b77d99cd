import type { Catalog, CatalogColumn, CatalogType } from '../../db/catalog.js';
import type { EnumType } from '../../query/input-type.js';
import type { Kind, ScalarKind } from '../../query/kind.js';
import { arrayKind } from '../../query/kinds/array.js';
import { hstoreKind } from '../../query/kinds/hstore.js';
import { jsonbKind } from '../../query/kinds/json.js';
import { jsonTextKind } from '../../query/kinds/json-text.js';
import { rangeKind } from '../../query/kinds/range.js';
import { enumKind, scalarKinds } from '../../query/kinds/scalars.js';
import { textKind } from '../../query/kinds/text.js';
import { xmlKind } from '../../query/kinds/xml.js';
import type { ColumnConfig } from '../../table-config.js';
import { constantCase } from './names.js';

const scalars = new Map<string, ScalarKind>([...Object.entries(scalarKinds), ['jsonb', jsonbKind()]]);
const wholes = new Map<string, Kind>([
  ['pg_catalog.json', jsonTextKind],
  ['pg_catalog.xml', xmlKind],
  ['hstore.hstore', hstoreKind],
]);
const TEXT_TYPES = ['text', 'varchar', 'bpchar', 'name'];

export interface ColumnType {
  readonly kind: Kind;
  /** A domain lies between the column and its kind. */
  readonly castsOnRead: boolean;
  readonly notNull: boolean;
  readonly hasDefault: boolean;
  readonly enumType?: { readonly name: string; readonly sqlName: string };
}

/** How to serve a column, or undefined if its type is not supported. */
export function typeOfColumn(
  column: CatalogColumn,
  config: ColumnConfig,
  catalog: Catalog,
  enumName: (type: CatalogType) => string,
): ColumnType | undefined {
  const domains: CatalogType[] = [];
  const resolve = (oid: number): CatalogType | undefined => {
    const type = catalog.types.get(oid);
    if (type?.form !== 'domain') return type;
    domains.push(type);
    return resolve(type.inner);
  };
  const scalarOf = (type: CatalogType | undefined): ScalarKind | undefined => {
    if (type?.form === 'enum')
      return type.labels.length > 0 ? enumKind(type.sqlName, enumTypeOf(type, enumName(type))) : undefined;
    const isCaseless = type?.origin === 'citext';
    if (type?.origin !== 'pg_catalog' && !isCaseless) return undefined;
    if (!isCaseless && !TEXT_TYPES.includes(type.name)) return scalars.get(type.name);
    const collation = column.collation?.form === 'default' ? undefined : column.collation?.form;
    const sqlType = type.name === 'varchar' && type === outer ? 'text' : type.name;
    return textKind({
      sqlType,
      collation,
      isCaseless,
      ignoreCase: config.ignoreCase,
      mayBeIndexed: type === outer,
    });
  };

  const outer = resolve(column.type);
  if (!outer) return undefined;
  const own = [...domains];
  const inner = outer.form === 'array' || outer.form === 'range' ? resolve(outer.inner) : undefined;
  // Nothing can be compared with json, so an array of it is read as jsonb.
  const isJsonArray = outer.form === 'array' && inner?.origin === 'pg_catalog' && inner.name === 'json';
  const element = isJsonArray ? scalars.get('jsonb') : scalarOf(inner);
  const dimensions =
    config.dimensions ?? Math.max(1, column.dimensions, ...own.map((domain) => domain.dimensions));

  let kind: Kind | undefined = wholes.get(`${outer.origin}.${outer.name}`) ?? scalarOf(outer);
  if (outer.form === 'array') kind = element && arrayKind(element, { dimensions });
  if (outer.form === 'range') {
    const hasPlainBounds = inner?.origin === 'pg_catalog' && Object.hasOwn(scalarKinds, inner.name);
    kind = element && hasPlainBounds ? rangeKind(outer.sqlName, element) : undefined;
  }
  const enumType = [outer, inner].find((type) => type?.form === 'enum');
  return (
    kind && {
      kind,
      castsOnRead: domains.length > 0 || isJsonArray,
      notNull: column.notNull || own.some((domain) => domain.notNull),
      hasDefault: column.hasDefault || own.some((domain) => domain.hasDefault),
      enumType: enumType && { name: enumName(enumType), sqlName: enumType.sqlName },
    }
  );
}

function enumTypeOf({ name: sqlName, labels, description }: CatalogType, name: string): EnumType {
  const values: Record<string, EnumType['values'][string]> = {};
  for (const label of labels) {
    let valueName = constantCase(label);
    for (let number = 2; Object.hasOwn(values, valueName); number++)
      valueName = `${constantCase(label)}_${number}`;
    values[valueName] = { value: label, description: `Stored as ${JSON.stringify(label)}.` };
  }
  return { form: 'enum', name, description: description ?? `The enum ${sqlName}.`, values };
}
