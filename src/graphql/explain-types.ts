import type { EnumRef, ObjectRef } from '@pothos/core';
import type { IndexKind } from '../query/indexes/definition.js';
import type { Page } from '../query/page.js';
import { connectionQuery, connectionStatement } from '../query/page-query.js';
import { forEachOwner } from '../query/row-set.js';
import { render, type Statement } from '../query/sql.js';
import { indexesIn, type PlanNode, planOfStatement } from '../store/explain.js';
import { type Suggestion, suggestIndexes } from '../store/indexes/advice.js';
import type { Builder, Types } from './builder.js';
import type { ListTypes } from './connection-types.js';

interface Explanation {
  readonly page: Page;
  readonly statement: Statement;
  plan(): Promise<[{ readonly Plan: PlanNode }]>;
}

export interface ExplainTypes {
  readonly indexKind: EnumRef<Types, IndexKind>;
  readonly explanation: ObjectRef<Types, Explanation>;
}

export function addExplainTypes(builder: Builder): ExplainTypes {
  const indexKind = builder.enumType('IndexKind', {
    description: 'What an index is for.',
    values: {
      VALUE: { description: '`equals`, `in`, comparisons, and `orderBy` in both directions.' },
      IGNORE_CASE: { description: 'The same with `ignoreCase`.' },
      TRIGRAM: { description: 'The `contains`, `startsWith`, `endsWith`, `like` and `regex` of text.' },
      FULL_TEXT: { description: '`search`.' },
      CONTAINMENT: { description: '`contains` and the key tests, under one path.' },
    },
  });

  const suggestion = builder.objectRef<Suggestion>('IndexSuggestion').implement({
    description:
      'An index that would help. For documents, pass its collection, path and kind to `createIndex`.',
    fields: (t) => ({
      collection: t.exposeString('collection', {
        nullable: true,
        description: 'Null for a table of your own.',
      }),
      path: t.expose('path', {
        type: 'Path',
        nullable: true,
        description: 'Null for a column that is not JSON.',
      }),
      kind: t.expose('kind', { type: indexKind, description: 'What it is for.' }),
      reason: t.exposeString('reason', { description: 'Which part of the request it would serve.' }),
      sql: t.exposeString('sql', { description: 'The statement that builds it.' }),
    }),
  });

  const explanation = builder.objectRef<Explanation>('Explanation').implement({
    description: 'How PostgreSQL reads a page.',
    fields: (t) => ({
      sql: t.string({ description: 'The statement.', resolve: ({ statement }) => statement.text }),
      parameters: t.field({
        type: ['JSON'],
        nullable: { list: false, items: true },
        description: 'The values of `$1`, `$2` and so on.',
        resolve: ({ statement }) => statement.values,
      }),
      plan: t.field({
        type: 'JSON',
        description: 'The output of `EXPLAIN (FORMAT JSON)`.',
        resolve: ({ plan }) => plan(),
      }),
      indexes: t.stringList({
        description: 'The indexes in the plan.',
        resolve: async ({ plan }) => indexesIn((await plan())[0].Plan),
      }),
      suggestions: t.field({
        type: [suggestion],
        description: 'The indexes that the filter and the order lack.',
        resolve: ({ page }, _args, { store }) => suggestIndexes(store, page),
      }),
    }),
  });
  return { indexKind, explanation };
}

export function addExplain(builder: Builder, { explanation }: ExplainTypes, list: ListTypes): void {
  builder.objectField(list.connection, 'explain', (t) =>
    t.field({
      type: explanation,
      description: "The page's SQL and plan, and the indexes that would help it.",
      args: {
        analyze: t.arg.boolean({
          required: true,
          defaultValue: false,
          description: 'Run it, and report true times and counts.',
        }),
      },
      resolve({ reading, owner }, { analyze }, { store }) {
        store.access.requireAdmin('explain');
        const { page, projection, wanted } = reading;
        const shown = { ...wanted, rows: true };
        const statement = page.source.isOwned
          ? render(forEachOwner(connectionQuery(page, projection.expressions, shown), [owner]))
          : connectionStatement(page, projection.expressions, shown);
        let plan: ReturnType<Explanation['plan']> | undefined;
        return { page, statement, plan: () => (plan ??= planOfStatement(store.db, statement, analyze)) };
      },
    }),
  );
}
