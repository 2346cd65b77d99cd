import { createHash } from 'node:crypto';
import { type SQL, sql } from 'drizzle-orm';
import { LRUCache } from 'lru-cache';
import { render, type Statement } from './sql.js';

interface Rendered extends Statement {
  readonly name: string;
  uses: number;
}

const CACHED_CHARACTERS = 4_000_000;
/** A statement is prepared once it has come back, so that one-off queries take no memory in PostgreSQL. */
const USES_BEFORE_PREPARING = 3;

const cache = new LRUCache<string, Rendered>({
  maxSize: CACHED_CHARACTERS,
  sizeCalculation: ({ text }, key) => text.length + key.length,
});

/**
 * Builds a large statement once for each shape of request. The small parts that vary are rendered every time,
 * and their text is the cache's key; their values are only parameters.
 */
export class Template {
  private key = '';
  private readonly values: unknown[] = [];

  /** The part with its parameters numbered. The statement must use it at least once. */
  part(part: SQL, hidesValues = false): SQL {
    const { text, values } = render(part, { valuesBefore: this.values.length, hidesValues });
    this.key += `${text}\0`;
    for (const value of values) this.values.push(value);
    return sql.raw(text);
  }

  /** `build` may depend only on the parts and on `shape`. */
  statement(shape: unknown, mayPrepare: boolean, build: () => SQL): Statement {
    const key = this.key + JSON.stringify(shape);
    let rendered = cache.get(key);
    if (!rendered) {
      const { text, values } = render(build(), { valuesBefore: this.values.length });
      rendered = { text, values, name: createHash('sha256').update(text).digest('base64url'), uses: 0 };
      cache.set(key, rendered);
    }
    const name = ++rendered.uses >= USES_BEFORE_PREPARING && mayPrepare ? rendered.name : undefined;
    return { name, text: rendered.text, values: [...this.values, ...rendered.values] };
  }
}
