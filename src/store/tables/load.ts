import type { FullConfig } from '../../config.js';
import { readCatalog } from '../../db/catalog.js';
import type { Session } from '../../db/database.js';
import { SetupError } from '../../errors.js';
import type { Logger } from '../../log.js';
import { chooseRelations, schemasOf } from './choose.js';
import { linkTables } from './links.js';
import { pascalCase } from './names.js';
import { buildTable, type Surroundings, type Table, Unservable } from './table.js';

/** Looks the configured tables up in the database. It only reads. */
export async function loadTables(
  session: Session,
  { tables: configs, enumNames, documents }: FullConfig,
  log: Logger,
): Promise<Table[]> {
  const warn = (message: string): void => log.warn({}, message);
  const catalog =
    configs.length > 0 ? await readCatalog(session, schemasOf(configs)) : { relations: [], types: new Map() };
  const renamed = new Map(Object.entries(enumNames));
  const surroundings: Surroundings = {
    catalog,
    warn,
    enumName: (type) => renamed.get(type.sqlName) ?? pascalCase(type.name),
  };

  const tables = chooseRelations(configs, catalog).flatMap((chosen) => {
    try {
      return buildTable(chosen, surroundings);
    } catch (error) {
      if (chosen.isNamed || !(error instanceof Unservable)) throw error;
      warn(`${error.message} Until then it is left out.`);
      return [];
    }
  });
  if (tables.length === 0 && !documents)
    throw new SetupError(
      'With no documents and no table there is nothing to serve. Pass --table SCHEMA.NAME.',
    );
  linkTables(tables, warn);
  return tables;
}
