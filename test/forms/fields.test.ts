import { expect, test } from 'vitest';
import { draftOf, newObject } from '../../src/console/edit/model/draft.js';
import { guessSchema } from '../../src/console/edit/model/guessed-schema.js';
import { shownWidget } from '../../src/console/edit/model/shown-widget.js';
import { fieldFor } from './support.js';

const string = { type: 'string' };
const integer = { type: 'integer' };
const listOf = (items, more = {}) => ({ type: 'array', items, ...more });

test.each([
  ['text', string],
  ['textarea', { ...string, maxLength: 1000 }],
  ['number', { type: ['integer', 'number', 'null'] }],
  ['url', { ...string, format: 'uri' }],
  ['email', { format: 'email' }],
  ['password', { ...string, writeOnly: true }],
  ['checkbox', { type: 'boolean' }],
  ['yesNoUnknown', { anyOf: [{ type: 'boolean' }, { type: 'null' }] }],
  ['date', { ...string, format: 'date' }],
  ['time', { ...string, format: 'time' }],
  ['dateTime', { $ref: '#/$defs/a~1b', $defs: { 'a/b': { ...string, format: 'date-time' } } }],
  ['select', { enum: [1, 'two', null] }],
  ['select', { oneOf: [{ const: 1, title: 'One' }, { const: 2 }] }],
  ['multiSelect', listOf({ enum: ['a', 'b'] })],
  ['delimited', listOf(string)],
  ['delimited', listOf(listOf(integer))],
  ['fixed', listOf(integer, { minItems: 3, maxItems: 3 })],
  ['fixed', { prefixItems: [string, integer] }],
  ['list', listOf({ properties: { a: string } })],
  ['group', { allOf: [{ type: 'object' }, { properties: { a: string } }] }],
  ['keyValue', { type: 'object', additionalProperties: string }],
  ['json', { type: 'object' }],
  ['json', { type: ['string', 'number'] }],
  ['json', { oneOf: [{ properties: { a: string } }, integer] }],
  ['json', listOf({ $ref: '#' })],
  ['json', { $ref: '#' }],
  ['json', true],
  ['number', { ...integer, 'x-form': { widget: 'checkboxList' } }],
])('the widget is %s for %j', (widget, schema) => {
  expect(fieldFor(schema).widget).toBe(widget);
});

test('the configuration wins over x-form, and x-form over title and description', () => {
  const name = {
    ...string,
    title: 'Title',
    description: 'Description',
    'x-form': { help: 'Own', placeholder: 'Own' },
  };
  const configured = [{ path: 'pets[*].name', settings: { placeholder: 'Configured', widget: 'textarea' } }];
  const field = fieldFor({ properties: { pets: listOf({ properties: { name } }) } }, { configured });
  expect(field.properties().get('pets').item(4).properties().get('name')).toMatchObject({
    label: 'Title',
    help: 'Own',
    placeholder: 'Configured',
    widget: 'textarea',
  });
});

test('choices in the settings make a select, and for an array a multi-select', () => {
  const settings = { 'x-form': { choices: ['a', { value: 'b', label: 'Bee' }] } };
  const choices = [
    { value: 'a', label: 'a' },
    { value: 'b', label: 'Bee' },
  ];
  expect(fieldFor({ ...string, ...settings })).toMatchObject({ widget: 'select', choices });
  const list = fieldFor(listOf(string, settings));
  expect([list.widget, list.item(0).choices]).toEqual(['multiSelect', choices]);
});

test('a new object has the defaults, and what the widgets of required values show', () => {
  const properties = {
    kind: { const: 'pet' },
    legs: { ...integer, default: 4 },
    tame: { type: 'boolean' },
    name: string,
    toys: listOf(string),
    note: string,
    mother: { anyOf: [{ $ref: '#' }, { type: 'null' }] },
  };
  const field = fieldFor({ properties, required: ['kind', 'tame', 'name', 'toys', 'mother'] });
  expect(newObject(field)).toEqual({ kind: 'pet', legs: 4, tame: false, toys: [], mother: null });
});

test.each([
  ['textarea', string, 'two\nlines'],
  ['json', string, 'mixed\r\nline\nbreaks'],
  ['json', string, 7],
  ['json', integer, '7'],
  ['json', { enum: ['a'] }, 'retired'],
  ['json', listOf(integer), [1, 'x']],
  ['json', { prefixItems: [integer] }, [1, 2]],
  ['json', { type: 'object', additionalProperties: string }, { a: 'two\nlines' }],
])('the widget becomes %s where that of %j would damage %j', (widget, schema, value) => {
  expect(shownWidget(fieldFor(schema), draftOf(value))).toBe(widget);
});

test("with no schema, a document's own types win, and its neighbours fill in the rest", () => {
  const sampled = {
    type: 'object',
    required: ['other'],
    properties: {
      n: string,
      felt: { type: ['integer', 'null'] },
      other: { type: 'boolean' },
      mixed: { type: ['string', 'array'] },
    },
  };
  const field = fieldFor(
    guessSchema({ n: 1, felt: null, day: '2026-03-01', at: '2026-03-01 12:00' }, sampled),
  );
  expect(
    [...field.properties()].map(([key, { widget, type, isRequired }]) => [key, widget, type, isRequired]),
  ).toEqual([
    ['at', 'text', 'string', false],
    ['day', 'date', 'string', false],
    ['felt', 'number', 'number', false],
    ['mixed', 'json', 'any', false],
    ['n', 'number', 'number', false],
    ['other', 'checkbox', 'boolean', false],
  ]);
});

test('what would take hundreds of inputs is edited as JSON', () => {
  const keyed = (value) => Object.fromEntries(Array.from({ length: 20 }, (_, key) => [key, value]));
  const widgetOf = (data) => shownWidget(fieldFor(guessSchema(data, undefined)), draftOf(data));
  expect([keyed(1), keyed(keyed(1)), [keyed(1)], Array(20).fill(keyed(1))].map(widgetOf)).toEqual([
    'group',
    'json',
    'list',
    'json',
  ]);
});
