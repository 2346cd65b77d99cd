import { formatPath } from '../../json/path.js';
import type { Json } from '../../json/value.js';
import { selectionOf } from '../data/dataset.js';
import { type Field, matchesAt } from '../data/field.js';
import { formatCount, parseInstant } from '../data/format.js';
import { type Arguments, block, QueryWriter, Word } from '../data/operation.js';
import { type Listing, placeOf } from '../data/page-query.js';
import { CHEAP_TO_SCAN } from '../data/profile.js';
import { askInTurn } from '../data/summary.js';
import { within } from '../filter/operators.js';
import type { Bin } from './buckets.js';

const MOST_BINS = 20;
const BINS_AT_ONCE = 4;
const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const MONTH = 30 * DAY;

/** Round lengths of time, in milliseconds. */
export const TIME_STEPS: readonly number[] = [
  ...[1, 5, 15, 30].flatMap((count) => [count * 1000, count * MINUTE]),
  ...[1, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 7, 14].map((count) => count * DAY),
  ...[1, 3, 6, 12, 24, 60, 120, 600].map((count) => count * MONTH),
].sort((a, b) => a - b);

type End = { nodes: Record<string, Json>[] };

/**
 * The server makes histograms of numbers only, so each span of time is counted by a filter of its own.
 * Undefined where the times do not make a line.
 */
export async function loadTimeBins(
  listing: Listing,
  field: Field,
  signal: AbortSignal,
): Promise<Bin[] | undefined> {
  const { dataset, where } = listing;
  const ask = <Data>(
    select: (list: (args: Arguments) => string, writer: QueryWriter) => string[],
  ): Promise<Data> => {
    const writer = new QueryWriter();
    const list = (args: Arguments): string =>
      writer.call(dataset.listField, { ...dataset.rootArguments, where, ...args });
    return askInTurn<Data>(writer.query('TimeLine', select(list, writer)), signal);
  };

  const { all } = await ask<{ all: { totalCount: number } }>((list) => [`all: ${list({})} { totalCount }`]);
  if (all.totalCount > CHEAP_TO_SCAN) {
    throw new Error(`A time line is drawn for up to ${formatCount(CHEAP_TO_SCAN)} rows. Add a filter first.`);
  }

  const isJson = field.column.kind === 'json';
  const ends = await ask<Record<string, End>>((list, writer) =>
    ['ASC', 'DESC'].map((direction) =>
      block(
        `${direction}: ${list({ first: 1, orderBy: { ...placeOf(field), direction: new Word(direction) } })}`,
        [
          block('nodes', [
            isJson
              ? writer.call(field.column.name, { path: formatPath(field.path) })
              : selectionOf(field.column),
          ]),
        ],
      ),
    ),
  );
  const [earliest = Number.NaN, latest = Number.NaN] = Object.values(ends).map(({ nodes }) =>
    parseInstant(String(matchesAt(nodes[0]?.[field.column.name], isJson ? [] : field.path)[0])),
  );
  const edges = edgesBetween(earliest, latest, field.column.scalar === 'Date');

  const spans = edges.slice(1).map((to, index) => ({ from: edges[index] ?? to, to }));
  const bins: Bin[] = [];
  while (bins.length < spans.length) {
    const batch = spans.slice(bins.length, bins.length + BINS_AT_ONCE);
    const counts = await ask<Record<string, { totalCount: number }>>((list) =>
      batch.map(({ from, to }, index) => {
        const span = within.toFilter(field, [from, to]);
        return `bin${index}: ${list({ where: where ? { and: [where, span] } : span })} { totalCount }`;
      }),
    );
    bins.push(...batch.map((span, index) => ({ ...span, count: counts[`bin${index}`]?.totalCount ?? 0 })));
  }
  return bins.length > 0 ? bins : undefined;
}

/** Round moments, of which the first is not after `earliest` and the last is after `latest`. */
function edgesBetween(earliest: number, latest: number, isDate: boolean): string[] {
  const least = Math.max((latest - earliest) / MOST_BINS, isDate ? DAY : 0);
  const step = latest > earliest ? TIME_STEPS.find((candidate) => candidate >= least) : undefined;
  if (!step) return [];
  const start = new Date(earliest);
  const months = step / MONTH;
  const month = 12 * start.getUTCFullYear() + start.getUTCMonth();
  const edge = (index: number): number =>
    step < MONTH
      ? (Math.floor(earliest / step) + index) * step
      : new Date(0).setUTCFullYear(0, (Math.floor(month / months) + index) * months);

  const edges: string[] = [];
  for (let index = 0; index === 0 || edge(index - 1) <= latest; index++) {
    const text = new Date(edge(index)).toISOString();
    edges.push(step >= DAY ? text.slice(0, 10) : `${text.slice(0, 19)}Z`);
  }
  return edges;
}
