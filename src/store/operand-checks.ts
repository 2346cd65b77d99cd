import { sql } from 'drizzle-orm';
import pg from 'pg';
import type { Session } from '../db/database.js';
import { isBrokenXPath } from '../db/failures.js';
import { badInput } from '../errors.js';
import type { OperandCheck } from '../query/scope.js';
import { commaList } from '../query/sql.js';

/** A data error, a syntax error, or a variable that a jsonpath lacks. */
const BROKEN_OPERAND = /^(22|42601|42704|0A000)/;

/** Asks PostgreSQL first, so that a broken regex or jsonpath is refused by name, whatever rows there are. */
export async function verifyOperands(session: Session, checks: readonly OperandCheck[]): Promise<void> {
  const [first] = checks;
  if (!first) return;
  try {
    await session.query(sql`select array[${commaList(checks.map((check) => sql`(${check.sql}) is null`))}]`);
  } catch (error) {
    if (
      !(error instanceof pg.DatabaseError) ||
      !(BROKEN_OPERAND.test(error.code ?? '') || isBrokenXPath(error))
    )
      throw error;
    if (checks.length === 1) throw badInput(first.subject, first.at, error.message);
    const half = Math.ceil(checks.length / 2);
    await verifyOperands(session, checks.slice(0, half));
    await verifyOperands(session, checks.slice(half));
  }
}
