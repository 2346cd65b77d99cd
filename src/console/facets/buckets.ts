import { addDecimals } from '../../json/decimal.js';
import { isNumber, type Json, type JsonNumber, numberFromText, numberText } from '../../json/value.js';
import { type Field, isList } from '../data/field.js';
import { epochUnit } from '../data/format.js';
import { withAllowedSize } from '../data/page-limit.js';
import { connectionQuery, type Listing, placeOf } from '../data/page-query.js';
import { distinctCount } from '../data/relevance.js';
import { askInTurn } from '../data/summary.js';
import { loadTimeBins, TIME_STEPS } from './time-bins.js';

const MOST_VALUES = 30;
const MOST_BUCKETS = 34;

export interface Bucket {
  readonly value: Json;
  readonly count: number;
}

/** The numbers or times from `from`, and below `to`. */
export interface Bin {
  readonly from: JsonNumber | string;
  readonly to: JsonNumber | string;
  readonly count: number;
}

export type Summary =
  | { readonly kind: 'bars'; readonly buckets: readonly Bucket[]; readonly isCut: boolean }
  | { readonly kind: 'histogram'; readonly bins: readonly Bin[]; readonly mean?: number };

interface Stats {
  readonly min: string | null;
  readonly max: string | null;
  readonly avg: string | null;
}

/** A histogram for times and for numbers with many values, and else the commonest values. */
export function loadSummary(listing: Listing, field: Field, signal: AbortSignal): Promise<Summary> {
  return withAllowedSize(MOST_BUCKETS, (first) => summarise(listing, field, first, signal));
}

async function summarise(
  listing: Listing,
  field: Field,
  first: number,
  signal: AbortSignal,
): Promise<Summary> {
  const ask = <Answer>(name: string, args: object, selection: string): Promise<Answer> =>
    askInTurn<{ list: { answer: Answer } }>(
      connectionQuery(
        'Facet',
        listing,
        (writer) => `answer: ${writer.call(name, { ...placeOf(field), ...args })} { ${selection} }`,
      ),
      signal,
    ).then(({ list }) => list.answer);

  if (field.type === 'time' && !isList(field)) {
    const bins = await loadTimeBins(listing, field, signal);
    if (bins) return { kind: 'histogram', bins };
  }
  if (epochUnit(field) || (field.type === 'number' && distinctCount(field.sample.flat()) > 6)) {
    const stats = await ask<Stats>('stats', {}, 'min max avg');
    // The least and the greatest value may each fall just inside a bin of its own.
    const interval = intervalFor(field, stats, first - 2);
    if (interval) {
      const buckets = await ask<Bucket[]>('facet', { interval, first }, 'value count');
      return {
        kind: 'histogram',
        bins: withGaps(buckets, interval),
        mean: epochUnit(field) ? undefined : Number(stats.avg),
      };
    }
  }
  const shown = Math.min(MOST_VALUES, first - 1);
  const buckets = await ask<Bucket[]>('facet', { first: shown + 1 }, 'value count');
  return {
    kind: 'bars',
    buckets: buckets.slice(0, shown).map(({ value, count }) => ({
      // A facet gives an enum's stored label, and a filter takes its name.
      value: field.column.choices?.find(({ label }) => label === value)?.name ?? value,
      count,
    })),
    isCut: buckets.length > shown,
  };
}

/** A round width that gives about `bins` bins or fewer, as decimal text. */
function intervalFor(field: Field, { min, max }: Stats, bins: number): string | undefined {
  const least = (Number(max) - Number(min)) / bins;
  if (!(least > 1e-12 && least < 1e18)) return undefined;
  const unit = epochUnit(field);
  const timeStep = unit && TIME_STEPS.find((step) => step >= least * unit);
  if (unit && timeStep) return String(timeStep / unit);

  const exponent = Math.floor(Math.log10(least));
  const isWhole = field.sample.flat().every((value) => /^-?\d+$/.test(String(value)));
  if (isWhole && least <= 1) return '1';
  const factor = [1, 2, 5].find((candidate) => candidate * 10 ** exponent >= least) ?? 10;
  return addDecimals(`${factor}e${exponent}`, '0');
}

/** The server leaves empty bins out. Edges are added exactly, so that a click finds just what its bar counts. */
function withGaps(buckets: readonly Bucket[], interval: string): Bin[] {
  const trimmed = (text: string): string => text.replace(/\.0*$|(\.\d*[1-9])0+$/, '$1');
  const counts = new Map(
    buckets.flatMap(({ value, count }) =>
      isNumber(value) ? [[trimmed(addDecimals(numberText(value), '0')), count]] : [],
    ),
  );
  const bins: Bin[] = [];
  let [from] = counts.keys();
  while (from !== undefined && counts.size > 0 && bins.length < 2 * MOST_BUCKETS) {
    const to = trimmed(addDecimals(from, interval));
    bins.push({ from: numberFromText(from), to: numberFromText(to), count: counts.get(from) ?? 0 });
    counts.delete(from);
    from = to;
  }
  return bins;
}
