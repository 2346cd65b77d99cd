import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkValue } from '../../src/console/edit/model/check-value.js';
import { formatDelimited } from '../../src/console/edit/model/delimited.js';
import { draftOf, withMember } from '../../src/console/edit/model/draft.js';
import { formatJson, readJson } from '../../src/console/edit/model/json-text.js';
import { stringifyJson } from '../../src/json/stringify.js';
import { anyJson, fieldFor, outcomeOf, typed } from './support.js';

const listOf = (type, settings = {}) => ({ type: 'array', items: { type }, 'x-form': settings });
const formatted = (format) => ({ type: 'string', format });
const grid = { type: 'array', items: listOf('integer') };

describe('one value', () => {
  test.each([
    [{ type: 'number' }, '0.1234567890123456789012345', '0.1234567890123456789012345'],
    [{ type: 'number' }, ' +007.50 ', '7.50'],
    [{ type: 'number' }, '-.5e3', '-0.5e3'],
    [{ type: 'integer' }, '9007199254740993.', '9007199254740993'],
    [{ type: 'string' }, ' 42 ', '" 42 "'],
    [formatted('date'), '2024-02-29', '"2024-02-29"'],
    [formatted('time'), '09:30', '"09:30:00Z"'],
    [formatted('iso-time'), '09:30:00.000001', '"09:30:00.000001"'],
    [formatted('date-time'), '2026-03-01', '"2026-03-01T00:00:00Z"'],
    [formatted('date-time'), '2026-03-01 12:30:00.123456+0530', '"2026-03-01T12:30:00.123456+05:30"'],
  ])('%j reads %j as %s', (schema, text, json) => {
    expect(stringifyJson(outcomeOf(fieldFor(schema), typed(text)).value)).toBe(json);
  });

  test.each([
    [{ type: 'number' }, '1,5', '"1,5" is not a number.'],
    [{ type: 'integer' }, '1.0000000000000000001', '"1.0000000000000000001" is not a whole number.'],
    [{ type: 'integer' }, '', 'Enter a value.'],
    [formatted('date'), '2026-02-29', '"2026-02-29" is not a real date such as 2026-03-01.'],
    [formatted('email'), 'ann', '"ann" is not an email address.'],
    [formatted('uri'), 'example.com', '"example.com" is not a URL such as https://example.com.'],
  ])('%j refuses %j', (schema, text, problem) => {
    expect(outcomeOf(fieldFor(schema), typed(text))).toEqual({ problems: [problem] });
  });

  test.each([
    [['string', 'null'], 'x', null],
    ['string', 'x', undefined],
    [['string', 'null'], undefined, undefined],
    [['string', 'null'], '', ''],
    ['string', null, null],
  ])('a cleared input of type %j that held %j gives %j', (type, was, value) => {
    expect(outcomeOf(fieldFor({ type }, { isRequired: false }), typed('', was))).toEqual({ value });
  });

  test('text keeps its kind of line break', () => {
    expect(outcomeOf(fieldFor({ type: 'string' }), typed('a\nb\nc', 'a\r\nb'))).toEqual({
      value: 'a\r\nb\r\nc',
    });
  });
});

