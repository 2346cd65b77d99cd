import type { ReactNode } from 'react';
import { stringifyJson } from '../../json/stringify.js';
import type { Json } from '../../json/value.js';
import { type Field, isScalar, isTime } from '../data/field.js';
import { formatValue } from '../data/format.js';
import classes from './grid.module.css';

const CHIPS = 8;
const LONGEST_TITLE = 500;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** UUIDs that were made together start alike, so it is their ends that tell them apart. */
export function cellText(field: Field, value: Json): string {
  const text = formatValue(field, value);
  return UUID.test(text) ? `…${text.slice(-12)}` : text;
}

export function isNumeric(field: Field): boolean {
  return field.type === 'number' && !field.hasArrays;
}

export function Cell({ field, value }: { field: Field; value: Json | undefined }): ReactNode {
  if (value === undefined) return <td />;
  if (value === null) return <td className={classes.blank} data-numeric={isNumeric(field) || undefined} />;

  if (Array.isArray(value) && (isScalar(field) || value.length === 0)) {
    return (
      <td>
        {value.slice(0, CHIPS).map((item, index) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: elements may repeat, and have no state.
          <span key={index} className={classes.chip}>
            {cellText(field, item)}
          </span>
        ))}
        {value.length > CHIPS && <span className={classes.faint}>+{value.length - CHIPS}</span>}
        {value.length === 0 && <span className={classes.code}>[]</span>}
      </td>
    );
  }

  const text = cellText(field, value);
  const stored = typeof value === 'string' ? value : stringifyJson(value);
  return (
    <td data-numeric={isNumeric(field) || undefined} title={stored.slice(0, LONGEST_TITLE)}>
      <span className={lookOf(field, value)}>{text === '' ? '""' : text}</span>
    </td>
  );
}

function lookOf(field: Field, value: Json): string | undefined {
  if (typeof value === 'boolean') return classes.keyword;
  if (field.type === 'choice') return classes.chip;
  if (isTime(field) || field.type === 'number') return classes.figures;
  return isScalar(field) && value !== '' ? undefined : classes.code;
}
