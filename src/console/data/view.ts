import { useMemo, useSyncExternalStore } from 'react';
import { parseJson } from '../../json/parse.js';
import { stringifyJson } from '../../json/stringify.js';
import type { Json } from '../../json/value.js';
import type { Source } from '../api/source.js';

export interface Condition {
  /** A field's id, as are the columns, the facets and the sort keys. */
  readonly field: string;
  readonly operator: string;
  readonly operand?: Json;
}

export interface SortKey {
  readonly field: string;
  readonly descending: boolean;
}

/** All that is on screen. It lives in the URL's fragment, which no server or log sees. */
export interface View {
  readonly source?: Source;
  readonly search?: string;
  readonly conditions?: readonly Condition[];
  readonly sort?: readonly SortKey[];
  /** Undefined leaves the choice to the console. */
  readonly columns?: readonly string[];
  readonly facets?: readonly string[];
  readonly row?: string;
  /** The editor is open: on the row, or else on a new one. */
  readonly editing?: boolean;
}

export function linkTo(view: View): string {
  const { source, search, conditions = [], sort = [], columns, facets, row, editing } = view;
  const list = (name: string, ids?: readonly string[]): string[][] =>
    (ids?.length === 0 ? [''] : (ids ?? [])).map((id) => [name, id]);
  const entries = [
    ...(source ? [[source.kind, source.name]] : []),
    ...(search ? [['search', search]] : []),
    ...conditions.map(({ field, operator, operand }) => [
      'filter',
      stringifyJson(operand === undefined ? [field, operator] : [field, operator, operand]),
    ]),
    ...sort.map(({ field, descending }) => ['sort', descending ? `-${field}` : field]),
    ...list('column', columns),
    ...list('facet', facets),
    ...(row === undefined ? [] : [['row', row]]),
    ...(editing ? [['edit', '']] : []),
  ];
  // Brackets, commas and colons are safe in a fragment, and easier to read as they are.
  return `#${new URLSearchParams(entries).toString().replace(/%(5B|5D|2C|3A)/g, decodeURIComponent)}`;
}

function parseView(hash: string): View {
  const entries = new URLSearchParams(hash.slice(1));
  const kind = entries.has('table') ? 'table' : 'collection';
  const name = entries.get(kind);
  const list = (key: string): string[] | undefined =>
    entries.has(key) ? [...new Set(entries.getAll(key).filter(Boolean))] : undefined;
  return {
    source: name === null ? undefined : { kind, name },
    search: entries.get('search') ?? undefined,
    conditions: entries.getAll('filter').map(parseCondition),
    sort: list('sort')?.map((key) => ({ field: key.replace(/^-/, ''), descending: key.startsWith('-') })),
    columns: list('column'),
    facets: list('facet'),
    row: entries.get('row') ?? undefined,
    editing: entries.has('edit'),
  };
}

/** A filter that cannot be read is kept, to be reported: dropping it would show rows that it rules out. */
function parseCondition(text: string): Condition {
  try {
    const parts = parseJson(text);
    const [field, operator, operand] = Array.isArray(parts) ? parts : [];
    if (typeof field === 'string' && typeof operator === 'string') return { field, operator, operand };
  } catch {}
  return { field: text, operator: '' };
}

export function navigate(view: View, { replace = false } = {}): void {
  if (replace) location.replace(linkTo(view));
  else location.hash = linkTo(view);
}

/** Changes part of the view, as the URL has it at this moment. */
export function changeView(change: View, options?: { replace: boolean }): void {
  navigate({ ...parseView(location.hash), ...change }, options);
}

function subscribe(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

export function useView(): View {
  const hash = useSyncExternalStore(subscribe, () => location.hash);
  return useMemo(() => parseView(hash), [hash]);
}
