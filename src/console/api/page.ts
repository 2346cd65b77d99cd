/** What the server wrote into the page. */
const settings = document.querySelector<HTMLMetaElement>('meta[name="jsonbql"]');

export const endpoint: string = new URL(settings?.dataset.endpoint ?? 'graphql', location.href).href;
export const hasGraphiql: boolean = settings?.dataset.graphiql === 'true';

/** The Content-Security-Policy allows only the style elements that carry this. */
export const styleNonce: string = settings?.nonce ?? '';
