import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { RequestError } from '../errors.js';
import { render, type Statement } from '../query/sql.js';
import { requestCancel } from './cancel.js';
import type { Requester } from './requester.js';
import type { Cells, Session, Transaction, TransactionOptions } from './session.js';
import { requestSettings, untimedSettings } from './session-settings.js';
import { Abandoned, Unreachable } from './unavailable.js';

/** Past this many prepared statements a connection is replaced, which frees their plans. */
const MOST_PREPARED = 200;

/** One connection, to PostgreSQL itself or to a pooler. */
export class Connection {
  /** Whom it works for, while that work may be cancelled. */
  requester?: Requester;
  /** Set once a cancel request has been sent. One may arrive late, so the connection is never used again. */
  cancelling?: Promise<void>;
  /** How long the statement under way has gone unanswered, as its pool counts. Undefined: none that is timed. */
  silence?: number;
  /** The names of its prepared statements. Undefined behind a pooler, which would lose them. */
  private prepared?: Set<string>;
  private isTimed = true;
  private isBroken = false;
  private isAsking = false;
  /** Bytes of the answer under way, where they count towards the requester's limit. */
  private received?: number;

  constructor(
    readonly client: pg.PoolClient,
    private readonly statementMilliseconds: number,
  ) {}

  get isReusable(): boolean {
    return !this.isBroken && !this.cancelling && (this.prepared?.size ?? 0) <= MOST_PREPARED;
  }

  async setUp(): Promise<void> {
    this.client.connection.stream.prependListener('data', (chunk: Buffer) => this.count(chunk.length));
    const [[pid] = []] = await this.send({ text: 'select pg_backend_pid()', values: [] });
    // A pooler makes up the process id that it gives its client.
    if (!('processID' in this.client) || String(this.client.processID) !== pid) return;
    const isolation = "set default_transaction_isolation = 'read committed'";
    await this.command(`${isolation}; ${requestSettings('session', this.statementMilliseconds)}`);
    this.prepared = new Set();
  }

  execute({ name, text, values }: Statement): Promise<Cells[]> {
    if (!this.prepared) return this.transaction(() => this.read({ text, values }), {});
    if (name) this.prepared.add(name);
    return this.read({ name, text, values });
  }

  async transaction<Result>(
    work: (tx: Transaction) => Promise<Result>,
    { untimed, snapshot }: TransactionOptions,
  ): Promise<Result> {
    const opening = [`begin isolation level ${snapshot ? 'repeatable read read only' : 'read committed'}`];
    if (!this.prepared) opening.push(requestSettings('local', this.statementMilliseconds));
    if (untimed) opening.push(untimedSettings('local'));
    try {
      await this.command(opening.join('; '));
      this.isTimed = !untimed;
      const result = await work({
        query: (query) => this.send(render(query)),
        copy: (statement, rows) => this.copy(render(statement).text, rows),
      });
      this.requireRequester();
      // A commit that has been asked for is seen through.
      this.requester = undefined;
      await this.command('commit');
      return result;
    } catch (error) {
      this.requester = undefined;
      // Ending the connection rolls back too, and until then a pooler cannot give a cancelled session to another.
      if (!this.isBroken && !this.cancelling) await this.command('rollback');
      throw error;
    } finally {
      this.isTimed = true;
    }
  }

  /** Statements outside any transaction, with no time limit. Behind a pooler they have the role's own settings. */
  async maintain<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    if (this.prepared) await this.command(untimedSettings('session'));
    this.isTimed = false;
    return work({ query: (query) => this.send(render(query)) });
  }

  /** May be called again: a request that arrives between two messages of a statement is ignored. */
  cancel(): void {
    if (this.isAsking) return;
    this.isAsking = true;
    this.cancelling = requestCancel(this.client).finally(() => {
      this.isAsking = false;
    });
  }

  /** Fails the statement under way at once, without a word to a server that may not be listening. */
  cutOff(reason: Error): void {
    this.isBroken = true;
    this.client.connection.stream.destroy(reason);
  }

  private async read(statement: Statement): Promise<Cells[]> {
    this.received = 0;
    try {
      const rows = await this.send(statement);
      // The chunk that passed the limit may have been the last.
      if (this.isBroken && this.requester?.refusal) throw this.requester.refusal;
      return rows;
    } finally {
      this.requester?.release(this.received);
      this.received = undefined;
    }
  }

  private count(bytes: number): void {
    if (this.received === undefined) return;
    this.received += bytes;
    const refusal = this.requester?.hold(bytes);
    if (refusal) this.cutOff(refusal);
  }

  private send(statement: Statement): Promise<Cells[]> {
    return this.exchange(
      async () => (await this.client.query<(string | null)[]>({ ...statement, rowMode: 'array' })).rows,
    );
  }

  private async command(text: string): Promise<void> {
    await this.exchange(() => this.client.query(text));
  }

  private copy(text: string, rows: string): Promise<void> {
    return this.exchange(() =>
      pipeline(Readable.from([Buffer.from(rows)]), this.client.query(copyFrom(text))),
    );
  }

  /** A statement's own error stays as it is. Anything else means that the connection is gone. */
  private async exchange<Result>(send: () => Promise<Result>): Promise<Result> {
    this.requireRequester();
    if (this.isTimed) this.silence = 0;
    try {
      return await send();
    } catch (error) {
      if (this.cancelling) throw new Abandoned();
      if (error instanceof pg.DatabaseError && !endsConnection(error)) throw error;
      this.isBroken = true;
      throw error instanceof RequestError ? error : new Unreachable(error);
    } finally {
      this.silence = undefined;
    }
  }

  private requireRequester(): void {
    if (this.requester?.hasLeft) throw new Abandoned();
  }
}

/** `severity` may be translated, hence the codes too. */
function endsConnection({ severity, code = '' }: pg.DatabaseError): boolean {
  return severity === 'FATAL' || severity === 'PANIC' || /^(08|57P)/.test(code);
}
