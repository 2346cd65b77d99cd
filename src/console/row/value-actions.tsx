import { IconColumnInsertRight, IconFilter } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { EACH, formatPath, type Step } from '../../json/path.js';
import { isObject, type Json } from '../../json/value.js';
import { type Field, isScalar } from '../data/field.js';
import { epochUnit, formatValue } from '../data/format.js';
import type { Profile } from '../data/profile.js';
import { changeView, type View } from '../data/view.js';
import classes from './row.module.css';

interface Props {
  readonly profile: Profile;
  readonly view: View;
  readonly columns: readonly Field[];
  /** From the row, so that it starts with a column's name. */
  readonly path: readonly Step[];
  readonly value: Json;
}

/** Beside a value in the tree: the time that it stands for, and buttons that filter by it or put it in the grid. */
export function ValueActions({ profile, view, columns, path, value }: Props): ReactNode {
  // An element stands for its array: "has this tag", and not "has this tag third".
  const end = path.findLastIndex((step) => typeof step === 'string') + 1;
  const field = profile.field(
    formatPath(path.slice(0, end).map((step) => (typeof step === 'number' ? EACH : step))),
  );
  if (!field || !isScalar(field) || isObject(value) || Array.isArray(value)) return null;
  const isElement = end < path.length;
  const canFilter = !isElement || (field.hasArrays && value !== null && end === path.length - 1);
  const condition =
    value === null
      ? { field: field.id, operator: 'isNull' }
      : { field: field.id, operator: 'is', operand: value };

  return (
    <>
      {epochUnit(field) && typeof value === 'number' && <time> {formatValue(field, value)}</time>}
      <span className={classes.actions}>
        {canFilter && (
          <button
            type="button"
            title="Filter by this value"
            aria-label={`Filter by this ${field.label}`}
            onClick={() => changeView({ conditions: [...(view.conditions ?? []), condition] })}
          >
            <IconFilter size={14} aria-hidden />
          </button>
        )}
        {!columns.includes(field) && (
          <button
            type="button"
            title="Show as a column"
            aria-label={`Show ${field.label} as a column`}
            onClick={() => changeView({ columns: [...columns, field].map(({ id }) => id) })}
          >
            <IconColumnInsertRight size={14} aria-hidden />
          </button>
        )}
      </span>
    </>
  );
}
