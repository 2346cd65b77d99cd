import { useRovingIndex } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { canonicalJson } from '../../json/equal.js';
import type { Json } from '../../json/value.js';
import type { Field } from '../data/field.js';
import { formatCount, formatValue } from '../data/format.js';
import type { Condition } from '../data/view.js';
import type { Bucket } from './buckets.js';
import classes from './facets.module.css';

interface Props {
  readonly field: Field;
  readonly buckets: readonly Bucket[];
  readonly selection: Condition | undefined;
  readonly onSelect: (selection: Condition | undefined) => void;
}

/** A click adds a value to the filter, or takes it out again. */
export function Bars({ field, buckets, selection, onSelect }: Props): ReactNode {
  const { getItemProps } = useRovingIndex({ total: buckets.length, orientation: 'vertical' });
  const operand = selection?.operand;
  const several = selection?.operator === 'oneOf' && Array.isArray(operand) ? operand : [];
  const chosen = selection?.operator === 'is' && operand !== undefined ? [operand] : several;
  const most = Math.max(...buckets.map(({ count }) => count));

  function toggle(value: Json): void {
    const others = chosen.filter((other) => canonicalJson(other) !== canonicalJson(value));
    const values = others.length < chosen.length ? others : [...chosen, value];
    if (values.length > 1) onSelect({ field: field.id, operator: 'oneOf', operand: values });
    else
      onSelect(values[0] === undefined ? undefined : { field: field.id, operator: 'is', operand: values[0] });
  }

  return (
    <div className={classes.bars} data-selecting={chosen.length > 0 || undefined}>
      {buckets.map(({ value, count }, index) => {
        const id = canonicalJson(value);
        const text = formatValue(field, value) || '""';
        // Outside JSON, a filter has no way to name null among values.
        const canFilter = value !== null || field.column.kind === 'json';
        return (
          <button
            key={id}
            type="button"
            title={text}
            aria-label={`${text}: ${formatCount(count)}`}
            aria-pressed={chosen.some((other) => canonicalJson(other) === id)}
            aria-disabled={!canFilter || undefined}
            {...getItemProps({ index, onClick: () => canFilter && toggle(value) })}
          >
            <i style={{ width: `${(100 * count) / most}%` }} />
            <span data-null={value === null || undefined}>{text}</span>
            <small>{formatCount(count)}</small>
          </button>
        );
      })}
    </div>
  );
}
