import { memo } from 'react';
import type { Field } from '../data/field.js';
import type { Row } from '../data/page-query.js';
import { changeView } from '../data/view.js';
import { Cell } from './cell.js';
import classes from './grid.module.css';

interface Props {
  readonly index: number;
  readonly row: Row | undefined;
  readonly fields: readonly Field[];
  readonly isActive: boolean;
  readonly isOpen: boolean;
  readonly hasChanged: boolean;
  readonly onActivate: (index: number) => void;
}

export const GridRow = memo(({ index, row, fields, isActive, isOpen, hasChanged, onActivate }: Props) => {
  function onClick(): void {
    // Selecting a cell's text is not a wish to open the row.
    if (!row || getSelection()?.isCollapsed === false) return;
    onActivate(index);
    changeView({ row: row.id });
  }
  return (
    <tr
      id={`row-${index}`}
      className={row ? classes.row : classes.placeholder}
      aria-rowindex={index + 2}
      aria-selected={isOpen}
      aria-hidden={!row || undefined}
      data-active={isActive || undefined}
      data-changed={hasChanged || undefined}
      onClick={onClick}
    >
      {fields.map((field) => (
        <Cell key={field.id} field={field} value={row?.cells.get(field.id)} />
      ))}
      <td aria-hidden />
    </tr>
  );
});
