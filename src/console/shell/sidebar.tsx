import { Button, TextInput, useComputedColorScheme, useMantineColorScheme } from '@mantine/core';
import {
  IconBraces,
  IconBrandGraphql,
  IconFileImport,
  IconLogin2,
  IconLogout,
  IconMoon,
  IconSearch,
  IconSun,
  IconTable,
} from '@tabler/icons-react';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { endpoint, hasGraphiql } from '../api/page.js';
import { storeToken } from '../api/token.js';
import { type Catalog, isAnonymous, loadSizes } from '../data/catalog.js';
import { type Dataset, sourceId } from '../data/dataset.js';
import { formatRoughly } from '../data/format.js';
import logo from '../logo.svg';
import { IconButton } from '../parts/icon-button.js';
import classes from './sidebar.module.css';

const FEW = 10;
const GROUPS = [
  { kind: 'collection', title: 'Collections', Icon: IconBraces },
  { kind: 'table', title: 'Tables', Icon: IconTable },
];

interface Props {
  readonly catalog: Catalog;
  readonly current: Dataset | undefined;
  readonly linkFor: (dataset: Dataset) => string;
  readonly onNavigate: () => void;
  readonly onImport: () => void;
  readonly onSignIn: () => void;
}

export function Brand(): ReactNode {
  return (
    <div className={classes.brand}>
      <img src={logo} alt="" width={24} height={24} />
      jsonbql
    </div>
  );
}

export function Sidebar({ catalog, current, linkFor, onNavigate, onImport, onSignIn }: Props): ReactNode {
  const { datasets, canImport } = catalog;
  const [text, setText] = useState('');
  const ids = datasets.map(({ source }) => sourceId(source));
  const { data: sizes } = useQuery({
    queryKey: ['sizes', ids],
    queryFn: () => loadSizes(datasets),
    placeholderData: keepPreviousData,
  });
  const found = datasets.filter(({ title }) => title.toLowerCase().includes(text.trim().toLowerCase()));

  return (
    <nav className={classes.sidebar} aria-label="Data">
      <Brand />
      {datasets.length > FEW && (
        <TextInput
          size="xs"
          mx={10}
          aria-label="Find a collection or a table"
          placeholder="Find"
          leftSection={<IconSearch size={14} aria-hidden />}
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
      )}
      <div className={classes.groups}>
        {GROUPS.map(({ kind, title, Icon }) => {
          const members = found.filter(({ source }) => source.kind === kind);
          if (members.length === 0) return null;
          return (
            <section key={kind} aria-label={title}>
              <h2>{title}</h2>
              {members.map((dataset) => {
                const size = sizes?.get(sourceId(dataset.source));
                return (
                  <a
                    key={dataset.source.name}
                    href={linkFor(dataset)}
                    title={dataset.title}
                    aria-current={dataset === current ? 'page' : undefined}
                    onClick={onNavigate}
                  >
                    <Icon size={15} stroke={1.75} aria-hidden />
                    <span>{dataset.title}</span> <small>{size !== undefined && formatRoughly(size)}</small>
                  </a>
                );
              })}
            </section>
          );
        })}
        {text && found.length === 0 && <p>Nothing has that name.</p>}
      </div>
      {canImport && (
        <Button
          size="xs"
          m={10}
          flex="none"
          variant="default"
          leftSection={<IconFileImport size={15} stroke={1.75} aria-hidden />}
          onClick={onImport}
        >
          Import
        </Button>
      )}
      <Account catalog={catalog} onSignIn={onSignIn} />
      <Tools />
    </nav>
  );
}

function Account({ catalog: { caller }, onSignIn }: Pick<Props, 'catalog' | 'onSignIn'>): ReactNode {
  if (caller.roles.length === 0 && caller.isAdmin) return null;
  const name = [caller.subject, caller.roles.join(', ')].filter(Boolean).join(' · ');
  function signOut(): void {
    storeToken(null);
    // Nothing that was read stays in memory.
    location.reload();
  }
  return (
    <div className={classes.foot}>
      <span title={name}>{name}</span>
      {isAnonymous(caller) ? (
        <IconButton label="Sign in" icon={IconLogin2} onClick={onSignIn} />
      ) : (
        <IconButton label="Sign out" icon={IconLogout} onClick={signOut} />
      )}
    </div>
  );
}

function Tools(): ReactNode {
  const { setColorScheme } = useMantineColorScheme();
  const isDark = useComputedColorScheme('light', { getInitialValueInEffect: false }) === 'dark';
  function switchColours(): void {
    // Back at the system's own setting, it follows the system again.
    const systemIsDark = matchMedia('(prefers-color-scheme: dark)').matches;
    setColorScheme(systemIsDark !== isDark ? 'auto' : isDark ? 'light' : 'dark');
  }
  return (
    <div className={classes.foot}>
      {hasGraphiql && (
        <a href={endpoint} target="_blank" rel="noopener opener">
          <IconBrandGraphql size={15} stroke={1.75} aria-hidden />
          GraphiQL
        </a>
      )}
      <IconButton
        ml="auto"
        label={isDark ? 'Use light colours' : 'Use dark colours'}
        icon={isDark ? IconSun : IconMoon}
        onClick={switchColours}
      />
    </div>
  );
}
