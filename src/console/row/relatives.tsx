import { Anchor } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { formatPath } from '../../json/path.js';
import type { Json, JsonObject } from '../../json/value.js';
import { type Dataset, keyOf, literalFor, rowId, rowTitle } from '../data/dataset.js';
import type { Field } from '../data/field.js';
import { formatCount } from '../data/format.js';
import { block, QueryWriter } from '../data/operation.js';
import { askConnection } from '../data/page-query.js';
import { linkTo, type View } from '../data/view.js';
import classes from './row.module.css';

const SHOWN = 8;

/** The rows of `dataset` whose columns have these values. */
interface Kin {
  readonly title: string;
  readonly dataset: Dataset;
  readonly values: readonly (readonly [column: string, value: Json])[];
  /** What tells people which row it is, beside its key. */
  readonly caption?: Pick<Field, 'column' | 'path'>;
}

interface Props {
  readonly dataset: Dataset;
  readonly datasets: readonly Dataset[];
  readonly view: View;
  readonly columns: readonly Field[];
  readonly row: JsonObject;
}

/** A document's parent and children, or the rows that foreign keys tie to a table's row. */
export function Relatives(props: Props): ReactNode {
  return kinOf(props)
    .filter(({ values }) => values.every(([, value]) => value !== null))
    .map((kin) => (
      <KinList key={kin.title} {...kin} view={kin.dataset === props.dataset ? props.view : {}} />
    ));
}

function kinOf({ dataset, datasets, columns, row }: Props): Kin[] {
  if (dataset.source.kind === 'collection') {
    const caption = columns.find(
      ({ type, path, hasArrays }) => type === 'text' && path.length > 0 && !hasArrays,
    );
    return [
      { title: 'Parent', dataset, caption, values: [['key', row.parentKey ?? null]] },
      { title: 'Children', dataset, caption, values: [['parentKey', row.key ?? null]] },
    ];
  }
  return dataset.relations.flatMap(({ name, typeName, columns: own, targetColumns }) => {
    const target = datasets.find(({ source }) => source.kind === 'table' && source.name === typeName);
    if (!target) return [];
    const column = target.columns.find(
      (each) => each.kind === 'scalar' && each.scalar === 'String' && !target.key.includes(each),
    );
    return {
      title: name,
      dataset: target,
      caption: column && { column, path: [] },
      values: targetColumns.map((other, index) => [other, row[own[index] ?? ''] ?? null] as const),
    };
  });
}

function KinList({ title, dataset, values, caption, view }: Kin & { view: View }): ReactNode {
  const { source } = dataset;
  const writer = new QueryWriter();
  const where = Object.fromEntries(
    dataset.columns.flatMap((column) =>
      values
        .filter(([name]) => name === column.name)
        .map(([name, value]) => [name, { equals: literalFor(column, value) }]),
    ),
  );
  const selection = dataset.key.map(({ name }) => name);
  if (caption)
    selection.push(
      `_caption: ${writer.call(caption.column.name, { path: formatPath(caption.path) || undefined })}`,
    );
  const operation = writer.query('Relatives', [
    block(`list: ${writer.call(dataset.listField, { ...dataset.rootArguments, where, first: SHOWN })}`, [
      'totalCount',
      block('nodes', selection),
    ]),
  ]);
  const { data, error } = useQuery({
    queryKey: ['row', operation.query],
    queryFn: ({ signal }) => askConnection<{ totalCount: number; nodes: JsonObject[] }>(operation, signal),
  });
  if (!error && !data?.totalCount) return null;

  const conditions = values.map(([field, operand]) => ({ field, operator: 'is', operand }));
  return (
    <section className={classes.kin} aria-label={title}>
      <header>
        <h3>{title}</h3>
        {data && data.totalCount > 1 && (
          <Anchor size="xs" href={linkTo({ source, columns: view.columns, conditions })}>
            Show all {formatCount(data.totalCount)}
          </Anchor>
        )}
      </header>
      {error?.message}
      {data?.nodes.map((node) => {
        const key = keyOf(dataset, node);
        const row = rowId(source, key);
        return (
          <a key={row} className={classes.relative} href={linkTo({ ...view, source, row })}>
            <b>{rowTitle(key)}</b> {typeof node._caption === 'string' && node._caption.slice(0, 200)}
          </a>
        );
      })}
    </section>
  );
}
