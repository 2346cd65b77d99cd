import { usePrevious } from '@mantine/hooks';
import { useVirtualizer } from '@tanstack/react-virtual';
import {
  type KeyboardEvent,
  type ReactNode,
  type RefObject,
  useEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import { type Dataset, isKey } from '../data/dataset.js';
import type { Field } from '../data/field.js';
import type { RowsInView } from '../data/use-rows.js';
import { changeView, type SortKey } from '../data/view.js';
import { naturalWidth } from './column-width.js';
import classes from './grid.module.css';
import { GridRow } from './grid-row.js';
import { HeaderCell } from './header-cell.js';

const ROW_HEIGHT = 34;
const HEADER_HEIGHT = 36;
const FIRST_INDENT = 8;
const PLACEHOLDERS = 12;

interface Props extends RowsInView {
  readonly ref: RefObject<HTMLTableElement | null>;
  readonly dataset: Dataset;
  readonly fields: readonly Field[];
  /** Whether a person chose them. */
  readonly areChosen: boolean;
  readonly sort: readonly SortKey[];
  /** The ids of the row that is open, and of those that have just changed. */
  readonly open: string | undefined;
  readonly changed: ReadonlySet<string>;
}

/** Only the rows in sight are in the page. The table is one stop for Tab, and the arrow keys move within it. */
export function Grid(props: Props): ReactNode {
  const { ref, dataset, fields, areChosen, sort, open, changed, pager, rows, isStale } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const [active, setActive] = useState(0);
  const [resized, setResized] = useState<ReadonlyMap<string, number>>(new Map());
  const virtual = useVirtualizer({
    count: rows.length + (rows.hasMore && !rows.error ? PLACEHOLDERS : 0),
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    paddingStart: HEADER_HEIGHT,
    scrollPaddingStart: HEADER_HEIGHT,
    overscan: 8,
  });
  const items = virtual.getVirtualItems();
  const [first, last] = [items[0]?.index ?? 0, items.at(-1)?.index ?? 0];

  // biome-ignore lint/correctness/useExhaustiveDependencies: a new pager is a new list, which starts at its top.
  useEffect(() => {
    scroller.current?.scrollTo({ top: 0 });
    setActive(0);
  }, [pager]);
  useEffect(() => {
    if (rows.isReady && !isStale) pager.show(first, last);
  }, [pager, first, last, rows.isReady, isStale]);

  // A column is added at the far end, where nobody would see that it has come.
  const before = usePrevious(fields.length);
  useEffect(() => {
    if (areChosen && before === fields.length - 1)
      scroller.current?.scrollTo({ left: scroller.current.scrollWidth });
  }, [areChosen, before, fields.length]);

  const columns = useMemo(
    () =>
      fields.map((field, index) => {
        const isAmbiguous = fields.some((other) => other !== field && other.name === field.name);
        const heading = isAmbiguous ? field.label : field.name;
        return { field, heading, width: naturalWidth(field, heading) + (index === 0 ? FIRST_INDENT : 0) };
      }),
    [fields],
  );

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== event.currentTarget) return;
    const screen = Math.max(1, Math.floor((scroller.current?.clientHeight ?? 0) / ROW_HEIGHT) - 2);
    const moves: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: screen,
      PageUp: -screen,
      Home: -rows.length,
      End: rows.length,
      Enter: 0,
    };
    const move = moves[event.key];
    if (move === undefined) return;
    event.preventDefault();
    const index = Math.max(0, Math.min(active + move, rows.length - 1));
    setActive(index);
    virtual.scrollToIndex(index);
    const row = rows.at(index);
    if (row && (move === 0 || open !== undefined))
      changeView({ row: row.id }, { replace: open !== undefined });
  }

  return (
    <div ref={scroller} className={classes.scroller}>
      <table
        ref={ref}
        // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: ARIA's own pattern for a data grid.
        role="grid"
        tabIndex={0}
        className={classes.grid}
        aria-label={dataset.title}
        aria-busy={isStale || !rows.isReady}
        aria-rowcount={rows.hasMore ? -1 : rows.length + 1}
        aria-activedescendant={
          active >= first && active <= last && rows.at(active) ? `row-${active}` : undefined
        }
        onKeyDown={onKeyDown}
      >
        <thead>
          <tr aria-rowindex={1}>
            {columns.map(({ field, heading, width }) => (
              <HeaderCell
                key={field.id}
                field={field}
                heading={heading}
                isKey={isKey(dataset, field.column)}
                width={resized.get(field.id) ?? width}
                sort={sort}
                onSort={(keys) => changeView({ sort: keys })}
                onResize={(pixels) => setResized(new Map(resized).set(field.id, pixels))}
              />
            ))}
            <td aria-hidden />
          </tr>
        </thead>
        <tbody>
          <Gap height={first * ROW_HEIGHT} />
          {items.map(({ index }) => {
            const row = rows.at(index);
            return (
              <GridRow
                key={index}
                index={index}
                row={row}
                fields={fields}
                isActive={index === active}
                isOpen={row !== undefined && row.id === open}
                hasChanged={row !== undefined && changed.has(row.id)}
                onActivate={setActive}
              />
            );
          })}
          <Gap height={virtual.getTotalSize() - (items.at(-1)?.end ?? HEADER_HEIGHT)} />
        </tbody>
      </table>
    </div>
  );
}

function Gap({ height }: { height: number }): ReactNode {
  return height > 0 && <tr aria-hidden style={{ height }} />;
}
