import { EACH } from '../../json/path.js';
import { stringifyJson } from '../../json/stringify.js';
import { isNumber, type Json, numberText } from '../../json/value.js';
import { DATA } from './dataset.js';
import { type Field, isList, isScalar, isTime, wordsOf } from './field.js';
import { epochUnit } from './format.js';
import { CHEAP_TO_SCAN, type Profile } from './profile.js';

const DOCUMENT_PATHS = 9;
const PATHS_OF_A_COLUMN = 4;
const MOST_COLUMNS = 30;
const MOST_FACETS = 4;
const FEWEST_FACETED_ROWS = 12;

const NAME_WORDS = /\b(name|title|label|subject|headline|summary)$/;
const IDENTIFIER_WORDS = /\b(ids?|uuid|guid|key|hash|sha|token|code|ref|slug|etag)$/;
const REVISION_WORDS = /\b(updated|modified|edited|changed|synced)\b/;
const OPAQUE_TEXT = /^(\w+:\/\/|[0-9a-f-]{24,}$|\S{40,}$)/i;

/** What a value tells a reader. A first view has some of each before it has more of one. */
type Role = 'prose' | 'measure' | 'time' | 'category' | 'other';

interface Rating {
  readonly field: Field;
  readonly role: Role;
  readonly score: number;
}

/** The key, then what people most likely came to see. A table keeps its own order of columns. */
export function defaultColumns({ dataset, fields }: Profile): Field[] {
  const keys = fields.filter(({ column }) => dataset.key.includes(column));
  const inside = (root: Field, count: number): Field[] => {
    const leaves = fields.filter(
      (field) =>
        field.column === root.column && field !== root && isScalar(field) && !field.path.includes(EACH),
    );
    const chosen = variedPick(rateAll(leaves, keys), count, 0.55);
    return chosen.length > 0 && root.type === 'object' && !root.hasArrays ? chosen : [root];
  };
  const roots = fields.filter((field) => field.path.length === 0 && !keys.includes(field));
  const rest = roots.flatMap((root) => {
    if (root.column === DATA) return inside(root, DOCUMENT_PATHS);
    if (root.column.kind === 'json') return inside(root, PATHS_OF_A_COLUMN);
    const isUsed = (root.id === 'tags' || root.id === 'parentKey') && filled(root) > 0;
    return dataset.source.kind === 'table' || isUsed ? [root] : [];
  });
  return [...keys, ...rest].slice(0, MOST_COLUMNS);
}

/** A time line, the main measure, and the fields with a few values that recur. */
export function defaultFacets({ dataset, fields, sample: { size } }: Profile): Field[] {
  const candidates = fields.filter(
    (field) =>
      isScalar(field) &&
      !dataset.key.includes(field.column) &&
      (dataset.source.kind === 'table' || field.column === DATA || field.id === 'tags'),
  );
  const isDrawable = ({ field, role }: Rating): boolean =>
    role === 'time'
      ? epochUnit(field) !== undefined || (size <= CHEAP_TO_SCAN && !isList(field))
      : role === 'category' || role === 'measure';
  const ratings = rateAll(candidates, []).filter((rating) => rating.score > 0.2 && isDrawable(rating));
  return size < FEWEST_FACETED_ROWS ? [] : variedPick(ratings, MOST_FACETS, 0.35);
}

/** Each pick leaves the others of its role worth less: `decay` times as much, or a little less for a category. */
function variedPick(ratings: readonly Rating[], count: number, decay: number): Field[] {
  const picked: Rating[] = [];
  const left = [...ratings];
  const worth = ({ role, score }: Rating): number =>
    score * (role === 'category' ? 0.8 : decay) ** picked.filter((other) => other.role === role).length;
  while (picked.length < count && left.length > 0) {
    picked.push(...left.sort((a, b) => worth(b) - worth(a)).splice(0, 1));
  }
  return picked.map(({ field }) => field);
}

