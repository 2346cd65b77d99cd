import { Pool, type PoolOptions } from './pool.js';
import { type Position, parsePosition } from './wal-position.js';

const LOOK_MILLISECONDS = 200;
/** A look may take this long to connect, to run, and to be late. */
const PROBE_MILLISECONDS = 1000;

export interface State {
  readonly position?: Position;
  readonly identity?: string | null;
}

/** Asks one server for its state again and again, on a connection of its own, so that load does not delay it. */
export class Watch {
  private readonly pool: Pool;
  private timer?: NodeJS.Timeout;
  private isClosed = false;

  constructor(
    options: PoolOptions,
    private readonly text: string,
    private readonly onState: (state: State) => void,
    private readonly onFailure: (error: unknown) => void = () => {},
  ) {
    const times = { statementMilliseconds: PROBE_MILLISECONDS, patienceMilliseconds: PROBE_MILLISECONDS };
    this.pool = new Pool({ ...options, ...times, connections: 1 });
  }

  async look(): Promise<void> {
    try {
      const [[position, identity] = []] = await this.pool.use((connection) =>
        connection.execute({ text: this.text, values: [] }),
      );
      this.onState({ position: parsePosition(position), identity });
    } catch (error) {
      if (!this.isClosed) this.onFailure(error);
    }
    if (!this.isClosed) this.timer = setTimeout(() => this.look(), LOOK_MILLISECONDS).unref();
  }

  close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    return this.pool.close();
  }
}
