import { readdirSync, readFileSync } from 'node:fs';
import type { GraphiQLOptions } from 'graphql-yoga';

const examples = new URL('../../schema/examples/', import.meta.url);

const WELCOME = `# Ctrl-Space completes, and Ctrl-Enter runs.
query Collections {
  collections {
    name
    count
  }
}
`;

/** The demo opens a tab for each example operation. */
export function graphiqlOptions(demo: boolean): GraphiQLOptions {
  const queries = demo
    ? readdirSync(examples)
        .sort()
        .map((name) => readFileSync(new URL(name, examples), 'utf8'))
    : [WELCOME];
  return { title: 'jsonbql', defaultTabs: queries.map((query) => ({ query })) };
}

/** Yoga's default page loads from a CDN. This one holds all it needs, and so is large: it is loaded on first use. */
export async function renderOffline(options: GraphiQLOptions): Promise<string> {
  const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
  return renderGraphiQL(options);
}
