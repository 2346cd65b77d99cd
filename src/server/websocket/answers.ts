import { parseJson } from '../../json/parse.js';
import { stringifyJson } from '../../json/stringify.js';
import { isObject } from '../../json/value.js';

/** A result as JSON text. One with no `data` has failed as a whole, and holds only the list of its errors. */
export type Answer =
  { readonly result: string } | { readonly errors: string; readonly isUnauthenticated: boolean };

/** The results in a response of our own: one, or one for each event of a stream. */
export async function* answersIn(response: Response): AsyncGenerator<Answer> {
  if (!response.body || !response.headers.get('content-type')?.startsWith('text/event-stream')) {
    yield toAnswer(await response.text());
    return;
  }
  const decoder = new TextDecoder();
  let rest = '';
  for await (const chunk of response.body) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines) if (line.startsWith('data: ')) yield toAnswer(line.slice('data: '.length));
  }
}

function toAnswer(result: string): Answer {
  const parsed = result.startsWith('{"errors"') ? parseJson(result) : null;
  if (!isObject(parsed) || 'data' in parsed) return { result };
  const errors = stringifyJson(parsed.errors);
  return { errors, isUnauthenticated: errors.includes('"code":"UNAUTHENTICATED"') };
}
