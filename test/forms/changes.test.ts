import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stepsBetween } from '../../src/console/edit/model/changes.js';
import { sameJson } from '../../src/console/edit/model/same-json.js';
import { problemsOf } from '../../src/console/edit/model/server-problems.js';
import { differences, naturalSide, withMine } from '../../src/console/edit/model/versions.js';
import { parseJson } from '../../src/json/parse.js';
import { stringifyJson } from '../../src/json/stringify.js';
import { defaultLimits } from '../../src/limits.js';
import { Compilation } from '../../src/query/scope.js';
import { compileJsonUpdate } from '../../src/query/update/json-update.js';
import { anyJson, anyObject } from './support.js';

test.each([
  ['{"a":{"b":1,"c":2}}', '{"a":{"c":2,"b":1}}', '[]'],
  [
    '{"a":{"b":1,"c":2}}',
    '{"a":{"b":null}}',
    '[{"path":["a","b"],"set":null},{"path":["a","c"],"unset":true}]',
  ],
  ['{"n":1.1}', '{"n":1.10}', '[{"path":["n"],"set":1.10}]'],
  ['[{"q":1},{"q":2}]', '[{"q":1},{"q":3}]', '[{"path":[1,"q"],"set":3}]'],
  ['[1]', '[1,2,3]', '[{"path":[],"append":[2,3]}]'],
  ['[1,2,3]', '[1,3]', '[{"path":[1],"unset":true}]'],
])('from %s to %s takes the steps %s', (before, after, steps) => {
  expect(stringifyJson(stepsBetween(parseJson(before), parseJson(after)))).toBe(steps);
});

test('a list that changed all over is sent whole', () => {
  const list = Array.from({ length: 1000 }, (_, index) => index);
  expect(stepsBetween({ list }, { list: list.toReversed() })).toEqual([
    { path: ['list'], set: list.toReversed() },
  ]);
});

test("the server's own edit turns the old value into the new one with those steps", () => {
  const scope = new Compilation({ limits: defaultLimits }).argument('data');
  const copy = (value) => parseJson(stringifyJson(value));
  const sorted = (value) =>
    stringifyJson(value)
      .match(/"[^"]*"|[\w.]+|./g)
      .sort();
  fc.assert(
    fc.property(anyJson, anyJson, (before, after) => {
      const result = compileJsonUpdate(copy(stepsBetween(before, after)), scope)(copy(before));
      expect(sameJson(result, after)).toBe(true);
      expect(sorted(result)).toEqual(sorted(after));
    }),
    { seed: 3, numRuns: 300 },
  );
});

test('in a conflict, each change stays with whoever made it, and mine where both did', () => {
  const base = { same: 0, mine: 0, theirs: 0, deep: { both: 0, dropped: 0 } };
  const mine = { ...base, mine: 1, deep: { both: 1 } };
  const theirs = { ...base, theirs: 2, deep: { both: 2, dropped: 0, added: 2 } };
  const places = differences(base, mine, theirs);
  expect(places.map(({ path, changedBy }) => `${path.join('.')} ${changedBy}`)).toEqual([
    'mine mine',
    'theirs theirs',
    'deep.both both',
    'deep.dropped mine',
    'deep.added theirs',
  ]);
  expect(
    withMine(
      theirs,
      places.filter((place) => naturalSide(place) === 'mine'),
    ),
  ).toEqual({
    same: 0,
    mine: 1,
    theirs: 2,
    deep: { both: 1, added: 2 },
  });
});

test('choosing mine at every difference gives exactly what was typed', () => {
  fc.assert(
    fc.property(anyObject, anyObject, anyObject, (base, mine, theirs) =>
      sameJson(withMine(theirs, differences(base, mine, theirs)), mine),
    ),
    { seed: 4, numRuns: 300 },
  );
});

test.each([
  [{ faults: [{ field: 'data', path: 'a[1]["b.c"]', message: 'must be >= 0' }] }, ['data', 'a', 1, 'b.c']],
  [{ columns: ['price'] }, ['price']],
  [{ inputPath: 'input.data.a' }, ['data', 'a']],
  [{ inputPath: 'update.data[0].set.c' }, ['data', 'a', 'b', 'c']],
  [{ inputPath: 'update.grid.set[1]' }, ['grid', 1]],
  [{ index: 'jsonbql_x', path: 'email' }, ['data', 'email']],
  [{ inputPath: 'update' }, []],
])('an error with %j belongs at %j', (extensions, path) => {
  const variables = { update: { data: [{ path: ['a', 'b'], set: {} }] } };
  expect(problemsOf({ message: 'No.', extensions }, variables).map((problem) => problem.path)).toEqual([
    path,
  ]);
});
