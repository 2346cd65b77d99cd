import type { ReactNode } from 'react';
import { type Field, isScalar } from '../data/field.js';
import { formatValue } from '../data/format.js';
import { FieldIcon, FieldName } from './field-name.js';
import classes from './parts.module.css';

/** A field in a list of choices, with a value to tell what it holds. */
export function FieldOption({ field }: { field: Field }): ReactNode {
  const example = field.sample.find((values) => values.length > 0)?.[0] ?? field.examples[0];
  return (
    <span className={classes.option}>
      <FieldIcon field={field} />
      <FieldName field={field} />
      {example !== undefined && isScalar(field) && (
        <span className={classes.example} aria-hidden>
          {formatValue(field, example)}
        </span>
      )}
    </span>
  );
}
