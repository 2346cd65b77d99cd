import type { Column } from '../data/dataset.js';
import type { Arguments } from '../data/operation.js';
import { CHEAP_TO_SCAN, type Profile } from '../data/profile.js';

const MOST_TERMS = 8;

/** A large collection is searched by whole words, since only that search can have an index. */
export function searchesWords({ dataset, sample }: Profile): boolean {
  return dataset.source.kind === 'collection' && sample.size > CHEAP_TO_SCAN;
}

/** Each term has to be part of some text of the row, in any case, or else be one of the numbers in its JSON. */
export function searchFilter(profile: Profile, search: string): Arguments {
  if (searchesWords(profile)) return { data: { search } };
  const columns = profile.dataset.columns.filter(
    ({ name }) => profile.dataset.source.kind === 'table' || name !== 'parentKey',
  );
  const words = search.trim().split(/\s+/);
  const terms = words.length > MOST_TERMS ? [search] : words;
  const parts = terms.map(
    (term): Arguments => ({
      or: columns.map((column) => holding(column, term)).filter((part) => part !== undefined),
    }),
  );
  return parts.length > 1 ? { and: parts } : { ...parts[0] };
}

function holding({ name, kind, scalar }: Column, term: string): Arguments | undefined {
  const text = { contains: term, ignoreCase: true };
  if (kind === 'json') {
    const orEquals = /^-?(0|[1-9]\d{0,40})(\.\d{1,40})?$/.test(term) ? ` || @ == ${term}` : '';
    // The flag q takes the pattern literally.
    return { [name]: { jsonPath: `$.** ? (@ like_regex ${JSON.stringify(term)} flag "iq"${orEquals})` } };
  }
  if (kind === 'map') return { [name]: { values: { some: text } } };
  if (scalar !== 'String' || kind === 'xml') return undefined;
  return { [name]: kind === 'array' ? { some: text } : text };
}
