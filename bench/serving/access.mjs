import { deepStrictEqual } from 'node:assert';
import { COLLECTION } from '../dataset.mjs';
import { ask, orderedPage } from '../requests.mjs';
import { race } from '../rounds.mjs';
import { comparison } from './comparison.mjs';
import { bearer } from './tokens.mjs';

const CITIES = ['Berlin', 'Lagos', 'Osaka', 'Zürich'];
const orderBy = { field: 'CREATED_AT', direction: 'DESC' };

/** The role's name is that of the rule. There are more lots than the server remembers requests. */
const RULES = {
  city: { path: 'customer.city', values: CITIES },
  lot: { path: 'lot', values: Array.from({ length: 600 }, (_, index) => `L${index}`) },
};

/** A page that a rule narrows, against the same page from an open server, which is sent the rule as its filter. */
export async function costOfAccess(bench) {
  const database = await bench.orders();
  const access = Object.entries(RULES).map(([role, { path }]) => ({
    role,
    collection: COLLECTION,
    can: ['read'],
    where: { data: { path, equals: { $claim: 'sub' } } },
  }));
  const open = await bench.start(database);
  const guarded = await bench.start(database, { access });

  const results = [];
  for (const [role, { path, values }] of Object.entries(RULES)) {
    const contenders = { own: [], base: [] };
    for (const value of values) {
      const own = await ask(guarded.url, orderedPage({ orderBy }), await bearer({ role, sub: value }));
      const base = await ask(open.url, orderedPage({ orderBy, where: { data: { path, equals: value } } }));
      deepStrictEqual(own.data, base.data);
      contenders.own.push(own);
      contenders.base.push(base);
    }
    const figures = await race(contenders, { ...bench.timing, connections: 16 });
    const work = `A page with a token and a rule, ${values.length} users in turn, against an open request`;
    results.push(comparison(work, 'requests/s', figures, 1.2));
  }
  return results;
}
