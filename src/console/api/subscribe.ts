import { dataOf, send } from './client.js';

/** Runs a subscription over server-sent events. It resolves once the server listens. */
export async function subscribe<Data>(
  query: string,
  variables: object,
  signal: AbortSignal,
): Promise<AsyncGenerator<Data>> {
  // EventSource can send neither a body nor a token.
  const response = await send(query, variables, 'text/event-stream', { signal });
  const { body, status } = response;
  if (!body || !response.headers.get('content-type')?.startsWith('text/event-stream')) {
    dataOf(await response.text(), status);
  }
  return (async function* () {
    const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
    let rest = '';
    for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
      const lines = (rest + chunk.value).split('\n');
      rest = lines.pop() ?? '';
      for (const line of lines) if (/^data: ?\S/.test(line)) yield dataOf<Data>(line.slice(5), status);
    }
  })();
}
