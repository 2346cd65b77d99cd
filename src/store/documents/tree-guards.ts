import { SQL, sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { LOCK_SPACES, takeLocks } from '../../db/locks.js';
import { documents } from '../../db/tables.js';
import { quote, RequestError } from '../../errors.js';
import { bind } from '../../query/sql.js';
import { type Content, type DocumentName, nameOf } from './model.js';

/** Take this before giving an existing document a parent, and call `refuseLoops` after. */
export function lockTrees(tx: Session, collections: readonly string[]): Promise<void> {
  return takeLocks(tx, LOCK_SPACES.trees, collections, 'exclusive');
}

/** A new loop must pass through a parent that was just given, so only their ancestors are read, each once. */
export async function refuseLoops(
  tx: Session,
  newParents: SQL | readonly Pick<Content, 'collection' | 'parentKey'>[],
): Promise<void> {
  if (!(newParents instanceof SQL) && newParents.length === 0) return;
  const given =
    newParents instanceof SQL
      ? sql`(${newParents})`
      : sql`unnest(${bind(
          newParents.map((child) => child.collection),
          'text[]',
        )}, ${bind(
          newParents.map((child) => child.parentKey),
          'text[]',
        )})`;
  const rows = await tx.query(sql`
    with recursive line(collection, key, parent_key) as (
      select collection collate "C", null::text collate "C", key collate "C" from ${given} as given(collection, key)
      union
      select above.* from line cross join lateral (
        select collection, key, parent_key from ${documents}
        where collection = line.collection and key = line.parent_key limit all
      ) as above
    )
    select * from line where key is not null and parent_key is not null`);

  refuseLoopsAmong(
    rows.map(([collection, key, parentKey]) => ({
      collection: String(collection),
      key: String(key),
      parentKey: String(parentKey),
    })),
    newParents instanceof SQL
      ? []
      : newParents.map(({ collection, parentKey }) => ({ collection, key: parentKey ?? '' })),
  );
}

/** Refuses a loop that is made of these documents alone. It names one of `known`, since the others may be hidden. */
export function refuseLoopsAmong(
  links: readonly Pick<Content, 'collection' | 'key' | 'parentKey'>[],
  known: readonly DocumentName[] = [],
): void {
  const parents = new Map<string, DocumentName>();
  for (const link of links) {
    if (link.parentKey !== null)
      parents.set(nameOf(link), { collection: link.collection, key: link.parentKey });
  }
  const loop = findLoop(parents);
  const names = new Set(loop.map(nameOf));
  const looped = known.find((name) => names.has(nameOf(name))) ?? loop[0];
  if (!looped) return;
  throw new RequestError(
    'CONFLICT',
    `The document ${quote(looped.key)} in the collection ${quote(looped.collection)} would become its own ancestor; choose a parent that does not lie under it.`,
  );
}

function findLoop(parents: ReadonlyMap<string, DocumentName>): DocumentName[] {
  const reachedFrom = new Map<string, string>();
  for (const [start, first] of parents) {
    for (let parent: DocumentName | undefined = first; parent; parent = parents.get(nameOf(parent))) {
      const earlier = reachedFrom.get(nameOf(parent));
      if (earlier === start) return loopFrom(parent, parents);
      if (earlier !== undefined) break;
      reachedFrom.set(nameOf(parent), start);
    }
  }
  return [];
}

function loopFrom(first: DocumentName, parents: ReadonlyMap<string, DocumentName>): DocumentName[] {
  const loop = [first];
  for (
    let next = parents.get(nameOf(first));
    next && nameOf(next) !== nameOf(first);
    next = parents.get(nameOf(next))
  )
    loop.push(next);
  return loop;
}
