import type { FieldMap, ObjectFieldBuilder, ObjectRef } from '@pothos/core';
import { RawJson } from '../json/stringify.js';
import { readPageSize } from '../query/page.js';
import type { Compilation } from '../query/scope.js';
import { compileDimension, type Dimension, type DimensionInput } from '../query/summary.js';
import { untypedSubject } from '../query/typed/arguments.js';
import {
  type Bucket,
  estimateCounts,
  type Group,
  readFacets,
  readStats,
  type Stats,
} from '../store/summaries.js';
import type { Builder, Types } from './builder.js';
import type { ListTypes } from './connection-types.js';
import { batched, compile } from './context.js';

export function addStatsType(builder: Builder): ObjectRef<Types, Stats> {
  return builder.objectRef<Stats>('Stats').implement({
    description:
      'Figures over the numbers at a path, those in an array there included. Other values are passed over.',
    fields: (t) => ({
      count: t.exposeInt('count', { description: 'How many numbers there are.' }),
      min: t.expose('min', { type: 'Decimal', nullable: true, description: 'The least.' }),
      max: t.expose('max', { type: 'Decimal', nullable: true, description: 'The greatest.' }),
      sum: t.expose('sum', { type: 'Decimal', nullable: true, description: 'The exact sum.' }),
      avg: t.expose('avg', {
        type: 'Decimal',
        nullable: true,
        description: 'The mean, to at least 16 significant digits.',
      }),
    }),
  });
}

/** Adds `estimatedCount`, `facet` and `stats` to a model's connection. */
export function addSummaries(builder: Builder, stats: ObjectRef<Types, Stats>, list: ListTypes): void {
  const { view } = list;
  const bucket = builder.objectRef<Bucket>(`${view.name}Bucket`);
  const dimensionOf = (args: DimensionInput, compilation: Compilation): Dimension =>
    compileDimension(view.model, untypedSubject(view, args, compilation.argument('path')), compilation);

  const summaryFields = <Parent extends Group>(t: ObjectFieldBuilder<Types, Parent>): FieldMap => {
    const subject = () => ({
      field: t.arg({
        type: list.field,
        required: true,
        defaultValue: list.defaultField,
        description: 'The field to look at.',
      }),
      path: t.arg({ type: 'Path', description: 'The part of a JSON field to look at. It may have `[*]`.' }),
    });
    return {
      facet: t.field({
        type: [bucket],
        description:
          'Counts rows by value: most frequent first, ties by value. An array counts for each of its elements, and a row once in a bucket. JSON null has a bucket; a missing path has none.',
        args: {
          ...subject(),
          first: t.arg.int({ required: true, defaultValue: 20, description: 'How many buckets to return.' }),
          interval: t.arg({
            type: 'Decimal',
            description:
              'Makes a histogram of the numbers, with buckets this wide, in order, each named by its lower edge.',
          }),
        },
        extensions: { rows: ({ first }) => Number(first) },
        resolve: batched(
          async (groups: readonly Parent[], args: DimensionInput & { first: number }, context) => {
            const [dimension, first] = await compile(
              context,
              (compilation) =>
                [
                  dimensionOf(args, compilation),
                  readPageSize(args.first, compilation.argument('first')),
                ] as const,
            );
            return readFacets(context.store.db, groups, dimension, first);
          },
        ),
      }),
      stats: t.field({
        type: stats,
        description: 'Count, least, greatest, sum and mean of the numbers.',
        args: subject(),
        resolve: batched(async (groups: readonly Parent[], args: DimensionInput, context) =>
          readStats(
            context.store.db,
            groups,
            await compile(context, (compilation) => dimensionOf(args, compilation)),
          ),
        ),
      }),
    };
  };

  bucket.implement({
    description: 'The rows that share a value.',
    fields: (t) => ({
      value: t.field({
        type: 'JSON',
        nullable: true,
        description: "The value, or the lower edge of a histogram's bucket.",
        resolve: ({ value }) => (value === 'null' ? null : new RawJson(value)),
      }),
      count: t.exposeInt('count', { description: 'How many rows have it.' }),
      ...summaryFields(t),
    }),
  });

  builder.objectFields(list.connection, (t) => ({
    estimatedCount: t.int({
      description:
        "How many rows match: exact where counting is cheap, and otherwise the planner's estimate.",
      resolve: batched(async (groups: readonly Group[], _args: object, { store }) =>
        groups[0]
          ? estimateCounts(
              store,
              groups[0].rows,
              groups.map(({ owner }) => owner),
            )
          : [],
      ),
    }),
    ...summaryFields(t),
  }));
}
