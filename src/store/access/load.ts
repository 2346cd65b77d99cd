import type { AccessRule } from '../../access-config.js';
import { badInput, quote, RequestError, SetupError } from '../../errors.js';
import { parseJson } from '../../json/parse.js';
import type { Json } from '../../json/value.js';
import { ruleCompilation, ruleSql } from '../../query/access/access.js';
import { sampleOf } from '../../query/access/claims.js';
import type { Rule } from '../../query/access/policy.js';
import { fillFilter } from '../../query/access/rule-filter.js';
import type { Model } from '../../query/model.js';
import { documentModel } from '../documents/model.js';
import { verifyOperands } from '../operand-checks.js';
import type { Store } from '../store.js';
import { describeRelation } from '../tables/choose.js';

type Served = Pick<Store, 'db' | 'settings' | 'tables' | 'hasDocuments'>;

/** Checks the configured rules as a request's filter is checked, so that a mistake stops the start. */
export async function loadRules(configured: readonly AccessRule[], served: Served): Promise<Rule[]> {
  const rules: Rule[] = [];
  try {
    for (const [index, rule] of configured.entries())
      rules.push(await loadRule(rule, `access[${index}]`, served));
  } catch (error) {
    throw error instanceof RequestError ? new SetupError(`Mend the configuration. ${error.message}`) : error;
  }
  return rules;
}

async function loadRule(rule: AccessRule, at: string, served: Served): Promise<Rule> {
  const { role, can } = rule;
  const model = modelOf(rule, at, served);
  const collection = rule.collection === '*' ? undefined : rule.collection;
  if (rule.where === undefined) return { role, model, collection, can };

  const where = asJson(rule.where, `${at}.where`);
  const sample = fillFilter(model.filter.type, where, `${at}.where`, (_name, type) => sampleOf(type));
  const compilation = ruleCompilation(served.settings);
  ruleSql(model, sample ?? null, compilation, `${at}.where`);
  await verifyOperands(served.db, compilation.checks);
  return { role, model, collection, can, where };
}

function modelOf({ table: name, can }: AccessRule, at: string, { tables, hasDocuments }: Served): Model {
  if (name === undefined) {
    if (hasDocuments) return documentModel;
    throw badInput('rule', at, 'expected a "table", since documents are not served');
  }
  const table = tables.find(({ relation }) =>
    [describeRelation(relation), `${relation.schema}.${relation.name}`].includes(name),
  );
  if (!table) {
    const names = tables.map(({ relation }) => describeRelation(relation)).join(', ') || 'there is none';
    throw badInput(`table ${quote(name)}`, `${at}.table`, `expected a table that is served (${names})`);
  }
  if (can.includes('write') && !table.isWritable)
    throw badInput('"write"', `${at}.can`, `expected ${name} to be marked "writable" under "tables"`);
  return table.model;
}

/** `JSON.stringify` would drop an undefined operand, and the rule would let more through than it says. */
function asJson(where: object, at: string): Json {
  return parseJson(
    JSON.stringify(where, (key, value: unknown) => {
      if (value === undefined) throw badInput(`key ${quote(key)}`, at, 'expected a value, not undefined');
      if (Number.isInteger(value) && !Number.isSafeInteger(value))
        throw badInput(`number ${value}`, at, 'expected it as a string, since its last digits are lost');
      return value;
    }),
  );
}