function rateAll(fields: readonly Field[], keys: readonly Field[]): Rating[] {
  const best = fields
    .map(rate)
    .sort((a, b) => b.score - a.score)
    .slice(0, 60);
  const others = best.map(({ field }) => field);
  // A value that is made from another, or that repeats the key, adds little.
  const isDerived = (field: Field): boolean =>
    keys.some((key) => holds(field, key) || holds(key, field)) ||
    others.some((other) => other !== field && holds(field, other) && !holds(other, field));
  return best.map((rating) => (isDerived(rating.field) ? { ...rating, score: rating.score * 0.15 } : rating));
}

function rate(field: Field): Rating {
  const values = field.sample.flat();
  const distinct = distinctCount([...values, ...field.examples]);
  const words = wordsOf(field.name);
  const share = (test: (value: Json) => boolean): number => values.filter(test).length / (values.length || 1);
  const rated = (role: Role, worth: number): Rating => ({
    field,
    role,
    score:
      worth *
      filled(field) ** 2 *
      0.93 ** field.path.length *
      (field.hasArrays ? 0.7 : 1) *
      (distinct < 2 && values.length > 2 ? 0.1 : 1),
  });

  if (isTime(field)) return rated('time', REVISION_WORDS.test(words) ? 0.4 : 0.8);
  if (field.type === 'choice') return rated('category', 0.7);
  if (field.type === 'number') {
    if (IDENTIFIER_WORDS.test(words)) return rated('other', 0.25);
    // People read short numbers; long ones are mostly coordinates, ratios and serial numbers.
    const length =
      values.reduce<number>((sum, value) => sum + textOf(value).length, 0) / (values.length || 1);
    const hasFractions = share((value) => textOf(value).includes('.')) > 0;
    const worth = (hasFractions ? 0.95 : 0.8) - 0.02 * Math.min(length, 12);
    return rated('measure', distinct > 4 || distinct === values.length ? worth : 0.3);
  }
  if (share((value) => OPAQUE_TEXT.test(textOf(value))) > 0.5) return rated('other', 0.12);
  const spaced = share((value) => textOf(value).includes(' '));
  if (NAME_WORDS.test(words) && distinct > values.length / 4) return rated('prose', 1.2);
  if (distinct <= 30 && distinct <= values.length / 2) {
    const isPlain = share((value) => /^[\p{L}\p{N}]/u.test(textOf(value))) > 0.5;
    return rated('category', (0.4 + 0.25 * (1 - topShare(values))) * (isPlain ? 1 : 0.4));
  }
  if (spaced > 0.5) return rated('prose', share((value) => textOf(value).length > 80) > 0.5 ? 0.5 : 1);
  return rated('other', IDENTIFIER_WORDS.test(words) ? 0.25 : 0.5);
}

/** Whether the text of `whole` has that of `part` in it, in nearly every row. */
function holds(whole: Field, part: Field): boolean {
  if (whole.type !== 'text' || part.type !== 'text') return false;
  const hits = whole.sample.filter(([text], row) => {
    const [inner] = part.sample[row] ?? [];
    return typeof text === 'string' && typeof inner === 'string' && inner.length > 4 && text.includes(inner);
  });
  return hits.length > 0.9 * whole.sample.length && distinctCount(part.sample.flat()) > 0.3 * hits.length;
}

function filled({ sample }: Field): number {
  return sample.filter((values) => values.length > 0).length / (sample.length || 1);
}

function textOf(value: Json): string {
  if (isNumber(value)) return numberText(value);
  return typeof value === 'string' ? value : stringifyJson(value);
}

export function distinctCount(values: readonly Json[]): number {
  return new Set(values.map(textOf)).size;
}

function topShare(values: readonly Json[]): number {
  const counts = new Map<string, number>();
  for (const text of values.map(textOf)) counts.set(text, (counts.get(text) ?? 0) + 1);
  return Math.max(0, ...counts.values()) / (values.length || 1);
}
