import { RequestError } from '../../errors.js';
import { parseJson } from '../../json/parse.js';
import { columnSql } from '../../query/model.js';
import type { Projection } from '../../query/projection.js';
import type { Row } from '../rows.js';
import { describeFault } from '../rules/rules.js';
import type { TableColumn } from './table.js';

const LISTED_FAULTS = 100;
const DESCRIBED_FAULTS = 3;

/**
 * Adds the columns that have rules to the projection, and returns the check of a row that a write returned.
 * So rules see what was really stored, after defaults and triggers.
 */
export function watchRules(
  projection: Projection,
  columns: readonly TableColumn[],
  at: string,
): (row: Row) => void {
  const ruled = columns.filter(({ validate }) => validate);
  for (const target of ruled) projection.add(target, target.column.kind.toJsonb(columnSql(target.column)));

  return (row) => {
    const faults = ruled.flatMap((target) => {
      const value = row.cell(target);
      if (value === null || !target.validate) return [];
      return target.validate(parseJson(value)).map((fault) => ({ field: target.column.name, ...fault }));
    });
    const [first] = faults;
    if (!first) return;
    const described = faults.slice(0, DESCRIBED_FAULTS).map(describeFault).join('; ');
    throw new RequestError(
      'VALIDATION_FAILED',
      `The rules of ${projection.model.name} are broken: ${described}.`,
      {
        inputPath: `${at}.${first.field}`,
        columns: [...new Set(faults.map(({ field }) => field))],
        faults: faults.slice(0, LISTED_FAULTS),
        faultCount: faults.length,
      },
    );
  };
}