describe('delimited text', () => {
  test.each([
    [listOf('string'), 'a,b , c', ['a', 'b', 'c']],
    [listOf('string'), '"a,b", "", 5" nail', ['a,b', '', '5" nail']],
    [listOf('string', { delimiter: ' and ' }), 'sand and sea', ['sand', 'sea']],
    [listOf('string', { delimiter: '\n' }), 'a, b\nc\n', ['a, b', 'c']],
    [listOf('integer', { delimiter: ' ' }), '1   2', [1, 2]],
    [listOf(['integer', 'null']), '1,,3', [1, null, 3]],
    [listOf('integer'), ' ', []],
    [
      grid,
      '1,2|2,1|4,3',
      [
        [1, 2],
        [2, 1],
        [4, 3],
      ],
    ],
    [
      { ...grid, 'x-form': { delimiter: ' ', outerDelimiter: ';' } },
      '1 2 ; 3 4',
      [
        [1, 2],
        [3, 4],
      ],
    ],
  ])('%j reads %j', (schema, text, value) => {
    expect(outcomeOf(fieldFor(schema), typed(text))).toEqual({ value });
  });

  test.each([
    [
      listOf('integer'),
      '1, x, 2.5',
      ['Item 2: "x" is not a whole number.', 'Item 3: "2.5" is not a whole number.'],
    ],
    [listOf('integer'), '1,2,', ['Item 3: Enter a value.']],
    [listOf('string'), 'a, "b', ['Item 2: Its double quotes do not match.']],
    [grid, '1,2|2,x', ['List 2, item 2: "x" is not a whole number.']],
    [listOf('string', { minItems: 2 }), 'a', ['Enter at least 2 items, not 1.']],
    [{ ...listOf('string'), maxItems: 1 }, 'a,b', ['Enter at most 1 item, not 2.']],
    [
      { type: 'array', items: { ...listOf('integer'), maxItems: 2 } },
      '1|1,2,3',
      ['Item 2: Enter at most 2 items, not 3.'],
    ],
  ])('%j refuses %j', (schema, text, problems) => {
    expect(outcomeOf(fieldFor(schema), typed(text))).toEqual({ problems });
  });

  test('any texts read back as they were written, whatever the delimiters', () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab ,;|:"\\\n\t-'), maxLength: 4 });
    const delimiters = fc.constantFrom(
      [',', '|'],
      [' ', '\n'],
      [', ', ' | '],
      [':', '::'],
      ['--', ';'],
      [' a ', '\t'],
    );
    const rows = fc.array(fc.array(text, { minLength: 1, maxLength: 3 }), { maxLength: 3 });
    fc.assert(
      fc.property(rows, delimiters, (value, [delimiter, outerDelimiter]) => {
        const field = fieldFor({
          type: 'array',
          items: listOf('string'),
          'x-form': { delimiter, outerDelimiter },
        });
        expect(outcomeOf(field, typed(formatDelimited(field, value), []))).toEqual({ value });
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe('three fixed inputs', () => {
  const optional = { itemsRequired: false };
  const dropping = { dropTrailingBlanks: true };
  test.each([
    [['1', '2', ''], {}, { problems: ['Item 3: Enter a value.'] }],
    [['1', '2', ''], optional, { value: [1, 2, null] }],
    [['1', '2', ''], dropping, { value: [1, 2] }],
    [['1', '2', ''], { ...optional, ...dropping }, { value: [1, 2] }],
    [['1', '', '3'], {}, { problems: ['Item 2: Enter a value.'] }],
    [['1', '', '3'], dropping, { problems: ['Item 2: Enter a value.'] }],
    [['1', '', '3'], optional, { value: [1, null, 3] }],
    [['1', '', '3'], { ...optional, ...dropping }, { value: [1, null, 3] }],
    [['1', 'x', ''], dropping, { problems: ['Item 2: "x" is not a whole number.'] }],
    [['', '', ''], dropping, { value: [] }],
  ])('%j with %j', (texts, settings, outcome) => {
    const field = fieldFor(listOf('integer', { widget: 'fixed', size: 3, ...settings }));
    const items = texts.map((text, id) => ({ id, draft: typed(text) }));
    expect(outcomeOf(field, { form: 'items', items })).toEqual(outcome);
  });
});

describe('a range', () => {
  const outcome = (bound, lower, upper) => {
    const field = fieldFor({ properties: { lower: bound, upper: bound }, 'x-form': { widget: 'range' } });
    return outcomeOf(
      field,
      withMember(
        withMember(draftOf({ lower: 0, upper: 0 }), 'lower', typed(lower, 0)),
        'upper',
        typed(upper, 0),
      ),
    );
  };

  test('a blank bound is unbounded', () => {
    expect(outcome({ type: ['integer', 'null'] }, '5', '')).toEqual({ value: { lower: 5, upper: null } });
  });

  test.each([
    [{ type: 'number' }, '9', '10'],
    [{ type: 'number' }, '9007199254740992', '9007199254740993'],
    [formatted('date'), '0001-01-01', '1969-12-31'],
    [formatted('date'), '-infinity', '2026-01-01'],
    [formatted('date'), '2026-01-01', 'infinity'],
    [formatted('iso-time'), '09:00', '17:00'],
    [formatted('date-time'), '1960-01-01 00:00:00.000001', '1960-01-01 00:00:00.000002'],
    [formatted('date-time'), '2026-03-01 01:00+02', '2026-03-01 00:00'],
  ])('of %j may go from %s to %s, but not back', (bound, low, high) => {
    expect([outcome(bound, low, high).problems, outcome(bound, low, low).problems]).toEqual([
      undefined,
      undefined,
    ]);
    expect(outcome(bound, high, low)).toEqual({ problems: ['The lower bound is above the upper bound.'] });
  });
});

describe('rows of key and value', () => {
  const field = fieldFor({ type: 'object', additionalProperties: { type: 'string' } });
  const outcome = (...rows) =>
    outcomeOf(field, {
      form: 'pairs',
      pairs: rows.map(([key, value, isNew], id) => ({ id, key, value, isNew })),
    });

  test('keep odd keys and null, and pass over an added row that stayed blank', () => {
    const { value } = outcome(['__proto__', 'NULL'], ['', ''], ['k', null], ['', '', true]);
    expect(stringifyJson(value)).toBe('{"__proto__":"NULL","":"","k":null}');
  });

  test('refuse a key twice, and a value with no key', () => {
    expect(outcome(['a', '1'], ['a', '2', true], ['', '3', true]).problems).toEqual([
      'Item 2: The key "a" is there twice.',
      'Item 3: Enter a key.',
    ]);
  });
});

describe('JSON text', () => {
  test.each([
    [
      '{\n  "a": 1,\n}',
      'Line 3, column 1: expected a key in double quotes, but found "}" (it seems to be JavaScript-style: JSON has no trailing commas).',
    ],
    ['["é😀" 2]', 'Line 1, column 7: expected "," or "]", but found "2".'],
    ['{"a": [1,\n 2', 'Line 2, column 3: the text ends before the closing "]".'],
    ['{}\n {}', 'Line 2, column 2: expected the end, but found a second value.'],
    ['[01]', 'Line 1, column 2: expected a value or "]", but found "01".'],
  ])('%j is faulted by line and column', (text, problem) => {
    expect(readJson(text).problem).toBe(problem);
  });

  test('any value reads back as it was shown, to the last digit', () => {
    fc.assert(
      fc.property(
        anyJson,
        (value) => stringifyJson(readJson(formatJson(value)).value) === stringifyJson(value),
      ),
      { seed: 2 },
    );
  });
});

test('a stored value that the form would refuse does not keep another from being saved', () => {
  const field = fieldFor({ properties: { list: listOf('string', { maxItems: 1 }), n: { type: 'integer' } } });
  expect(checkValue(field, { list: ['a', 'b'], n: 2 }, { list: ['a', 'b'], n: 1 })).toEqual([]);
});
