import { IconArrowDown, IconArrowUp } from '@tabler/icons-react';
import { type PointerEvent, type ReactNode, useRef } from 'react';
import { type Field, isTime } from '../data/field.js';
import type { SortKey } from '../data/view.js';
import { FieldIcon } from '../parts/field-name.js';
import { isNumeric } from './cell.js';
import classes from './grid.module.css';

const NARROWEST = 64;
const MOST_SORT_KEYS = 8;

/** Ascending, descending, then off. With `adds`, the other keys stay. */
function nextSort(sort: readonly SortKey[], field: string, adds: boolean): SortKey[] {
  const own = sort.find((key) => key.field === field);
  const next = own?.descending ? [] : [{ field, descending: own !== undefined }];
  if (!adds) return next;
  return own
    ? sort.flatMap((key) => (key === own ? next : [key]))
    : [...sort, ...next].slice(-MOST_SORT_KEYS);
}

interface Props {
  readonly field: Field;
  readonly heading: string;
  readonly isKey: boolean;
  readonly width: number;
  readonly sort: readonly SortKey[];
  readonly onSort: (sort: SortKey[]) => void;
  readonly onResize: (width: number) => void;
}

export function HeaderCell({ field, heading, isKey, width, sort, onSort, onResize }: Props): ReactNode {
  const rank = sort.findIndex((key) => key.field === field.id);
  const direction = sort[rank] && (sort[rank].descending ? 'descending' : 'ascending');
  const Arrow = direction === 'descending' ? IconArrowDown : IconArrowUp;
  const leftEdge = useRef(0);

  function startResizing(event: PointerEvent<HTMLElement>): void {
    leftEdge.current = event.clientX - width;
    event.currentTarget.setPointerCapture(event.pointerId);
  }
  function resize(event: PointerEvent<HTMLElement>): void {
    if (event.currentTarget.hasPointerCapture(event.pointerId))
      onResize(Math.max(NARROWEST, event.clientX - leftEdge.current));
  }

  return (
    <th scope="col" style={{ width }} aria-sort={direction} data-numeric={isNumeric(field) || undefined}>
      <button
        type="button"
        title={`${field.label}${isTime(field) ? ' (UTC)' : ''}\nClick to sort. Shift-click to add a sort key.`}
        onClick={(event) => onSort(nextSort(sort, field.id, event.shiftKey))}
      >
        <FieldIcon field={field} isKey={isKey} />
        <span className={classes.heading}>{heading}</span>
        {direction && <Arrow size={14} className={classes.arrow} aria-hidden />}
        {direction && sort.length > 1 && <sup aria-hidden>{rank + 1}</sup>}
      </button>
      <div className={classes.handle} onPointerDown={startResizing} onPointerMove={resize} />
    </th>
  );
}
