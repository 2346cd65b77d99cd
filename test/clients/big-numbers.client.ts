import { expect, test } from 'vitest';
import { keepBigNumbers } from '../../examples/earthquakes/src/big-numbers.js';

test.each([
  ['9007199254740991', 9007199254740991],
  ['9007199254740992', 9007199254740992n],
  ['-9007199254740993', -9007199254740993n],
  ['9007199254740993.5', 9007199254740994],
  ['1e30', 1e30],
  ['1'.padEnd(401, '0'), 10n ** 400n],
])('the reviver reads $0', (source, value) => {
  expect(keepBigNumbers('', Number(source), { source })).toBe(value);
});

test('with no source text, it throws rather than round', () => {
  expect(keepBigNumbers('', 7)).toBe(7);
  expect(() => keepBigNumbers('', 2 ** 53)).toThrow('This browser cannot read a number past 2^53 whole.');
});
