import { expect } from 'vitest';
import { stringifyJson } from '../../../src/json/stringify.js';
import { openConsole } from '../support/page.js';

/** Opens the form for `view`, and returns the ways in which a person finds things in it. */
export async function openEditor(api, view, options = {}) {
  const page = await openConsole(
    api,
    { ...view, edit: '' },
    { viewport: { width: 800, height: 900 }, ...options },
  );
  const form = page.getByRole('dialog', { name: /^(Edit|New) / });
  const named =
    (role) =>
    (name, within = form) =>
      within.getByRole(role, { name, exact: true });
  const button = named('button');
  const submit = () => form.getByRole('button', { name: /^(Save|Create)$/ }).click();
  const mutations = [];
  page.on('request', (request) => {
    const body = request.postData();
    if (body?.startsWith('{"query":"mutation')) mutations.push(JSON.parse(body).variables);
  });
  return {
    page,
    form,
    button,
    submit,
    /** The variables of each mutation that the page has sent. */
    mutations,
    input: named('textbox'),
    group: named('group'),
    combobox: named('combobox'),
    checkbox: named('checkbox'),
    radio: (group, name) => named('radio')(name, named('radiogroup')(group)),
    option: (name) => named('option')(name, page),
    switchTo: (editor) => named('radiogroup')('Editor').getByText(editor).click(),
    async choose(label, action) {
      await button(`Options for ${label}`).click();
      await named('menuitem')(action, page).click();
    },
    async save() {
      await submit();
      await form.waitFor({ state: 'detached' });
    },
  };
}

/** Waits for the error that is tied to a control or a group, as a screen reader would announce it. */
export function errorOf(control) {
  return expect.poll(() =>
    control.evaluate((element) => {
      const id = element
        .getAttribute('aria-describedby')
        ?.split(' ')
        .find((each) => each.endsWith('-error'));
      return id ? document.getElementById(id).textContent : null;
    }),
  );
}

export function isFocused(control) {
  return expect.poll(() => control.evaluate((element) => element === document.activeElement));
}

/** A collection with these documents, and then this JSON Schema. */
export async function collectionWith(api, dataSchema, documents = {}) {
  const name = await api.collectionOf(documents);
  await api.data('mutation ($input: CollectionInput!) { defineCollection(input: $input) { name } }', {
    input: { name, dataSchema },
  });
  return name;
}

export function documentsIn(api, collection) {
  return api.sql(
    'select key, data, tags, parent_key, version from jsonbql.documents where collection = $1 order by key',
    [collection],
  );
}

/** Compares in PostgreSQL's own spelling, so that every digit counts. */
export async function expectData(api, collection, key, expected) {
  const [{ stored, wanted }] = await api.sql(
    'select data::text as stored, $3::jsonb::text as wanted from jsonbql.documents where (collection, key) = ($1, $2)',
    [collection, key, stringifyJson(expected)],
  );
  expect(stored).toBe(wanted);
}
