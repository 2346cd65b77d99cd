import { z } from 'zod';

const WIDGETS = [
  'text',
  'textarea',
  'number',
  'url',
  'email',
  'password',
  'hidden',
  'checkbox',
  'yesNoUnknown',
  'date',
  'time',
  'dateTime',
  'select',
  'radio',
  'checkboxList',
  'multiSelect',
  'delimited',
  'fixed',
  'list',
  'group',
  'keyValue',
  'range',
  'json',
] as const;

export type Widget = (typeof WIDGETS)[number];
type ChoiceValue = string | number | boolean;

/** How the console's form shows one value. A JSON Schema takes the same under `x-form`. */
export interface FormSettings {
  readonly widget?: Widget;
  readonly label?: string;
  readonly help?: string;
  readonly placeholder?: string;
  /** What may be chosen: for an array, as its items. */
  readonly choices?: readonly (ChoiceValue | { readonly value: ChoiceValue; readonly label: string })[];
  /** What stands between the items of `delimited`. Default: a comma. */
  readonly delimiter?: string;
  /** What stands between the inner lists of a nested array. Default: `|`. */
  readonly outerDelimiter?: string;
  readonly minItems?: number;
  readonly maxItems?: number;
  /** How many inputs `fixed` has. */
  readonly size?: number;
  /** False stores a blank item as null. Default: true, unless the schema names null as a type of the items. */
  readonly itemsRequired?: boolean;
  /** Makes `fixed` leave out the blank inputs at its end. */
  readonly dropTrailingBlanks?: boolean;
}

type SettingsByPath = Readonly<Record<string, FormSettings>>;

export interface FormsConfig {
  /** By a collection's name, and then by a path in its data, such as `items[*].sku`. */
  readonly collections?: Readonly<Record<string, SettingsByPath>>;
  /** By `SCHEMA.NAME`, and then by a column's name in the database. A path may go on into the column. */
  readonly tables?: Readonly<Record<string, SettingsByPath>>;
}

const choiceValue = z.union([z.string(), z.number(), z.boolean()]);
const delimiter = z.string().regex(/^[^"\r]+$/, 'expected some characters, and no double quote');

export const formSettingsSchema = z
  .strictObject({
    widget: z.enum(WIDGETS).optional(),
    label: z.string().min(1).optional(),
    help: z.string().optional(),
    placeholder: z.string().optional(),
    choices: z
      .array(z.union([choiceValue, z.strictObject({ value: choiceValue, label: z.string() })]))
      .min(1)
      .optional(),
    delimiter: delimiter.optional(),
    outerDelimiter: delimiter.optional(),
    minItems: z.int().nonnegative().optional(),
    maxItems: z.int().nonnegative().optional(),
    size: z.int().min(1).max(100).optional(),
    itemsRequired: z.boolean().optional(),
    dropTrailingBlanks: z.boolean().optional(),
  })
  .refine(
    ({ delimiter = ',', outerDelimiter }) =>
      delimiter.trim() !== outerDelimiter?.trim() ||
      (delimiter.trim() === '' && delimiter !== outerDelimiter),
    'expected delimiter and outerDelimiter to differ',
  )
  .refine(
    ({ minItems = 0, maxItems = minItems }) => minItems <= maxItems,
    'expected minItems to be at most maxItems',
  );

const byNameAndPath = z.record(z.string(), z.record(z.string(), formSettingsSchema)).default({});

export const formsSchema = z.strictObject({ collections: byNameAndPath, tables: byNameAndPath }).prefault({});

/** Throws for an `x-form` that the console could not follow. */
export function checkFormKeyword(settings: unknown, place: string): void {
  const [issue] = formSettingsSchema.safeParse(settings).error?.issues ?? [];
  if (issue) throw new Error(`${[place, 'x-form', ...issue.path].join('/')}: ${issue.message}`);
}
