import { createClient } from 'graphql-ws';
import { onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { stringifyJson } from '../../src/json/stringify.js';

/** Subscribes over server-sent events, and resolves once the server listens. Nothing is read until it is asked for. */
export async function overSse({ url, headers }, query, variables?) {
  const controller = new AbortController();
  onTestFinished(() => controller.abort());
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', accept: 'text/event-stream', ...headers },
    body: stringifyJson({ query, variables }),
    signal: controller.signal,
  });
  async function* texts() {
    let rest = '';
    for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
      const lines = (rest + chunk).split('\n');
      rest = lines.pop();
      for (const line of lines) if (line.startsWith('data: ')) yield line.slice(6);
    }
  }
  const events = texts();
  const text = async () => (await events.next()).value;
  return {
    ...readerOf(async () => JSON.parse((await text()) ?? 'null')),
    text,
    leave: () => controller.abort(),
  };
}

export function socketClient({ url, headers }, options = {}) {
  const client = createClient({
    url: url.replace('http', 'ws'),
    webSocketImpl: WebSocket,
    connectionParams: headers,
    retryAttempts: 0,
    ...options,
  });
  onTestFinished(() => client.terminate());
  return client;
}

/** The same through graphql-ws's own client. That protocol does not say when the server listens. */
export function overSocket(server, query, variables?, options?) {
  const results = socketClient(server, options).iterate({ query, variables });
  const next = () =>
    results.next().then(
      ({ value }) => value ?? null,
      (errors) => ({ errors }),
    );
  return { ...readerOf(next), leave: () => results.return() };
}

function readerOf(next) {
  return {
    /** The next result, or null at the end. */
    next,
    /** The next changes, as `KIND key`. */
    async changes(count) {
      const changes = [];
      while (changes.length < count) {
        const result = await next();
        if (!result?.data) throw new Error(`After ${changes.length} changes: ${JSON.stringify(result)}`);
        const [{ kind, key }] = Object.values(result.data);
        changes.push(`${kind} ${key}`);
      }
      return changes;
    },
    /** Reads on to the error with which the stream ends. */
    async failure() {
      let result = await next();
      while (result?.data) result = await next();
      if (!result) throw new Error('The stream ended with no error.');
      return { message: result.errors[0].message, ...result.errors[0].extensions };
    },
  };
}
