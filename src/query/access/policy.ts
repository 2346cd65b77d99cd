import { RequestError } from '../../errors.js';
import type { JsonObject } from '../../json/value.js';
import type { QuerySettings } from '../scope.js';
import { Access, type Caller, type Grant, ruleCompilation, ruleSql } from './access.js';
import { asOperand, claimAt } from './claims.js';
import { fillFilter } from './rule-filter.js';

export const ADMIN = 'admin';
export const ANONYMOUS = 'anonymous';

/** A rule of the configuration, with its claims still to be filled in. */
export interface Rule extends Grant {
  readonly role: string;
}

export interface Identity extends Omit<Caller, 'isAdmin'> {
  readonly claims: JsonObject;
}

/** For a server with no authentication, and for the commands. */
export function openAccess(settings: QuerySettings): Access {
  return new Access({ roles: [], isAdmin: true }, settings);
}

export function accessFor(
  { claims, ...caller }: Identity,
  rules: readonly Rule[],
  settings: QuerySettings,
): Access {
  const adminRules = rules.filter(({ role }) => role === ADMIN);
  // Dropping a collection, or building an index, reaches every row, so an admin held to some rows may do neither.
  const isAdmin = caller.roles.includes(ADMIN) && adminRules.every(({ where }) => where === undefined);
  if (isAdmin && adminRules.length === 0) return new Access({ ...caller, isAdmin }, settings);
  const grants = rules
    .filter(({ role }) => caller.roles.includes(role))
    .flatMap((rule) => grantOf(rule, claims, settings) ?? []);
  return new Access({ ...caller, isAdmin }, settings, grants);
}

/** A rule matches nothing if it needs a claim that is missing, or that its operator cannot take. */
function grantOf(
  { role: _, ...grant }: Rule,
  claims: JsonObject,
  settings: QuerySettings,
): Grant | undefined {
  if (grant.where === undefined) return grant;
  const where = fillFilter(grant.model.filter.type, grant.where, 'access', (name, type) => {
    const claim = claimAt(claims, name);
    return claim === undefined ? undefined : asOperand(claim, type);
  });
  if (where === undefined) return undefined;
  try {
    ruleSql(grant.model, where, ruleCompilation(settings));
  } catch (error) {
    if (error instanceof RequestError) return undefined;
    throw error;
  }
  return { ...grant, where };
}
