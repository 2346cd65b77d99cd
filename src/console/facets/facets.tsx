import { Button, CloseButton } from '@mantine/core';
import { IconPlus } from '@tabler/icons-react';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { stringifyJson } from '../../json/stringify.js';
import { sourceId } from '../data/dataset.js';
import { type Field, isScalar } from '../data/field.js';
import type { Profile } from '../data/profile.js';
import { SUMMARY_CACHE } from '../data/summary.js';
import { type Condition, changeView, type View } from '../data/view.js';
import { whereOf } from '../filter/where.js';
import { FieldIcon, FieldName } from '../parts/field-name.js';
import { FieldPicker } from '../parts/field-picker.js';
import { IconButton } from '../parts/icon-button.js';
import { Bars } from './bars.js';
import { loadSummary } from './buckets.js';
import classes from './facets.module.css';
import { Histogram } from './histogram.js';

const OWN_OPERATORS = ['is', 'oneOf', 'within'];

interface Props {
  readonly profile: Profile;
  readonly view: View;
  readonly fields: readonly Field[];
  /** False until the grid has its rows, which come first. */
  readonly enabled: boolean;
}

export function Facets({ profile, view, fields, enabled }: Props): ReactNode {
  return (
    <section className={classes.strip} aria-label="Facets">
      <div className={classes.cards}>
        {fields.map((field) => (
          <Facet key={field.id} {...{ profile, view, fields, enabled, field }} />
        ))}
        {fields.length === 0 && (
          <p className={classes.note}>Add a facet to see how the values of a path are spread.</p>
        )}
      </div>
      <FieldPicker
        profile={profile}
        chosen={fields}
        offers={isScalar}
        onChange={(facets) => changeView({ facets })}
      >
        <IconButton label="Choose facets" icon={IconPlus} variant="default" className={classes.add} />
      </FieldPicker>
    </section>
  );
}

function Facet({ profile, view, fields, enabled, field }: Props & { field: Field }): ReactNode {
  const { dataset } = profile;
  const { conditions = [] } = view;
  // A facet leaves its own choice out of its counts, so that the other values can still be seen and added.
  const selection = conditions.find((own) => own.field === field.id && OWN_OPERATORS.includes(own.operator));
  const others = conditions.filter((condition) => condition !== selection);
  const where = whereOf(profile, { search: view.search, conditions: others });
  const { data, error, isPlaceholderData, refetch } = useQuery({
    queryKey: ['summary', sourceId(dataset.source), field.id, stringifyJson(where)],
    queryFn: ({ signal }) => loadSummary({ dataset, where }, field, signal),
    placeholderData: keepPreviousData,
    ...SUMMARY_CACHE,
    enabled,
  });

  function onSelect(next: Condition | undefined): void {
    const at = selection ? conditions.indexOf(selection) : conditions.length;
    changeView({ conditions: conditions.toSpliced(at, 1, ...(next ? [next] : [])) });
  }

  function body(): ReactNode {
    if (error) {
      return (
        <p className={classes.note}>
          {error.message}{' '}
          <Button size="compact-xs" variant="subtle" onClick={() => refetch()}>
            Count again
          </Button>
        </p>
      );
    }
    if (!data) return <div className={classes.waiting} />;
    if (data.kind === 'histogram') return <Histogram {...{ field, selection, onSelect }} {...data} />;
    if (data.buckets.length === 0) return <p className={classes.note}>No values.</p>;
    return <Bars {...{ field, selection, onSelect }} buckets={data.buckets} />;
  }

  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset is for a form, and cannot be a flex item that scrolls.
    <div
      role="group"
      className={classes.card}
      aria-label={field.label}
      aria-busy={!error && (!data || isPlaceholderData)}
    >
      <header>
        <FieldIcon field={field} />
        <FieldName field={field} />
        <small>
          {data?.kind === 'bars' &&
            data.buckets.length > 5 &&
            `${data.isCut ? 'top ' : ''}${data.buckets.length}`}
        </small>
        <CloseButton
          size="xs"
          aria-label={`Remove the facet of ${field.label}`}
          onClick={() =>
            changeView({ facets: fields.filter((other) => other !== field).map(({ id }) => id) })
          }
        />
      </header>
      {body()}
    </div>
  );
}
