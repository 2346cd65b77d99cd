import { quote, RequestError, SetupError } from '../errors.js';
import type { FormSettings, FormsConfig, Widget } from '../form-config.js';
import { type Path, parsePath } from '../json/path.js';
import type { Limits } from '../limits.js';
import type { OutputType } from '../query/kind.js';
import type { Column } from '../query/model.js';
import { describeRelation } from './tables/choose.js';
import type { Table } from './tables/table.js';

export interface FormField {
  readonly path: Path;
  readonly settings: FormSettings;
}

/** The configuration's form settings. Paths start at a document's data, or at a column's value. */
export interface Forms {
  readonly collections: ReadonlyMap<string, readonly FormField[]>;
  readonly columns: ReadonlyMap<Column, readonly FormField[]>;
}

const CHOOSING: readonly Widget[] = ['select', 'radio'];

/** What can edit a column of this type, besides `json` and `hidden`. Undefined: it depends on the value. */
function widgetsFor(output: OutputType): readonly Widget[] | undefined {
  if (output === 'JSON') return undefined;
  if (output === 'StringMap') return ['keyValue', 'group'];
  if (output === 'Boolean') return ['checkbox', 'yesNoUnknown', ...CHOOSING];
  if (output === 'Date') return ['date', 'text', ...CHOOSING];
  if (output === 'Time') return ['time', 'text', ...CHOOSING];
  if (output === 'DateTime') return ['dateTime', 'date', 'text', ...CHOOSING];
  if (output === 'String' || output === 'UUID')
    return ['text', 'textarea', 'url', 'email', 'password', 'date', 'time', 'dateTime', ...CHOOSING];
  if (typeof output === 'string') return ['number', 'text', ...CHOOSING];
  if (output.form === 'list') return ['delimited', 'fixed', 'list', 'multiSelect', 'checkboxList'];
  if (output.form === 'record') return ['range'];
  return output.form === 'enum' ? CHOOSING : ['textarea', 'text'];
}

/** Refuses settings for a table or a column that is not served, and a widget that cannot edit its column. */
export function loadForms(config: FormsConfig, tables: readonly Table[], limits: Limits): Forms {
  const fieldsOf = (byPath: Readonly<Record<string, FormSettings>>, at: string): FormField[] =>
    Object.entries(byPath).map(([text, settings]) => ({ path: readPath(text, at, limits), settings }));

  const columns = new Map<Column, FormField[]>();
  // A command that serves no table, such as an import, may share the configuration.
  for (const [name, byPath] of Object.entries((tables.length > 0 && config.tables) || {})) {
    const at = `forms.tables[${quote(name)}]`;
    const table = tableNamed(name, tables, at);
    for (const { path, settings } of fieldsOf(byPath, at)) {
      const field = { path: path.slice(1), settings };
      const column = columnFor(String(path[0] ?? ''), field, table, at);
      columns.set(column, [...(columns.get(column) ?? []), field]);
    }
  }
  const collections = Object.entries(config.collections ?? {}).map(
    ([name, byPath]) => [name, fieldsOf(byPath, `forms.collections[${quote(name)}]`)] as const,
  );
  return { collections: new Map(collections), columns };
}

function readPath(text: string, at: string, limits: Limits): Path {
  try {
    const path = parsePath(text, at, limits);
    if (!path.some((step) => typeof step === 'number' && step < 0)) return path;
    throw new SetupError(`Mend ${at}: in ${quote(text)}, an index cannot count from the end.`);
  } catch (error) {
    throw error instanceof RequestError ? new SetupError(error.message) : error;
  }
}

function tableNamed(name: string, tables: readonly Table[], at: string): Table {
  const table = tables.find(({ relation }) => [name, `public.${name}`].includes(describeRelation(relation)));
  if (table) return table;
  const served = tables.map(({ relation }) => describeRelation(relation));
  throw new SetupError(`Mend ${at}: no such table is served. Name one of ${served.join(', ')}.`);
}

function columnFor(
  name: string,
  { path, settings: { widget } }: FormField,
  table: Table,
  at: string,
): Column {
  const target = table.columns.find(({ catalog }) => catalog.name === name);
  if (!target) {
    const served = table.columns.map(({ catalog }) => catalog.name);
    throw new SetupError(`Mend ${at}: no column ${quote(name)} is served. Name one of ${served.join(', ')}.`);
  }
  const { column, catalog } = target;
  const { output, hasPaths } = column.kind;
  const subject = `${quote(name)}, of type ${catalog.fullType}`;
  if (path.length > 0 && !hasPaths && !(typeof output === 'object' && output.form === 'list'))
    throw new SetupError(`Mend ${at}: no path leads into ${subject}.`);
  const fitting = path.length === 0 ? widgetsFor(output)?.concat('json', 'hidden') : undefined;
  if (widget && fitting && !fitting.includes(widget))
    throw new SetupError(
      `Mend ${at}: the widget ${widget} cannot edit ${subject}. Use one of ${fitting.join(', ')}.`,
    );
  return column;
}
