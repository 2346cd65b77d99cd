import type { Arguments } from '../data/operation.js';
import type { Profile } from '../data/profile.js';
import type { Condition, View } from '../data/view.js';
import { operators } from './operators.js';
import { searchFilter } from './search.js';

/** Undefined for a condition, from a URL, that names no field or no operator. */
function filterOf(profile: Profile, condition: Condition): Arguments | undefined {
  const field = profile.field(condition.field);
  return field && operators.get(condition.operator)?.toFilter(field, condition.operand ?? null);
}

/** The `where` of a view. A condition that cannot be read matches nothing, so that no filter widens by accident. */
export function whereOf(profile: Profile, { search, conditions = [] }: View): Arguments | undefined {
  const parts = conditions.map((condition) => filterOf(profile, condition) ?? { or: [] });
  if (search) parts.push(searchFilter(profile, search));
  return parts.length > 1 ? { and: parts } : parts[0];
}
