import { type SQL, sql } from 'drizzle-orm';
import type { CatalogForeignKey } from '../../db/catalog.js';
import type { Link, LinkPair } from '../../query/link.js';
import { describeRelation } from './choose.js';
import { camelCase, constantCase, fieldNameOf, pascalCase } from './names.js';
import type { Table, TableColumn } from './table.js';

interface Proposal {
  readonly owner: Table;
  /** The plain name, and the one to use where that is taken or could mean two things. */
  readonly names: readonly [short: string, long: string];
  readonly link: Omit<Link, 'name'>;
}

/** Gives each table a link for every foreign key whose two ends, and all of whose columns, are served. */
export function linkTables(tables: readonly Table[], warn: (message: string) => void): void {
  const byOid = new Map(tables.map((table) => [table.relation.oid, table]));
  const proposals = tables.flatMap((table) => {
    const distinctKeys = new Map(table.relation.foreignKeys.map((key) => [JSON.stringify(key), key]));
    return [...distinctKeys.values()].flatMap((key) => {
      const target = byOid.get(key.target);
      return target ? bothWays(table, key, target) : [];
    });
  });

  for (const table of tables) {
    const own = proposals.filter(({ owner }) => owner === table);
    const taken = new Set(table.model.columns.map(({ name }) => name));
    for (const {
      names: [short, long],
      link,
    } of own) {
      const isAmbiguous = own.filter(({ names }) => names[0] === short).length > 1;
      const name = isAmbiguous || taken.has(short) || fieldNameOf(short) !== short ? long : short;
      if (taken.has(name))
        warn(
          `A relation of ${describeRelation(table.relation)} is left out, since its name ${name} is taken. Rename the column in the configuration.`,
        );
      else table.links.push({ ...link, name });
      taken.add(name);
    }
  }
}

function bothWays(child: Table, key: CatalogForeignKey, parent: Table): Proposal[] {
  const find = (table: Table, name: string | undefined): TableColumn | undefined =>
    table.columns.find(({ catalog, column }) => catalog.name === name && !column.kind.select);
  const pairs = key.columns.flatMap((name, index) => {
    const [referring, referenced] = [find(child, name), find(parent, key.targetColumns[index])];
    return referring && referenced
      ? [{ own: referring.column, target: referenced.column, align: alignment(referring, referenced) }]
      : [];
  });
  if (pairs.length < key.columns.length) return [];

  const columnNames = pairs.map(({ own }) => own.name);
  const by = `By${columnNames.map(pascalCase).join('And')}`;
  const stem =
    pairs.length === 1 ? /^(.+)_(ID|KEY|UUID|CODE)$/.exec(constantCase(columnNames.join()))?.[1] : undefined;
  const through = columnNames.join(' and ');
  return [
    {
      owner: child,
      names: [stem && stem !== 'ROW' ? camelCase(stem) : parent.oneName, parent.oneName + by],
      link: {
        target: parent.model,
        isMany: false,
        pairs,
        description: `The ${parent.model.name} that it refers to by ${through}.`,
      },
    },
    {
      owner: parent,
      names: [child.listName, child.listName + by],
      link: {
        target: child.model,
        isMany: true,
        pairs: pairs.map(({ own, target, align }) => ({ own: target, target: own, align })),
        description: `The rows of ${child.model.name} that refer to it by ${through}.`,
      },
    },
  ];
}

/** A foreign key compares as the referenced column does. Whole numbers of any two sizes already do. */
function alignment(referring: TableColumn, referenced: TableColumn): LinkPair['align'] {
  const [from, to] = [referring.column.kind.sqlType, referenced.column.kind.sqlType];
  const collation = referenced.catalog.collation?.sqlName;
  const isSameType = from === to || [from, to].every((type) => /^int[248]$/.test(type));
  const isLoose = [referring, referenced].some(
    ({ catalog }) => catalog.collation && catalog.collation.form !== 'default',
  );
  if (isSameType && (!isLoose || referring.catalog.collation?.sqlName === collation)) return undefined;
  return (value: SQL) => sql`(${value}::${sql.raw(to)}${sql.raw(collation ? ` collate ${collation}` : '')})`;
}
