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

/** GraphiQL's drag and drop makes a tab jump aside when first pressed, so that the click misses it. */
const STEADY_TABS = '<style>.graphiql-tab { transform: none !important; }</style>';

const START = 'YogaGraphiQL.renderYogaGraphiQL(';

/**
 * A tab that the console opens has a copy of its session storage, and so its token, which then stands in no URL and
 * in no editor that GraphiQL saves. The link's variables are read here too, so that the page never holds their text.
 */
const START_FROM_CONSOLE = `((root, options) => {
  const token = sessionStorage.getItem('jsonbql-token:' + location.pathname);
  ${START}root, {
    ...options,
    variables: new URLSearchParams(location.search).get('variables') ?? undefined,
    additionalHeaders: token ? { authorization: 'Bearer ' + token } : {},
  });
})(`;

/** The demo opens a tab for each example operation. */
export function graphiqlOptions(demo: boolean): (request: Request) => GraphiQLOptions {
  const queries = demo
    ? readdirSync(examples)
        .sort()
        .map((name) => readFileSync(new URL(name, examples), 'utf8'))
    : [WELCOME];
  return (request) => ({
    title: 'jsonbql',
    defaultTabs: queries.map((query) => ({ query })),
    // Unless a link holds a query, Yoga lays its own greeting over the first tab.
    ...(!new URL(request.url).searchParams.get('query') && { initialQuery: null }),
  });
}

/** Yoga's default page loads from a CDN. This one holds all it needs, and so is large: it is loaded on first use. */
export async function renderOffline(options: GraphiQLOptions): Promise<string> {
  const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
  return renderGraphiQL(options)
    .replace('</head>', `${STEADY_TABS}</head>`)
    .replace(START, START_FROM_CONSOLE);
}
