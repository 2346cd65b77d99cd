import { Button, Group, Modal, Tabs, Text } from '@mantine/core';
import { IconExternalLink } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { stringifyJson } from '../../json/stringify.js';
import { endpoint, hasGraphiql } from '../api/page.js';
import type { Operation } from '../data/operation.js';
import type { PageQuery } from '../data/page-query.js';
import { CopyButton } from '../parts/icon-button.js';
import { IndexAdvice, useExplanation } from './index-advice.js';
import classes from './query.module.css';

/** Strings, numbers, enum values and booleans, and the names of arguments: one group each. */
const GRAPHQL_TOKENS =
  /("(?:[^"\\]|\\.)*")|(-?\b\d[\w.+-]*)|(\b(?:[A-Z][A-Z_\d]*|true|false|null|query)\b|\$\w+)|(\w+:)/g;
const TOKEN_CLASSES = [undefined, classes.string, classes.number, classes.keyword, classes.argument];

interface Props {
  readonly query: PageQuery;
  readonly canExplain: boolean;
  readonly onBuilt: () => void;
  readonly onClose: () => void;
}

export function QueryDialog({ query, canExplain, onBuilt, onClose }: Props): ReactNode {
  const variables = variablesOf(query);
  return (
    <Modal opened onClose={onClose} title="The query of this view" size={760}>
      <Tabs defaultValue="graphql" keepMounted={false}>
        <Tabs.List mb="sm">
          <Tabs.Tab value="graphql">GraphQL</Tabs.Tab>
          {canExplain && <Tabs.Tab value="sql">SQL and indexes</Tabs.Tab>}
        </Tabs.List>
        <Tabs.Panel value="graphql">
          <Listing name="query" text={query.query}>
            {query.query.split(GRAPHQL_TOKENS).map((token, index) => (
              // biome-ignore lint/suspicious/noArrayIndexKey: tokens have no identity but their place.
              <span key={index} className={TOKEN_CLASSES[index % TOKEN_CLASSES.length]}>
                {token}
              </span>
            ))}
          </Listing>
          {variables && <Listing name="variables" text={variables} />}
          <Group justify="space-between" gap="xs">
            <Text size="xs" c="dimmed">
              POST it to {endpoint}
            </Text>
            {hasGraphiql && (
              // With an opener, the new tab gets a copy of this tab's storage, and so the token.
              <Button
                component="a"
                href={`${endpoint}?${new URLSearchParams({ query: query.query, ...(variables && { variables }) })}`}
                target="_blank"
                rel="opener"
                size="xs"
                rightSection={<IconExternalLink size={14} aria-hidden />}
              >
                Open in GraphiQL
              </Button>
            )}
          </Group>
        </Tabs.Panel>
        <Tabs.Panel value="sql">
          <Plan query={query} onBuilt={onBuilt} />
        </Tabs.Panel>
      </Tabs>
    </Modal>
  );
}

function variablesOf({ variables }: Operation): string {
  return Object.keys(variables).length > 0 ? stringifyJson(variables) : '';
}

function Plan({ query, onBuilt }: Pick<Props, 'query' | 'onBuilt'>): ReactNode {
  const { data, error } = useExplanation(query);
  if (!data) return <Text size="sm">{error?.message ?? 'Asking PostgreSQL for its plan…'}</Text>;
  const values = data.parameters.map((value, index) => `-- $${index + 1} = ${stringifyJson(value)}`);
  return (
    <>
      <IndexAdvice query={query} onBuilt={onBuilt} />
      <Listing name="SQL" text={[data.sql.replace(/\s*\n\s*/g, ' '), ...values].join('\n')} />
      <Text size="xs" c="dimmed">
        {data.indexes.length > 0 ? `The plan reads ${data.indexes.join(', ')}.` : 'The plan reads no index.'}
      </Text>
    </>
  );
}

function Listing({ name, text, children }: { name: string; text: string; children?: ReactNode }): ReactNode {
  return (
    <div className={classes.listing}>
      <pre>{children ?? text}</pre>
      <CopyButton label={`Copy the ${name}`} text={() => text} />
    </div>
  );
}
