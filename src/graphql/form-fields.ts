import type { ObjectRef } from '@pothos/core';
import { formatPath } from '../json/path.js';
import { documentModel } from '../store/documents/model.js';
import type { FormField } from '../store/forms.js';
import type { Builder, Types } from './builder.js';

/** Serves the configuration's form settings, which add to the `x-form` of a JSON Schema. */
export function addFormFields(builder: Builder): ObjectRef<Types, FormField> {
  const formField = builder.objectRef<FormField>('FormField').implement({
    description: "How the configuration wants a form to show one value. It wins over the schema's `x-form`.",
    fields: (t) => ({
      path: t.field({
        type: 'Path',
        description: "Within a document's data or a column's value. Empty for the whole value.",
        resolve: ({ path }) => formatPath(path),
      }),
      settings: t.expose('settings', {
        type: 'JSON',
        description: 'Its widget, label, help and so on, spelt as in `x-form`.',
      }),
    }),
  });
  builder.queryField('formFields', (t) =>
    t.field({
      type: [formField],
      description: "The configuration's form settings for a collection, which need not exist yet.",
      args: { collection: t.arg.string({ required: true, description: 'The name of the collection.' }) },
      resolve: (_root, { collection }, { store }) =>
        (store.access.may('read', documentModel, collection) && store.forms.collections.get(collection)) ||
        [],
    }),
  );
  return formField;
}
