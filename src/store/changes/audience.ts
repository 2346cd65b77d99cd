import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { codeOf } from '../../errors.js';
import { render } from '../../query/sql.js';
import { type Interest, readNotices, type Span } from './log.js';
import type { Subscriber } from './subscriber.js';

interface Group extends Interest {
  readonly subscribers: Set<Subscriber>;
}

const GROUPS_IN_A_STATEMENT = 50;
/** A bulk write is told no faster than readers take it, but a reader that has stalled costs only this much a batch. */
const PACE = { backlog: 2000, pauses: 10, milliseconds: 10 };

/** The subscribers of one collection. Those with the same rule and filter are a group, whose changes are found once. */
export class Audience {
  private readonly groups = new Map<string, Group>();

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

  async tell(session: Session, spans: readonly Span[]): Promise<void> {
    const groups = [...this.groups.values()];
    while (groups.length > 0) await tellGroups(session, spans, groups.splice(0, GROUPS_IN_A_STATEMENT));
  }

  async letReadersCatchUp(): Promise<void> {
    const isBehind = ({ subscribers }: Group): boolean =>
      [...subscribers].some(({ backlog }) => backlog > PACE.backlog);
    for (let pause = 0; pause < PACE.pauses && [...this.groups.values()].some(isBehind); pause++)
      await sleep(PACE.milliseconds);
  }
}

/** A filter that fails, as by running too long, ends its own streams alone. */
async function tellGroups(session: Session, spans: readonly Span[], groups: readonly Group[]): Promise<void> {
  try {
    const notices = await readNotices(session, spans, groups);
    for (const [index, own] of notices.entries()) {
      if (own.length > 0) for (const subscriber of groups[index]?.subscribers ?? []) subscriber.tell(own);
    }
  } catch (error) {
    if (codeOf(error) === 'UNAVAILABLE') throw error;
    if (groups.length > 1) for (const group of groups) await tellGroups(session, spans, [group]);
    else for (const subscriber of groups[0]?.subscribers ?? []) subscriber.end(error);
  }
}
