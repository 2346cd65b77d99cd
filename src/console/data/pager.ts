export const PAGE_SIZE = 100;
/** Pages further than this from those in view are dropped. */
const PAGES_KEPT = 3;

export interface Page<Row> {
  readonly rows: readonly Row[];
  /** The cursor of the page after it, or null at the end. */
  readonly next: string | null;
}

export type PageReader<Row> = (after: string | null, signal: AbortSignal) => Promise<Page<Row>>;

export interface Rows<Row> {
  /** How many rows have been reached so far. */
  readonly length: number;
  readonly hasMore: boolean;
  /** False until the first page has come. */
  readonly isReady: boolean;
  readonly error?: unknown;
  /** How long the last page took. */
  readonly milliseconds: number;
  /** Undefined while the row's page is not in memory. */
  at(index: number): Row | undefined;
}

interface Loaded<Row> {
  readonly rows: readonly Row[];
  readonly after: string | null;
  readonly revision: number;
}

/**
 * Holds the pages around the rows in view. Of the others it keeps only the cursor, by which it reads them again,
 * so memory stays small however far a person scrolls.
 */
export class Pager<Row> {
  private readonly pages = new Map<number, Loaded<Row>>();
  /** What each page comes after. */
  private readonly cursors: (string | null)[] = [null];
  /** The size of the last page, once it is known to be the last. */
  private tail?: number;
  private inView = { first: 0, last: 0 };
  private revision = 0;
  private milliseconds = 0;
  private reader?: { readonly read: PageReader<Row>; readonly signal: AbortSignal; isBusy: boolean };
  private readonly listeners = new Set<() => void>();
  private rows = this.snapshot();

  readonly current = (): Rows<Row> => this.rows;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  /** Reads with this function until the signal aborts. The rows that are held stay until they are replaced. */
  readWith(read: PageReader<Row>, signal: AbortSignal): void {
    this.reader = { read, signal, isBusy: false };
    this.refresh();
  }

  readonly refresh = (): void => {
    this.revision++;
    if (this.rows.error) this.publish();
    void this.load();
  };

  readonly show = (firstRow: number, lastRow: number): void => {
    const pageOf = (row: number): number => Math.floor(Math.max(0, row) / PAGE_SIZE);
    this.inView = { first: pageOf(firstRow - PAGE_SIZE / 4), last: pageOf(lastRow + PAGE_SIZE / 2) };
    if (!this.rows.error) void this.load();
  };

  private async load(): Promise<void> {
    const { reader } = this;
    if (!reader || reader.isBusy) return;
    reader.isBusy = true;
    try {
      for (let index = this.nextWanted(); index !== undefined; index = this.nextWanted()) {
        const [after = null, revision, start] = [this.cursors[index], this.revision, performance.now()];
        const { rows, next } = await reader.read(after, reader.signal);
        reader.signal.throwIfAborted();
        this.milliseconds = performance.now() - start;
        this.keep(index, { rows, after, revision }, next);
        this.publish();
      }
    } catch (error) {
      if (!reader.signal.aborted) this.publish(error);
    } finally {
      reader.isBusy = false;
    }
  }

  private nextWanted(): number | undefined {
    const last = Math.min(this.inView.last, this.cursors.length - 1);
    for (let index = Math.min(this.inView.first, last); index <= last; index++) {
      const page = this.pages.get(index);
      // A new row moves the end of its page, and so the start of the next.
      if (!page || page.revision !== this.revision || page.after !== this.cursors[index]) return index;
    }
    return undefined;
  }

  private keep(index: number, page: Loaded<Row>, next: string | null): void {
    if (next === null) {
      this.cursors.length = index + 1;
      this.tail = page.rows.length;
    } else {
      if (index + 1 === this.cursors.length) this.tail = undefined;
      this.cursors[index + 1] = next;
    }
    const { first, last } = this.inView;
    for (const held of this.pages.keys()) {
      const isNear = held >= Math.min(first, index) - PAGES_KEPT && held <= last + PAGES_KEPT;
      if (!isNear || held >= this.cursors.length) this.pages.delete(held);
    }
    this.pages.set(index, page);
  }

  private snapshot(error?: unknown): Rows<Row> {
    const pages = new Map(this.pages);
    return {
      length: (this.cursors.length - 1) * PAGE_SIZE + (this.tail ?? 0),
      hasMore: this.tail === undefined,
      isReady: pages.size > 0,
      error,
      milliseconds: this.milliseconds,
      at: (index) => pages.get(Math.floor(index / PAGE_SIZE))?.rows[index % PAGE_SIZE],
    };
  }

  private publish(error?: unknown): void {
    this.rows = this.snapshot(error);
    for (const listener of this.listeners) listener();
  }
}
