import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { codeOf } from '../../errors.js';
import { render } from '../../query/sql.js';
import { type Interest, readNotices, type Span } from './log.js';
import type { Subscriber } from './subscriber.js';

interface Group extends Interest {
  readonly subscribers: Set<Subscriber>;
  /** Set while the group is told apart from the others: the batches that wait for it. */
  aside?: (readonly Span[])[];
  /** Its filter has been slow, and is not tried beside the others again. */
  isSlow?: boolean;
}

/** Where filters are tried. */
export interface Sessions {
  /** The listener's own, which all streams wait for, and which so has a short time limit. */
  readonly hurried: Session;
  /** The pool, with the time limit of any request. */
  readonly patient: Session;
}

export const HURRIED_MILLISECONDS = 500;
const GROUPS_IN_A_STATEMENT = 50;
/** A bulk write is told no faster than readers take it, but a reader that has stalled costs only this much a batch. */
const PACE = { backlog: 2000, pauses: 10, milliseconds: 10 };

/** The subscribers of one collection. Those with the same rule and filter are a group, whose changes are found once. */
export class Audience {
  private readonly groups = new Map<string, Group>();

  constructor(private readonly sessions: Sessions) {}

  /** Returns how to take the subscriber out again. */
  add(subscriber: Subscriber, interest: Interest): () => void {
    const key = JSON.stringify(render(sql`(${interest.readable}) (${interest.wanted})`));
    const group = this.groups.get(key) ?? { ...interest, subscribers: new Set() };
    this.groups.set(key, group);
    group.subscribers.add(subscriber);
    return () => {
      group.subscribers.delete(subscriber);
      if (group.subscribers.size === 0) this.groups.delete(key);
    };
  }

  /** Groups whose statement fails, as by running long, are each tried again alone, and nobody waits for that. */
  async tell(spans: readonly Span[]): Promise<void> {
    const together: Group[] = [];
    for (const group of this.groups.values()) {
      if (group.aside || group.isSlow) this.tellAside(group, spans);
      else together.push(group);
    }
    while (together.length > 0) {
      const groups = together.splice(0, GROUPS_IN_A_STATEMENT);
      await tellGroups(this.sessions.hurried, spans, groups).catch((error: unknown) => {
        if (codeOf(error) === 'UNAVAILABLE') throw error;
        for (const group of groups) this.tellAside(group, spans);
      });
    }
  }

  async letReadersCatchUp(): Promise<void> {
    const isBehind = ({ subscribers }: Group): boolean =>
      [...subscribers].some(({ backlog }) => backlog > PACE.backlog);
    for (let pause = 0; pause < PACE.pauses && [...this.groups.values()].some(isBehind); pause++)
      await sleep(PACE.milliseconds);
  }

  private tellAside(group: Group, spans: readonly Span[]): void {
    if (group.aside) group.aside.push(spans);
    else void this.workThrough(group, [spans]);
  }

  private async workThrough(group: Group, batches: (readonly Span[])[]): Promise<void> {
    group.aside = batches;
    try {
      for (let spans = batches.shift(); spans && group.subscribers.size > 0; spans = batches.shift()) {
        const started = performance.now();
        await tellGroups(this.sessions.patient, spans, [group]);
        group.isSlow = performance.now() - started > HURRIED_MILLISECONDS;
      }
    } catch (error) {
      for (const subscriber of group.subscribers) subscriber.end(error);
    }
    group.aside = undefined;
  }
}

async function tellGroups(session: Session, spans: readonly Span[], groups: readonly Group[]): Promise<void> {
  for (const [index, notices] of (await readNotices(session, spans, groups)).entries()) {
    if (notices.length > 0)
      for (const subscriber of groups[index]?.subscribers ?? []) subscriber.tell(notices);
  }
}
