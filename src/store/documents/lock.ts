import { type SQL, sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { RequestError } from '../../errors.js';
import type { Access } from '../../query/access/access.js';
import type { Projection } from '../../query/projection.js';
import { type RowSet, rowsWith } from '../../query/row-set.js';
import { Row, selectRows } from '../rows.js';
import { type DocumentName, describeDocument, documentColumn, documentModel, keyOf } from './model.js';
import { requireChangeable } from './permission.js';

/** One document, and the version that it must have, if the client named one. */
export interface Target extends DocumentName {
  readonly ifVersion?: number | null;
}

export function oneDocument(name: DocumentName): RowSet {
  return { ...rowsWith(documentModel, documentModel.primaryKey, keyOf(name)), collection: name.collection };
}

/** Reads the document, if the caller sees one, and holds it until the transaction ends. */
export async function lockDocument(
  tx: Session,
  access: Access,
  target: Target,
  projection: Projection,
  locking: SQL,
): Promise<Row | undefined> {
  const versionColumn = documentColumn('version');
  projection.addColumns([versionColumn]);
  const [cells] = await tx.query(
    sql`${selectRows(access.readable(oneDocument(target)), projection)} ${locking}`,
  );
  if (!cells) return undefined;
  await requireChangeable(tx, access, [target]);
  const row = new Row(projection, cells);
  const version = Number(row.text(versionColumn));
  const expected = target.ifVersion ?? version;
  if (version === expected) return row;
  throw new RequestError(
    'VERSION_CONFLICT',
    `The document ${describeDocument(target)} has version ${version}, but ifVersion is ${expected}; read it again.`,
    { inputPath: 'ifVersion', version },
  );
}
