import { type Limits, limitExceeded } from '../../limits.js';
import type { Row } from '../rows.js';
import type { ImageReader } from './images.js';
import type { ChangeKind, Notice } from './log.js';

export interface Change {
  readonly kind: ChangeKind;
  readonly collection: string;
  readonly key: string;
  readonly matches: boolean;
  readonly document?: Row;
}

const LOADED_AT_ONCE = { changes: 100, bytes: 1024 * 1024 };

/** The changes that one reader has not taken yet. Only their keys wait here; documents are read when it is ready. */
export class Subscriber implements AsyncIterableIterator<Change> {
  private pending: Notice[] = [];
  private loaded: Change[] = [];
  private ending: { readonly error?: unknown } | undefined;
  private wake = (): void => {};

  constructor(
    private readonly collection: string,
    private readonly limits: Limits,
    /** Left out for a reader that selects no document. */
    private readonly images: ImageReader | undefined,
    private readonly onEnd: () => void,
  ) {}

  get backlog(): number {
    return this.pending.length;
  }

  tell(notices: readonly Notice[]): void {
    if (this.ending) return;
    this.pending.push(...notices);
    this.wake();
    if (this.backlog > this.limits.pendingChanges)
      this.end(
        limitExceeded(this.limits, 'pendingChanges', this.backlog, 'The number of changes not yet read'),
      );
  }

  /** With an error, that is the next thing that the reader gets. */
  end(error?: unknown): void {
    if (this.ending) return;
    this.ending = { error };
    this.pending = [];
    this.loaded = [];
    this.onEnd();
    this.wake();
  }

  async next(): Promise<IteratorResult<Change, undefined>> {
    while (!this.ending) {
      const change = this.loaded.shift();
      if (change) return { done: false, value: change };
      if (this.pending.length > 0) await this.load().catch((error: unknown) => this.end(error));
      else
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
    }
    const { error } = this.ending;
    this.ending = {};
    if (error !== undefined) throw error;
    return { done: true, value: undefined };
  }

  async return(): Promise<IteratorResult<Change, undefined>> {
    this.end();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  private async load(): Promise<void> {
    const toChange = async (notice: Notice): Promise<Change> => ({
      kind: notice.kind,
      collection: this.collection,
      key: notice.key,
      matches: notice.matches,
      document: notice.kind === 'DELETED' ? undefined : await this.images?.load(notice),
    });
    let bytes = 0;
    const tooMany = this.pending.findIndex((notice, index) => {
      bytes += this.images?.weigh(notice) ?? 0;
      return index === LOADED_AT_ONCE.changes || (index > 0 && bytes > LOADED_AT_ONCE.bytes);
    });
    const taken = this.pending.splice(0, tooMany === -1 ? this.pending.length : tooMany);
    this.loaded = await Promise.all(taken.map(toChange));
  }
}
