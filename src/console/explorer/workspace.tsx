import { Button } from '@mantine/core';
import { useHotkeys, useLocalStorage } from '@mantine/hooks';
import { IconChartBar, IconCode, IconColumns3, IconPlus, IconRefresh } from '@tabler/icons-react';
import { lazy, type ReactNode, Suspense, useEffect, useRef, useState } from 'react';
import { hasCode } from '../api/client.js';
import { isKey } from '../data/dataset.js';
import { pageQuery } from '../data/page-query.js';
import type { Profile } from '../data/profile.js';
import { defaultColumns, defaultFacets } from '../data/relevance.js';
import { useCount } from '../data/summary.js';
import { useRows } from '../data/use-rows.js';
import { changeView } from '../data/view.js';
import { Facets } from '../facets/facets.js';
import { Conditions } from '../filter/conditions.js';
import { searchesWords } from '../filter/search.js';
import { SearchBox } from '../filter/search-box.js';
import { whereOf } from '../filter/where.js';
import { Grid } from '../grid/grid.js';
import { hasOpenDialog } from '../parts/dialogs.js';
import { FieldPicker } from '../parts/field-picker.js';
import { IconButton } from '../parts/icon-button.js';
import { Failure } from '../parts/notice.js';
import { IndexAdvice } from '../query/index-advice.js';
import { RowPanel } from '../row/row-panel.js';
import type { ExplorerProps } from './explorer.js';
import classes from './explorer.module.css';
import { Heading } from './heading.js';
import { NoRows } from './no-rows.js';
import { useFields } from './use-fields.js';
import type { LiveView } from './use-live-view.js';
import { useSlowness } from './use-slowness.js';

const QueryDialog = lazy(async () => ({ default: (await import('../query/query-dialog.js')).QueryDialog }));

/** With fewer rows, a slow answer is the fault of the network or a busy server. */
const FEWEST_WORTH_AN_INDEX = 2000;
const ICON = { size: 15, stroke: 1.75, 'aria-hidden': true };

export function Workspace(props: ExplorerProps & { profile: Profile; live: LiveView }): ReactNode {
  const { catalog, dataset, profile, view, live, onRefresh } = props;
  const { sort = [], conditions = [] } = view;
  const chosen = useFields(profile, view.columns, defaultColumns);
  const columns = chosen.length > 0 ? chosen : profile.fields.filter(({ column }) => isKey(dataset, column));
  const facets = useFields(profile, view.facets, defaultFacets);
  const [showsFacets, setShowsFacets] = useLocalStorage<boolean | null>({
    key: 'jsonbql-facets',
    defaultValue: null,
    getInitialValueInEffect: false,
  });
  const hasFacets = showsFacets ?? (facets.length > 0 && !props.isNarrow);
  const [showsQuery, setShowsQuery] = useState(false);

  const order = sort.flatMap(({ field: id, descending }) => {
    const field = profile.field(id);
    return field ? [{ field, descending }] : [];
  });
  const listing = { dataset, where: whereOf(profile, view), order };
  const query = pageQuery(listing, columns);
  const inView = useRows(listing, query, props.revision + live.revision);
  const { pager, rows, isStale } = inView;
  const isLoaded = rows.isReady && !isStale;
  const count = useCount(listing, isLoaded);
  const isSlow = useSlowness(pager, !isLoaded && !rows.error) || hasCode(rows.error, 'TIMEOUT');
  useEffect(() => {
    live.pageMilliseconds.current = rows.milliseconds;
  });

  const grid = useRef<HTMLTableElement>(null);
  function closeRow(): void {
    changeView({ row: undefined });
    grid.current?.focus({ preventScroll: true });
  }
  useHotkeys([['Escape', () => view.row === undefined || hasOpenDialog() || closeRow()]]);

  function content(): ReactNode {
    if (rows.error) return <Failure error={rows.error} onRetry={onRefresh} />;
    if (isLoaded && rows.length === 0)
      return (
        <NoRows dataset={dataset} isByWords={searchesWords(profile)} view={view} onImport={props.onImport} />
      );
    return (
      <Grid
        {...inView}
        {...{ dataset, sort }}
        ref={grid}
        fields={columns}
        areChosen={view.columns !== undefined}
        open={view.row}
        changed={live.changed}
      />
    );
  }

  return (
    <>
      <main className={classes.main}>
        <Heading dataset={dataset} count={count} live={live}>
          <IconButton label="Refresh" icon={IconRefresh} size={30} onClick={onRefresh} />
          <Button
            size="xs"
            variant="default"
            leftSection={<IconCode {...ICON} />}
            onClick={() => setShowsQuery(true)}
          >
            GraphQL
          </Button>
          {dataset.canWrite && (
            <Button
              size="xs"
              leftSection={<IconPlus {...ICON} />}
              onClick={() => changeView({ row: undefined, editing: true })}
            >
              New {dataset.noun}
            </Button>
          )}
        </Heading>
        <div className={classes.toolbar}>
          <SearchBox profile={profile} search={view.search} />
          <Conditions profile={profile} favourites={columns} conditions={conditions} />
          <div className={classes.buttons}>
            <Button
              size="xs"
              variant={hasFacets ? 'light' : 'subtle'}
              color="gray"
              leftSection={<IconChartBar {...ICON} />}
              aria-pressed={hasFacets}
              onClick={() => setShowsFacets(!hasFacets)}
            >
              Facets
            </Button>
            <FieldPicker profile={profile} chosen={columns} onChange={(ids) => changeView({ columns: ids })}>
              <Button size="xs" variant="subtle" color="gray" leftSection={<IconColumns3 {...ICON} />}>
                Columns
              </Button>
            </FieldPicker>
          </div>
        </div>
        {hasFacets && !rows.error && (
          <Facets profile={profile} view={view} fields={facets} enabled={isLoaded} />
        )}
        {isSlow && profile.sample.size >= FEWEST_WORTH_AN_INDEX && catalog.caller.isAdmin && (
          <div className={classes.advice}>
            <IndexAdvice query={query} lead="This view is slow." onBuilt={pager.refresh} />
          </div>
        )}
        <div className={classes.content}>{content()}</div>
      </main>
      {view.row !== undefined && (
        <RowPanel
          {...{ profile, view, columns }}
          id={view.row}
          dataset={dataset}
          datasets={catalog.datasets}
          onClose={closeRow}
          onWritten={onRefresh}
        />
      )}
      {showsQuery && (
        <Suspense>
          <QueryDialog
            query={query}
            canExplain={catalog.caller.isAdmin}
            onBuilt={pager.refresh}
            onClose={() => setShowsQuery(false)}
          />
        </Suspense>
      )}
    </>
  );
}
