import { CloseCode, type Message, MessageType, type SubscribePayload, validateMessage } from 'graphql-ws';
import type { WebSocket } from 'ws';
import { RequestError } from '../../errors.js';
import { parseRequestJson } from '../../json/parse.js';
import { stringifyJson } from '../../json/stringify.js';
import type { Limits } from '../../limits.js';
import { answersIn } from './answers.js';

/** Runs an operation as the HTTP route would. */
export type Post = (
  body: string,
  authorization: string | undefined,
  signal: AbortSignal,
) => Promise<Response>;

const INIT_MILLISECONDS = 10_000;
/** With this much waiting for the client to read it, nothing more is taken from the client. */
const UNSENT_BYTES = 1024 * 1024;
const GOING_AWAY = 1001;

/**
 * One socket's side of the graphql-ws protocol. That library's own server is not used: it rounds numbers both
 * ways, and would run operations beside the HTTP route, with a second copy of every guard.
 */
export class Conversation {
  private readonly running = new Map<string, AbortController>();
  private listening = Promise.resolve();
  private session: { readonly authorization?: string } | undefined;
  /** How to close the socket once nothing runs. Closing sooner would have the client resubscribe in silence. */
  private farewell: readonly [code: number, reason: string] | undefined;

  constructor(
    private readonly socket: WebSocket,
    private readonly post: Post,
    private readonly limits: Limits,
  ) {
    const impatience = setTimeout(() => {
      if (!this.session)
        socket.close(CloseCode.ConnectionInitialisationTimeout, 'Send connection_init first.');
    }, INIT_MILLISECONDS);
    socket.on('message', (data) => this.receive(String(data)));
    socket.on('close', () => {
      clearTimeout(impatience);
      for (const controller of this.running.values()) controller.abort();
    });
  }

  closeWhenIdle(code = GOING_AWAY, reason = 'The server is stopping.'): void {
    this.farewell = [code, reason];
    if (this.running.size === 0) this.socket.close(code, reason);
  }

  private receive(text: string): void {
    let message: Message;
    try {
      // The route checks the nesting exactly. This only keeps the stack from overflowing on the way there.
      message = validateMessage(
        parseRequestJson(text, this.limits, this.limits.jsonDepth + 2 * this.limits.filterDepth),
      );
    } catch (error) {
      // A message that was not read has no id to answer to.
      const limit = error instanceof RequestError ? error.details.limit : undefined;
      this.socket.close(
        CloseCode.BadRequest,
        limit ? `LIMIT_EXCEEDED: ${limit}` : 'Expected a graphql-ws message.',
      );
      return;
    }
    if (message.type === MessageType.ConnectionInit) this.greet(message.payload ?? {});
    else if (message.type === MessageType.Subscribe) this.start(message.id, message.payload);
    else if (message.type === MessageType.Complete) this.finish(message.id);
    else if (message.type === MessageType.Ping) void this.send({ ...message, type: MessageType.Pong });
    else if (message.type !== MessageType.Pong)
      this.socket.close(CloseCode.BadRequest, 'Only a server sends that.');
  }

  private greet(parameters: Readonly<Record<string, unknown>>): void {
    if (this.session) {
      this.socket.close(CloseCode.TooManyInitialisationRequests, 'Send connection_init once.');
      return;
    }
    const { headers } = parameters;
    const [, given] =
      [parameters, typeof headers === 'object' ? headers : null]
        .flatMap((named) => Object.entries(named ?? {}))
        .find(([name, value]) => name.toLowerCase() === 'authorization' && value !== null) ?? [];
    // What no header could hold must still be refused as a bad token, and not pass for none.
    const isHeader = typeof given === 'string' && /^[ -~]+$/.test(given);
    this.session = given === undefined ? {} : { authorization: isHeader ? given : 'invalid' };
    void this.send({ type: MessageType.ConnectionAck });
  }

  private start(id: string, payload: SubscribePayload): void {
    if (!this.session) this.socket.close(CloseCode.Unauthorized, 'Send connection_init first.');
    else if (this.running.has(id)) this.socket.close(CloseCode.SubscriberAlreadyExists, 'That id is in use.');
    else {
      const controller = new AbortController();
      this.running.set(id, controller);
      this.run(id, this.postInTurn(payload, controller.signal), controller.signal).catch(() => {
        if (!controller.signal.aborted) this.socket.close(CloseCode.InternalServerError, 'Unexpected error.');
      });
    }
  }

  /** The protocol never says that a subscription listens. So what is sent after one waits until it does. */
  private postInTurn(payload: SubscribePayload, signal: AbortSignal): Promise<Response> {
    const post = (): Promise<Response> =>
      this.post(stringifyJson(payload), this.session?.authorization, signal);
    if (!/\bsubscription\b/.test(payload.query)) return this.listening.then(post);
    const response = post();
    this.listening = Promise.allSettled([this.listening, response]).then(() => {});
    return response;
  }

  private async run(id: string, response: Promise<Response>, signal: AbortSignal): Promise<void> {
    const head = (type: MessageType): string => `{"id":${JSON.stringify(id)},"type":"${type}"`;
    let last = `${head(MessageType.Complete)}}`;
    for await (const answer of answersIn(await response)) {
      if (signal.aborted) return;
      if ('result' in answer) {
        await this.send(`${head(MessageType.Next)},"payload":${answer.result}}`);
      } else {
        last = `${head(MessageType.Error)},"payload":${answer.errors}}`;
        // A client sends its token once for each socket, so a new token needs a new socket.
        if (answer.isUnauthenticated) this.farewell ??= [CloseCode.Forbidden, 'The token is refused.'];
      }
    }
    if (signal.aborted) return;
    void this.send(last);
    this.running.delete(id);
    if (this.farewell) this.closeWhenIdle(...this.farewell);
  }

  private finish(id: string): void {
    this.running.get(id)?.abort();
    this.running.delete(id);
    if (this.farewell) this.closeWhenIdle(...this.farewell);
  }

  /** Resolves once the text has left, so that a slow reader slows its streams. */
  private send(message: string | Message): Promise<void> {
    const text = typeof message === 'string' ? message : stringifyJson(message);
    const { socket } = this;
    return new Promise((resolve) => {
      socket.send(text, () => {
        if (socket.isPaused && socket.bufferedAmount <= UNSENT_BYTES) socket.resume();
        resolve();
      });
      if (socket.bufferedAmount > UNSENT_BYTES) socket.pause();
    });
  }
}
