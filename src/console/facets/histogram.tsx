import { useRovingIndex } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { compareDecimals } from '../../json/decimal.js';
import { isNumber, type Json, numberText } from '../../json/value.js';
import type { Field } from '../data/field.js';
import { formatCount, formatValue, parseInstant } from '../data/format.js';
import type { Condition } from '../data/view.js';
import type { Bin } from './buckets.js';
import classes from './facets.module.css';

const rounded = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

interface Props {
  readonly field: Field;
  readonly bins: readonly Bin[];
  readonly mean?: number;
  readonly selection: Condition | undefined;
  readonly onSelect: (selection: Condition | undefined) => void;
}

/** A click filters by a bin. Dragging, or a click with Shift, takes several. */
export function Histogram({ field, bins, mean, selection, onSelect }: Props): ReactNode {
  const { getItemProps } = useRovingIndex({ total: bins.length, loop: false });
  const [pointed, setPointed] = useState<number>();
  const [dragStart, setDragStart] = useState<number>();
  const [low, high] =
    selection?.operator === 'within' && Array.isArray(selection.operand) ? selection.operand : [];
  const selected = bins.flatMap((bin, index) =>
    isAtMost(low, bin.from) && isAtMost(bin.to, high) ? [index] : [],
  );
  const most = Math.max(...bins.map(({ count }) => count));

  function select(indexes: readonly number[]): void {
    const [first, last] = [bins[Math.min(...indexes)], bins[Math.max(...indexes)]];
    onSelect(first && last && { field: field.id, operator: 'within', operand: [first.from, last.to] });
  }
  function click(index: number, extend: boolean): void {
    if (extend) select([...selected, index]);
    else select(selected.length === 1 && selected[0] === index ? [] : [index]);
  }
  const isLit = (index: number): boolean =>
    dragStart === undefined || pointed === undefined
      ? selected.includes(index)
      : (index - dragStart) * (index - pointed) <= 0;
  const edge = (value: Json): string => formatValue(field, value).replace(/( 00:00)?:00$/, '');
  const describe = ({ from, to, count }: Bin): string => `${edge(from)} – ${edge(to)}: ${formatCount(count)}`;
  const [first, last, inFocus] = [bins[0], bins.at(-1), bins[pointed ?? -1]];

  return (
    <>
      <div
        className={classes.histogram}
        data-selecting={low !== undefined || dragStart !== undefined || undefined}
        onPointerLeave={() => {
          setPointed(undefined);
          setDragStart(undefined);
        }}
      >
        {bins.map((bin, index) => (
          <button
            key={isNumber(bin.from) ? numberText(bin.from) : bin.from}
            type="button"
            aria-label={describe(bin)}
            aria-pressed={isLit(index)}
            {...getItemProps({ index, onClick: (event) => click(index, event.shiftKey) })}
            onFocus={() => setPointed(index)}
            onBlur={() => setPointed(undefined)}
            onPointerEnter={() => setPointed(index)}
            onPointerDown={() => setDragStart(index)}
            onPointerUp={() => {
              if (dragStart !== undefined && dragStart !== index) select([dragStart, index]);
              setDragStart(undefined);
            }}
          >
            {bin.count > 0 && <i style={{ height: `${(100 * bin.count) / most}%` }} />}
          </button>
        ))}
      </div>
      <div className={classes.axis} aria-hidden>
        {inFocus && <b>{describe(inFocus)}</b>}
        {!inFocus && first && last && (
          <>
            <span>{edge(first.from)}</span>
            {mean !== undefined && <span>mean {rounded.format(mean)}</span>}
            <span>{edge(last.to)}</span>
          </>
        )}
      </div>
    </>
  );
}

function isAtMost(a: Json | undefined, b: Json | undefined): boolean {
  if (typeof a === 'string' && typeof b === 'string') return parseInstant(a) <= parseInstant(b);
  if (!isNumber(a) || !isNumber(b)) return false;
  // Exact arithmetic on a number from the URL, such as 1e999999, could take minutes.
  const [left, right] = [numberText(a), numberText(b)];
  return /e/i.test(left + right) ? Number(left) <= Number(right) : compareDecimals(left, right) <= 0;
}
